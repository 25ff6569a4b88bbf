"""Random days that mix every feature of the format."""

import math
import random

from hypothesis import strategies as st

from model.day import Bid, Break, Day, Order, Place, Site, Travel, Vehicle, Visit
from model.plan import Carrier
from model.units import ALWAYS

POINTS = 10


def days(most_orders, transfers=True, crooked=True):
    """`crooked` allows tables that break the triangle inequality, and customers in a depot."""
    seeds = st.integers(0, 2**32)
    return seeds.map(lambda seed: random_day(seed, most_orders, transfers, crooked))


def random_day(seed, most_orders, transfers=True, crooked=True):
    dice = random.Random(seed)
    rate = dice.choice((0.1, 0.25, 0.4))

    def maybe(value, default=None):
        return value if dice.random() < rate else default

    def place():
        return f"p{dice.randrange(0 if crooked else 2, POINTS)}"

    def window():
        opens = dice.randrange(80)
        return dice.choice((ALWAYS, (opens, opens + dice.randrange(10, 60)), (opens, None)))

    def visits():
        places = dict.fromkeys(place() for _ in range(maybe(2, 1)))
        return tuple(Visit(name, window(), dice.choice((0, 2))) for name in places)

    def order(name):
        kind = maybe(dice.choice(("job", "return")))
        return Order(
            name,
            (dice.randint(1, 4), dice.randint(0, 2))[:axes],
            pickup=visits() if kind else (),
            dropoff=() if kind == "return" else visits(),
            depots=maybe((dice.choice(depots).id,)),
            due=maybe(dice.randrange(60)),
            revenue=maybe(dice.randrange(40)),
            skills=maybe(maybe(("fridge",), ()), ()),
            pin=maybe(maybe(Carrier("vehicle", "v0"))),
            forbidden=maybe(maybe(("v1", "d0"), ()), ()),
        )

    def vehicle(name):
        crowd = maybe(True, False)
        return Vehicle(
            name,
            "crowd" if crowd else "fleet",
            place() if maybe(True) else "p0",
            **({"end": dice.choice((None, place()))} if crowd else {}),
            count=1 if crowd else dice.randint(1, 1 + most_orders // 4),
            capacity=(dice.randint(3, 9), dice.randint(2, 4))[:axes],
            shift=maybe((dice.randrange(20), dice.randrange(80, 200)), ALWAYS),
            depots=maybe(tuple(depot.id for depot in depots)),
            max_trips=maybe(2, 1),
            fixed_cost=maybe(10, 0),
            distance_cost=maybe(1.5, 1),
            order_cost=maybe(1, 0),
            wait_cost=maybe(0.2, 0),
            own_trip_credit=1 if crowd else 0,
            skills=maybe((), ("fridge",)),
            max_orders=maybe(3),
            max_detour=maybe(maybe(30)),
            max_distance=maybe(maybe(60)),
            max_minutes=maybe(90),
            rest=maybe(Break((30, 50), 10)),
        )

    axes = maybe(2, 1)
    places = tuple(
        Place(f"p{n}", dice.randint(-12, 12), dice.randint(-12, 12), parking=maybe(maybe(3, 0), 0))
        for n in range(POINTS)
    )
    travel = Travel("plane", speed=dice.choice((0.8, 1)))
    if crooked and maybe(True):
        rows = [[math.dist((a.x, a.y), (b.x, b.y)) for b in places] for a in places]
        bent = [tuple(tuple(c * dice.uniform(0.5, 2) for c in row) for row in rows) for _ in "dt"]
        travel = Travel("matrix", distance=bent[0], time=bent[1])
    depots = (Site("a", "p0"), Site("b", "p1"))[: maybe(2, 1)]
    names = [f"o{n}" for n in range(dice.randint(1, most_orders))]
    bids = (
        Bid(
            f"b{n}",
            f"d{dice.randrange(1 + len(names) // 2)}",
            tuple(dice.sample(names, dice.randint(1, min(3, len(names))))),
            dice.randrange(3, 30),
        )
        for n in range(dice.randrange(2 * len(names)))
    )
    return Day(
        "day/1",
        travel,
        places,
        depots=depots,
        transfer_points=(Site("t", "p2"),) if transfers and dice.random() < 0.5 else (),
        vehicles=tuple(vehicle(f"v{n}") for n in range(dice.randint(1, 2 + most_orders // 8))),
        orders=tuple(map(order, names)),
        bids=tuple(bids),
        taxi_cost=dice.choice((None, 45)),
        late_cost=maybe(0.5, 0),
    )
