"""A day's orders as a driver would make them: collect at one place, deliver, go home."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from model.checker import taxi_takes
from model.day import Day, Driver, Order, Visit
from model.plan import Carrier
from model.units import bounds
from services.auction.arrays import NOWHERE, Bidders, Flags, Floats, Ints, Parcels
from services.travel.router import Router

MOST_DRIVER_KINDS = 62  # the bits of `Parcels.skilled`


def taken_orders(day: Day) -> dict[str, str]:
    """The orders that are not to be offered, each with the reason."""
    taken = {o.id: "is pinned" for o in day.orders if o.pin and o.pin.kind != "driver"}
    taken |= {name: "is on a locked route" for route in day.locked for name in route.orders}
    taken |= {name: "is aboard a vehicle" for van in day.vehicles for name in van.aboard}
    accepted = (bid for bid in day.bids if bid.status == "accepted")
    return taken | {name: "is in an accepted bid" for bid in accepted for name in bid.orders}


def offerable(day: Day) -> list[Order]:
    taken = taken_orders(day)
    return [order for order in day.orders if order.id not in taken and errand(day, order)]


@dataclass(frozen=True)
class Errand:
    """Where an order can be collected, and where it can be handed over."""

    pickups: list[Visit]
    doors: list[Visit]


def errand(day: Day, order: Order) -> Errand | None:
    """None if either end has no position, or no depot stocks the order."""
    depots = [Visit(depot.place) for depot in day.stocking_depots(order)]
    pickups = [visit for visit in order.pickup or depots if day.located(visit.place)]
    doors = [visit for visit in order.dropoff or depots if day.located(visit.place)]
    # A choice of pickups may come with a choice of windows; a driver is sent to the first.
    return Errand(pickups[:1] if order.pickup else pickups, doors) if pickups and doors else None


def fallback_cost(day: Day, order: Order) -> float:
    """What it costs if no route or bid takes the order: a taxi, or the revenue forgone."""
    taxi = day.taxi_cost if taxi_takes(day, order) else None
    return min((cost for cost in (taxi, order.revenue) if cost is not None), default=math.inf)


def load_rows(loads: Iterable[tuple[float, ...]], width: int, absent: float) -> Floats:
    rows = [(*load, *[absent] * width)[:width] for load in loads]
    return np.array(rows, dtype=float).reshape(-1, width)


def bundle_capacity(day: Day, width: int) -> Floats:
    """The day's own limit, or else what the roomiest listed driver can carry."""
    limits = [driver.capacity for driver in day.drivers] or [()]
    return load_rows([day.bundle_capacity] if day.bundle_capacity else limits, width, np.inf).max(0)


class Market:
    """Some of a day's orders, numbered, with the travel among them and to other places.

    Trips may start and end at `bases`, and only end at `homes`. None starts before `now`.
    """

    def __init__(
        self,
        day: Day,
        router: Router,
        orders: Sequence[Order],
        homes: Sequence[str] = (),
        bases: Sequence[str] = (),
        now: float = 0.0,
    ) -> None:
        errands = {order.id: found for order in orders if (found := errand(day, order))}
        self.day, self.now = day, now
        self.orders = [order for order in orders if order.id in errands]
        self.number = {order.id: number for number, order in enumerate(self.orders)}
        self.width = max([1, *(len(order.load) for order in self.orders)])
        self.pickups = [found.pickups for found in errands.values()]
        self.doors = [self._door(found, router) for found in errands.values()]
        origins = [visit.place for visits in self.pickups for visit in visits]
        starts = list(dict.fromkeys([*origins, *bases]))
        others = list(dict.fromkeys([*starts, *homes]))
        self.node = {place: len(self.orders) + index for index, place in enumerate(others)}
        doors = [door.place for door in self.doors]
        self.places = doors + others
        self.parcels = self._parcels(*router.tables(doors + starts, self.places))

    def _door(self, found: Errand, router: Router) -> Visit:
        """Of several dropoffs, the nearest that can be reached in time."""

        def remoteness(door: Visit) -> tuple[bool, float]:
            distance, minutes = min(router.leg(visit.place, door.place) for visit in found.pickups)
            ready = max(self.now, bounds(found.pickups[0].window)[0])
            return ready + minutes > bounds(door.window)[1], distance

        return min(found.doors, key=remoteness) if len(found.doors) > 1 else found.doors[0]

    def _parcels(self, distance: Floats, minutes: Floats) -> Parcels:
        origins = np.full((len(self.orders), max([1, *map(len, self.pickups)])), NOWHERE, np.int64)
        for row, visits in zip(origins, self.pickups, strict=True):
            row[: len(visits)] = [self.node[visit.place] for visit in visits]
        opens, closes, service = _timings(self.doors)
        ready, collect_by, loading = _timings([visits[0] for visits in self.pickups])
        return Parcels(
            np.ascontiguousarray(np.pad(distance, ((0, 0), (0, 1)))),
            np.ascontiguousarray(np.pad(minutes, ((0, 0), (0, 1)))),
            opens,
            closes,
            service,
            load_rows((order.load for order in self.orders), self.width, 0),
            origins,
            np.maximum(ready, self.now) + loading,
            collect_by + loading,
            self._skilled(),
            bundle_capacity(self.day, self.width),
        )

    def _skilled(self) -> Ints:
        held = {frozenset(d.skills) for d in self.day.drivers if d.id not in self.day.barred}
        kinds = sorted(held | {frozenset()}, key=lambda kind: (-len(kind), sorted(kind)))
        bits = [
            sum(
                kind.issuperset(o.skills) << bit
                for bit, kind in enumerate(kinds[:MOST_DRIVER_KINDS])
            )
            for o in self.orders
        ]
        return np.array(bits, dtype=np.int64)

    def allowed(self, carrier: Carrier, skills: Sequence[str]) -> Flags:
        """Which orders this carrier's skills, and the dispatcher, let it take."""
        return np.array(
            [
                not (order.skills or order.pin or order.forbidden)
                or (order.allows(carrier) and set(skills).issuperset(order.skills))
                for order in self.orders
            ],
            dtype=bool,
        )

    def bidders(self, drivers: Sequence[Driver]) -> Bidders:
        """The drivers, whose homes must be among the market's."""
        free = np.array([bounds(driver.available) for driver in drivers]).reshape(-1, 2)
        allowed = [self.allowed(Carrier("driver", d.id), d.skills) for d in drivers]
        return Bidders(
            np.array([self.node[str(driver.home)] for driver in drivers], dtype=np.int64),
            load_rows((driver.capacity for driver in drivers), self.width, math.inf),
            free[:, 0].copy(),
            free[:, 1].copy(),
            np.array([driver.max_detour for driver in drivers], dtype=float),
            np.array([driver.willingness for driver in drivers], dtype=float),
            np.array(allowed, dtype=bool).reshape(len(drivers), len(self.orders)),
        )

    def names(self, numbers: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.orders[number].id for number in sorted(numbers))


def _timings(visits: Sequence[Visit]) -> Floats:
    rows = [(*bounds(visit.window), visit.service) for visit in visits]
    return np.array(rows, dtype=float).reshape(-1, 3).T.copy()
