"""Generated days in the manner of Mancini and Gansterer's experiments."""

import math

import numpy as np

from model.day import Day, Driver, Order, Place, Site, Travel, Vehicle, Visit
from model.units import ALWAYS, Window

# The windows of the 2024 paper, between 08:00 and 20:00.
WINDOWS: dict[str, list[Window]] = {
    "none": [ALWAYS],
    "short": [(60 * hour, 60 * (hour + 1)) for hour in range(8, 20)],
    "medium": [(60 * hour, 60 * (hour + 2)) for hour in range(8, 19)],
    "long": [(60 * hour, 60 * (hour + 4)) for hour in (8, 12, 16)],
}


def generated_day(size: int, seed: int, windows: str = "none") -> tuple[Day, list[Driver]]:
    """A day that lists no drivers, and its drivers: one for every two orders.

    Orders and homes lie evenly in a square about the store, 10 km wide for 20 orders and as
    densely filled for more.
    """
    random, half = np.random.default_rng([size, seed]), 5 * math.sqrt(size / 20)
    names = [f"o{n}" for n in range(size)] + [f"d{n}" for n in range(size // 2)]
    points = random.uniform(-half, half, (len(names), 2)).round(3).tolist()
    loads = random.integers(1, 6, size).tolist()
    slots = random.integers(len(WINDOWS[windows]), size=size)
    orders = (
        Order(name, (load,), dropoff=(Visit(name, WINDOWS[windows][slot], 2),))
        for name, load, slot in zip(names, loads, slots, strict=False)
    )
    vans = max(5, size // 20)
    room = math.ceil(1.5 * sum(loads) / vans)
    day = Day(
        "day/1",
        Travel("plane", speed=0.5),
        (Place("store", 0, 0), *(Place(n, x, y) for n, (x, y) in zip(names, points, strict=True))),
        depots=(Site("store", "store"),),
        vehicles=(
            Vehicle("van", "fleet", "store", count=vans, capacity=(room,), shift=(420, 1320)),
        ),
        orders=tuple(orders),
        taxi_cost=100,
        bundle_capacity=(12,),
    )
    return day, [Driver(name, home=name, capacity=(12,), willingness=0.6) for name in names[size:]]
