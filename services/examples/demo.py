"""The day that Wayside opens on."""

import random

from model.day import Day, Driver, Order, Place, Site, Travel, Vehicle, Visit


def demo_day() -> Day:
    rng = random.Random(1)

    def place(name: str) -> Place:
        lat, lon = round(rng.gauss(50, 0.015), 6), round(rng.gauss(10, 0.03), 6)
        return Place(name, lat=lat, lon=lon, address=f"{rng.randint(1, 90)} Mill Lane")

    def order(name: str) -> Order:
        opens = rng.choice((540, 660, 780))
        return Order(name, (rng.randint(1, 5),), dropoff=(Visit(name, (opens, opens + 240), 4),))

    orders = tuple(order(str(1001 + number)) for number in range(120))
    drivers = tuple(
        Driver(f"d{n}", f"Driver {n}", home=f"home-{n}", capacity=(20,), simulated=True)
        for n in range(1, 41)
    )
    homes = (place(f"home-{n}") for n in range(1, 41))
    van = Vehicle(
        "van", "fleet", "store", count=4, capacity=(110,), shift=(480, 1080), fixed_cost=45
    )
    return Day(
        "day/1",
        Travel("earth"),
        (Place("store", lat=50, lon=10), *(place(o.id) for o in orders), *homes),
        name="Demo day",
        depots=(Site("store", "store"),),
        vehicles=(van,),
        orders=orders,
        drivers=drivers,
        taxi_cost=18,
        bundle_capacity=(20,),
    )
