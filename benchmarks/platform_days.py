"""Generated days of a mixed platform: depots with unlike stock, deadlines and outside jobs."""

import math
from typing import Any

import numpy as np

from model.day import Day, Order, Place, Site, Travel, Vehicle, Visit


def platform_day(size: int, seed: int) -> Day:
    """A depot with two vans for every ten orders, 0.15 drivers and 0.2 outside jobs an order.

    Vehicles hold about five orders. All lies evenly in a square, of 4 square km for each order.
    """
    random, half = np.random.default_rng([size, seed]), math.sqrt(size)
    places: list[Place] = []

    def somewhere() -> str:
        x, y = random.uniform(-half, half, 2).round(3).tolist()
        places.append(Place(f"p{len(places)}", x, y))
        return places[-1].id

    def order(name: str, **terms: Any) -> Order:
        load, due = int(random.integers(1, 3)), int(random.integers(15, 121))
        return Order(name, (load,), dropoff=(Visit(somewhere()),), due=due, **terms)

    def stock() -> tuple[str, ...]:
        count = random.integers(1, max(1, len(depots) // 2) + 1)
        return tuple(depots[at].id for at in random.choice(len(depots), count, replace=False))

    def driver(name: str) -> Vehicle:
        room, rate = int(random.integers(5, 9)), float(random.choice((0.8, 1, 1.2)))
        return Vehicle(name, "crowd", somewhere(), None, capacity=(room,), distance_cost=rate)

    depots = [Site(f"depot{n}", somewhere()) for n in range(max(1, size // 10))]
    vans = [Vehicle(f"{d.id} van", "fleet", d.place, count=2, capacity=(7,)) for d in depots]
    drivers = [driver(f"driver{n}") for n in range(3 * size // 20)]
    orders = [order(f"o{n}", depots=stock()) for n in range(size)]
    for n in range(size // 5):
        pays = round(random.uniform(7, 29), 2)
        orders.append(order(f"job{n}", pickup=(Visit(somewhere()),), revenue=pays))
    return Day(
        "day/1",
        Travel("plane", speed=0.25),
        tuple(places),
        depots=tuple(depots),
        vehicles=(*vans, *drivers),
        orders=tuple(orders),
        late_cost=0.1,
    )
