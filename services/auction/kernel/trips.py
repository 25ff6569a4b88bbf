"""A driver's shortest on-time trip through a bundle, and what a simulated driver asks for it."""

import numpy as np
from numba import njit

from model.units import SLACK
from services.auction.arrays import (
    NOWHERE,
    PER_DISTANCE,
    PER_ORDER,
    PER_WAITING_HOUR,
    Bidders,
    Floats,
    Ints,
    Parcels,
)
from services.compiling import compiled

# Enough to try every sequence of six orders. Larger bundles get the best found, nearest first.
MOST_STEPS = 4000

# For loops that allocate nothing: they then pay nothing to count references to their arrays.
inner = njit(_nrt=False)  # type: ignore[call-overload]


@inner
def holds(parcels: Parcels, orders: Ints, capacity: Floats) -> bool:
    for axis in range(len(capacity)):
        load = 0.0
        for order in orders:
            load += parcels.load[order, axis]
        if load > capacity[axis] + SLACK:
            return False
    return True


@inner
def departure(parcels: Parcels, orders: Ints, origin: int, free_from: float) -> float:
    """The first minute to leave `origin` with all the orders; infinite if there is none."""
    earliest, latest = free_from, np.inf
    for order in orders:
        stocked = False
        for node in parcels.origins[order]:
            stocked |= node == origin
        if not stocked:
            return np.inf
        earliest = max(earliest, parcels.ready[order])
        latest = min(latest, parcels.collect_by[order])
    return earliest if earliest <= latest + SLACK else np.inf


@inner
def _hopeless(
    parcels: Parcels, left: Ints, here: int, home: int, now: float, allowance: float
) -> bool:
    """Whether one of the orders left is already too late, or too far out of the way."""
    for order in left:
        way = parcels.distance[here, order] + parcels.distance[order, home]
        if way >= allowance or now + parcels.minutes[here, order] > parcels.closes[order] + SLACK:
            return True
    return False


@inner
def _nearest_first(parcels: Parcels, left: Ints, here: int, rank: int) -> None:
    """Sorts the orders by distance from here, then brings the one of this rank to the front."""
    for end in range(1, len(left)):
        order, slot = left[end], end
        key = parcels.distance[here, order], order
        while slot and (parcels.distance[here, left[slot - 1]], left[slot - 1]) > key:
            left[slot] = left[slot - 1]
            slot -= 1
        left[slot] = order
    left[0], left[rank] = left[rank], left[0]


@compiled
def shortest_trip(
    parcels: Parcels, orders: Ints, origin: int, home: int, leaves: float, due: float, limit: float
) -> tuple[float, Ints]:
    """The shortest trip under `limit` that keeps every window, by branch and bound.

    Gives its length, infinite if there is none, and its sequence. With no limit, any trip will do.
    """
    size, best = len(orders), limit
    if leaves == np.inf or _hopeless(parcels, orders, origin, home, leaves, best):
        return np.inf, orders
    path, tried = orders.copy(), np.zeros(size, np.int64)
    driven, clock = np.zeros(size), np.full(size, leaves)
    depth = 0
    for _ in range(MOST_STEPS):
        while depth >= 0 and tried[depth] == size - depth:
            depth -= 1
        if depth < 0 or best < limit == np.inf:
            break
        here = path[depth - 1] if depth else origin
        _nearest_first(parcels, path[depth:], here, tried[depth])
        tried[depth] += 1
        order = path[depth]
        way = driven[depth] + parcels.distance[here, order]
        now = max(clock[depth] + parcels.minutes[here, order], parcels.opens[order])
        now += parcels.service[order]
        if way + parcels.distance[order, home] >= best:
            continue
        if now + parcels.minutes[order, home] > due + SLACK:
            continue
        if depth == size - 1:
            best, orders = way + parcels.distance[order, home], path.copy()
        elif not _hopeless(parcels, path[depth + 1 :], order, home, now, best - way):
            depth += 1
            driven[depth], clock[depth], tried[depth] = way, now, 0
    return best if best < limit else np.inf, orders


@compiled
def drivable(parcels: Parcels, orders: Ints) -> bool:
    """Whether a driver who is free all day and minds no detour could take these orders."""
    kinds = -1
    for order in orders:
        kinds &= parcels.skilled[order]
    if not kinds or not holds(parcels, orders, parcels.capacity):
        return False
    for origin in parcels.origins[orders[0]]:
        if origin != NOWHERE:
            leaves = departure(parcels, orders, origin, 0.0)
            if shortest_trip(parcels, orders, origin, NOWHERE, leaves, np.inf, np.inf)[0] < np.inf:
                return True
    return False


@inner
def effort(detour: float, orders: int, last_opens: float, first_closes: float) -> float:
    """A bid before willingness: Mancini and Gansterer 2024, equation 26."""
    waiting_hours = max(0.0, last_opens - first_closes) / 60
    return PER_DISTANCE * max(0.0, detour) + PER_ORDER * orders + PER_WAITING_HOUR * waiting_hours


@njit
def _detour(parcels: Parcels, orders: Ints, bidders: Bidders, driver: int) -> float:
    """The least detour that the driver accepts, from any origin that has all the orders."""
    home, best = bidders.home[driver], np.inf
    for origin in parcels.origins[orders[0]]:
        direct = parcels.distance[origin, home]
        if origin != NOWHERE and direct < np.inf:
            leaves = departure(parcels, orders, origin, bidders.free_from[driver])
            due, limit = bidders.free_until[driver], direct + bidders.max_detour[driver] + SLACK
            trip = shortest_trip(parcels, orders, origin, home, leaves, due, limit)[0]
            best = min(best, trip - direct)
    return best


@compiled
def prices(parcels: Parcels, orders: Ints, bidders: Bidders) -> Floats:
    """What each driver asks for one bundle; infinite from those who do not bid."""
    asked = np.full(len(bidders.home), np.inf)
    last_opens, first_closes = 0.0, np.inf
    for order in orders:
        last_opens = max(last_opens, parcels.opens[order])
        first_closes = min(first_closes, parcels.closes[order])
    for driver in range(len(asked)):
        able = holds(parcels, orders, bidders.capacity[driver])
        for order in orders:
            able &= bidders.allowed[driver, order]
        if able:
            detour = _detour(parcels, orders, bidders, driver)
            asked[driver] = bidders.willingness[driver] * effort(
                detour, len(orders), last_opens, first_closes
            )
    return asked
