"""Improves a rough plan by ruin and recreate (after Christiaens and Vanden Berghe 2020).

It leaves out most of the day's rules, so that hundreds of imagined markets take seconds.
"""

import numpy as np

from services.auction.arrays import NOWHERE, Carriers, Ground, Parcels, Sketch, Surcharges
from services.auction.kernel.sketching import best_place, refresh
from services.auction.kernel.trips import inner
from services.compiling import compiled

MOST_ROUTES = 4  # ruined in one step
LONGEST_STRING = 8
WHOLE_ROUTE = 0.03  # the chance that a van loses all its orders
BOLD = 0.02  # the chance of a bold step
WAITING = -2  # in place of a carrier


@inner
def _draw(below: int) -> int:
    return int(np.random.random() * below)


@inner
def _cut(sketch: Sketch, order: int, whole: bool, waiting: int) -> int:
    """Moves a string of stops around the order to those waiting, and gives their new number."""
    who, position = sketch.carrier[order], 0
    size = sketch.size[who]
    while sketch.route[who, position] != order:
        position += 1
    length = size if whole else 1 + _draw(min(size, LONGEST_STRING))
    first = min(max(0, position - _draw(length)), size - length)
    for index in range(first, size):
        if index < first + length:
            sketch.waiting[waiting + index - first] = sketch.route[who, index]
            sketch.carrier[sketch.route[who, index]] = WAITING
        else:
            sketch.route[who, index - length] = sketch.route[who, index]
    sketch.size[who] -= length
    sketch.touched[who] = True
    return waiting + length


@inner
def _victim(ground: Ground, sketch: Sketch, seed: int, rank: int, by_driver: bool) -> int:
    """A neighbour of the seed, or else an order of someone who could carry the seed."""
    if by_driver and rank:
        who = sketch.candidates[seed, _draw(sketch.candidates.shape[1])]
        if who != NOWHERE and sketch.size[who]:
            return sketch.route[who, _draw(sketch.size[who])]
    return ground.neighbours[seed, rank]


@inner
def _line_up(parcels: Parcels, sketch: Sketch, waiting: int) -> None:
    """Shuffles the waiting orders, and then sometimes puts the farthest first."""
    orders = sketch.waiting
    for end in range(1, waiting):
        other = _draw(end + 1)
        orders[end], orders[other] = orders[other], orders[end]
    for end in range(1, waiting if np.random.random() < 0.4 else 0):
        order, slot = orders[end], end
        away = parcels.distance[parcels.origins[order, 0], order]
        while (
            slot and parcels.distance[parcels.origins[orders[slot - 1], 0], orders[slot - 1]] < away
        ):
            orders[slot] = orders[slot - 1]
            slot -= 1
        orders[slot] = order


@inner
def _ruin(
    parcels: Parcels, carriers: Carriers, ground: Ground, surcharges: Surcharges, sketch: Sketch
) -> tuple[int, float]:
    """Gives how many orders now wait, and the change in cost."""
    seed, routes = _draw(len(sketch.carrier)), 1 + _draw(MOST_ROUTES)
    by_driver, waiting, change = np.random.random() < 0.5, 0, 0.0
    for rank in range(ground.neighbours.shape[1]):
        order = _victim(ground, sketch, seed, rank, by_driver)
        who = sketch.carrier[order]
        if who == NOWHERE:
            sketch.waiting[waiting], sketch.carrier[order] = order, WAITING
            waiting, change = waiting + 1, change - ground.unplaced[order]
        elif who != WAITING and not sketch.touched[who]:
            whole = np.random.random() < (WHOLE_ROUTE if who < carriers.vans else 0.5)
            waiting = _cut(sketch, order, whole, waiting)
            change += refresh(parcels, carriers, ground, surcharges, sketch, who)
            routes -= 1
            if routes == 0:
                break
    return waiting, change


@inner
def _recreate(
    parcels: Parcels,
    carriers: Carriers,
    ground: Ground,
    surcharges: Surcharges,
    sketch: Sketch,
    waiting: int,
    allowance: float,
) -> float:
    """Places the waiting orders and gives the added cost; gives up once that is too much."""
    _line_up(parcels, sketch, waiting)
    added, heed = 0.0, 1.0 * _draw(2)
    bold = allowance == np.inf or np.random.random() < BOLD
    for index in range(waiting):
        order = sketch.waiting[index]
        who, slot = best_place(parcels, carriers, ground, surcharges, sketch, order, heed, bold)
        if who == NOWHERE:
            sketch.carrier[order] = NOWHERE
            added += ground.unplaced[order]
        else:
            for position in range(sketch.size[who], slot, -1):
                sketch.route[who, position] = sketch.route[who, position - 1]
            sketch.route[who, slot], sketch.touched[who] = order, True
            sketch.size[who] += 1
            added += refresh(parcels, carriers, ground, surcharges, sketch, who)
        if added > allowance:
            break
    return added


@inner
def _settle(
    parcels: Parcels,
    carriers: Carriers,
    ground: Ground,
    surcharges: Surcharges,
    sketch: Sketch,
    keep: bool,
) -> None:
    """Keeps the changed routes, or puts them back as they were."""
    source, target = (
        (sketch.route, sketch.kept_route) if keep else (sketch.kept_route, sketch.route)
    )
    for who in range(len(sketch.touched)):
        if sketch.touched[who]:
            size = sketch.size[who] if keep else sketch.kept_size[who]
            sketch.size[who], sketch.kept_size[who], sketch.touched[who] = size, size, False
            for position in range(size):
                target[who, position] = source[who, position]
            if not keep:
                refresh(parcels, carriers, ground, surcharges, sketch, who)


@compiled
def anneal(
    parcels: Parcels,
    carriers: Carriers,
    ground: Ground,
    surcharges: Surcharges,
    sketch: Sketch,
    steps: int,
    temperature: float,
    seed: int,
) -> None:
    """Takes this many steps at one temperature. An empty sketch is filled first."""
    np.random.seed(seed)
    placed, leeway = 0, 0.0  # a bundle's surcharge may fall again as it fills
    for amount in surcharges.amounts:
        leeway = max(leeway, 2 * amount)
    for who in range(len(sketch.size)):
        refresh(parcels, carriers, ground, surcharges, sketch, who)
        placed += sketch.size[who]
    if not placed:
        for order in range(len(sketch.waiting)):
            sketch.waiting[order] = order
        _recreate(parcels, carriers, ground, surcharges, sketch, len(sketch.waiting), np.inf)
        _settle(parcels, carriers, ground, surcharges, sketch, placed == 0)
    for _ in range(steps):
        waiting, change = _ruin(parcels, carriers, ground, surcharges, sketch)
        allowance = -temperature * np.log(1 - np.random.random()) - change
        limit = allowance + leeway
        keep = _recreate(parcels, carriers, ground, surcharges, sketch, waiting, limit) <= allowance
        for index in range(0 if keep else waiting):
            sketch.carrier[sketch.waiting[index]] = NOWHERE
        _settle(parcels, carriers, ground, surcharges, sketch, keep)
