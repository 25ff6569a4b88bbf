"""Makes up drivers, for simulated bids and for imagined crowds."""

import numpy as np
from msgspec.structs import replace

from model.day import Day, Driver, Place
from model.errors import BadInput
from model.events.desk import Put
from services.auction.arrays import Floats
from services.auction.ids import fresh_ids
from services.travel.projection import positions, projection_for

ORDERS_PER_DRIVER = 2  # as in the papers' experiments
# Ranges about the keen drivers of the 2024 paper, who accept a detour of 3 at a willingness of 0.6.
DETOURS = (2.0, 3.5)
WILLINGNESS = (0.4, 0.9)
TOWN_RADIUS = 12.0  # on a larger map than this, detours grow in step


def order_points(day: Day) -> tuple[list[str], Floats]:
    """The place of each order that has a position, and where it lies on the map."""
    row = {place.id: index for index, place in enumerate(day.places)}
    doors = [order.door.place for order in day.orders if day.located(order.door.place)]
    return doors, np.nan_to_num(positions(day)[[row[door] for door in doors]])


def nearest(points: Floats, targets: Floats) -> tuple[list[int], Floats]:
    """For each point, the index of the nearest target, and how far that is."""
    apart = np.hypot(*(points[:, None, axis] - targets[:, axis] for axis in (0, 1)))
    return apart.argmin(axis=1).tolist(), apart.min(axis=1)


def even_points(day: Day, count: int, random: np.random.Generator) -> Floats:
    """Points spread evenly over the area of the orders, leaving out its empty parts."""
    points = order_points(day)[1]
    low, high = points.min(axis=0), points.max(axis=0)
    margin = (high - low) / len(points)
    side = int(np.ceil(np.sqrt(count)))
    # One point in each cell of a grid leaves fewer holes than chance would.
    cells = np.indices((side, side)).reshape(2, -1).T + random.random((side * side, 2))
    drawn = random.permutation(low - margin + cells / side * (high - low + 2 * margin))
    remote = nearest(drawn, points)[1] > 1.5 * max(high - low) / np.sqrt(len(points))
    neighbours = points[random.integers(len(points), size=len(drawn))]
    drawn[remote] = neighbours[remote]
    return drawn[:count]


def homes_at(day: Day, points: Floats) -> tuple[tuple[Place, ...], list[str]]:
    """New places, and a place id for each point.

    Where travel needs a road or a table's row, a driver lives at the nearest order's address.
    """
    if day.travel.kind not in ("plane", "earth"):
        doors, at = order_points(day)
        return (), [doors[index] for index in nearest(points, at)[0]]
    projection, ids = projection_for(day), fresh_ids("home-", day.place)
    places = tuple(
        replace(Place(next(ids)), **projection.coordinates(x, y)) for x, y in points.round(3)
    )
    return places, [place.id for place in places]


def detour_scale(day: Day) -> float:
    points = order_points(day)[1]
    radius = np.hypot(*(points - points.mean(axis=0)).T).mean()
    return max(1.0, float(radius) / TOWN_RADIUS)


def simulated_crowd(day: Day, count: int | None = None, seed: int = 0) -> Put:
    """The event that adds simulated drivers: by default, one for every two orders."""
    doors = order_points(day)[0]
    if not doors:
        raise BadInput("Add orders first: simulated drivers live among them.")
    count = count or max(1, len(doors) // ORDERS_PER_DRIVER)
    random, scale = np.random.default_rng(seed), detour_scale(day)
    places, homes = homes_at(day, even_points(day, count, random))
    ids = fresh_ids("sim-", {*day.driver, *day.vehicle, *(bid.driver for bid in day.bids)})
    drivers = tuple(
        Driver(
            name,
            name=name.replace("sim-", "Driver "),
            home=home,
            capacity=day.bundle_capacity,
            max_detour=round(scale * random.uniform(*DETOURS), 1),
            willingness=round(random.uniform(*WILLINGNESS), 2),
            simulated=True,
        )
        for home, name in zip(homes, ids, strict=False)
    )
    return Put(places=places, drivers=drivers)
