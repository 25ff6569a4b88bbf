"""The routes of a rough plan: their figures, and where an order fits in best.

A driver's route is the bundle that they would win if every bundle were on offer.
"""

import numpy as np

from services.auction import arrays as at
from services.auction.arrays import (
    NOWHERE,
    Carriers,
    Floats,
    Ground,
    Ints,
    Parcels,
    Sketch,
    Surcharges,
)
from services.auction.kernel.trips import effort, inner
from services.compiling import compiled

BLINK = 0.02  # the chance of passing over the best place found, for variety
BOLD_SHARE = 0.1
FEW_VANS = 6  # of more than these, only those that come near an order are asked


@inner
def _slot(surcharges: Surcharges, key: int) -> int:
    last = len(surcharges.keys) - 1
    slot = key & last
    while surcharges.keys[slot] and surcharges.keys[slot] != key:
        slot = (slot + 1) & last
    return slot


@compiled
def fill(surcharges: Surcharges, keys: Ints, amounts: Floats) -> None:
    for index in range(len(keys)):
        slot = _slot(surcharges, keys[index])
        surcharges.keys[slot], surcharges.amounts[slot] = keys[index], amounts[index]


@inner
def route_cost(
    carriers: Carriers, who: int, driven: float, direct: float, size: int, wait: tuple[float, float]
) -> float:
    """A van's running cost or a driver's bid. `wait` is the last opening and the first closing."""
    kind, terms = carriers.kind[who], carriers.terms
    if who >= carriers.vans:
        return terms[kind, at.WILLINGNESS] * effort(driven - direct, size, wait[0], wait[1])
    cost = terms[kind, at.FIXED] + terms[kind, at.BY_ORDER] * size
    return cost + terms[kind, at.BY_DISTANCE] * driven - terms[kind, at.CREDIT] * direct


@inner
def refresh(
    parcels: Parcels,
    carriers: Carriers,
    ground: Ground,
    surcharges: Surcharges,
    sketch: Sketch,
    who: int,
) -> float:
    """Works out a changed route's figures, and gives the change in its cost."""
    size, kind, figures = sketch.size[who], carriers.kind[who], sketch.figures
    here, now = carriers.start[who], carriers.terms[kind, at.LEAVES]
    driven, last_opens, first_closes, key = 0.0, 0.0, np.inf, 0
    for axis in range(sketch.load.shape[1]):
        sketch.load[who, axis] = 0
    for position in range(size):
        order = sketch.route[who, position]
        driven += parcels.distance[here, order]
        now = max(now + parcels.minutes[here, order], parcels.opens[order]) + parcels.service[order]
        sketch.carrier[order], sketch.leaves[order], here = who, now, order
        last_opens = max(last_opens, parcels.opens[order])
        first_closes = min(first_closes, parcels.closes[order])
        key ^= ground.key[order]
        for axis in range(sketch.load.shape[1]):
            sketch.load[who, axis] += parcels.load[order, axis]
    driven += parcels.distance[here, carriers.end[who]]
    here, now = carriers.end[who], carriers.terms[kind, at.DUE]
    for position in range(size - 1, -1, -1):
        order = sketch.route[who, position]
        now -= parcels.minutes[order, here] + parcels.service[order]
        now = sketch.latest[order] = min(now, parcels.closes[order])
        here = order
    cost = surcharge = 0.0
    if size:
        wait = last_opens, first_closes
        cost = route_cost(carriers, who, driven, figures[who, at.DIRECT], size, wait)
        if who >= carriers.vans:
            surcharge = surcharges.amounts[_slot(surcharges, key)]
    change = cost + surcharge - figures[who, at.COST] - figures[who, at.SURCHARGE]
    figures[who, at.COST], figures[who, at.SURCHARGE] = cost, surcharge
    figures[who, at.LAST_OPENS], figures[who, at.FIRST_CLOSES] = last_opens, first_closes
    figures[who, at.DRIVEN], sketch.key[who] = driven, key
    return change


@inner
def best_place(
    parcels: Parcels,
    carriers: Carriers,
    ground: Ground,
    surcharges: Surcharges,
    sketch: Sketch,
    order: int,
    heed: float,
    bold: bool,
) -> tuple[int, int]:
    """The carrier and position that cost least, counting the share `heed` of surcharges.

    A `bold` choice counts on more orders to follow, so it makes light of sending out a van.
    One function, because calls that pass these arrays would take longer than the work.
    """
    distance, minutes, terms = parcels.distance, parcels.minutes, carriers.terms
    figures, opens, closes = sketch.figures, parcels.opens[order], parcels.closes[order]
    share = BOLD_SHARE if bold else 1.0
    least, best, idle_kind = ground.unplaced[order] / share, (NOWHERE, 0), NOWHERE
    nearby = -1 if bold else 0  # a bit for each van, modulo 64, that serves a neighbour
    for rank in range(ground.neighbours.shape[1]):
        who = sketch.carrier[ground.neighbours[order, rank]]
        if 0 <= who < carriers.vans:
            nearby |= 1 << (who & 63)
    for index in range(sketch.candidates.shape[1]):
        who = sketch.candidates[order, index]
        if who == NOWHERE:
            break
        size, kind = sketch.size[who], carriers.kind[who]
        if size and who < carriers.vans > FEW_VANS and not nearby >> (who & 63) & 1:
            continue
        full = size >= terms[kind, at.STOPS]
        for axis in range(sketch.load.shape[1]):
            full |= (
                sketch.load[who, axis] + parcels.load[order, axis] > carriers.capacity[kind, axis]
            )
        if size == 0 and who < carriers.vans:
            full, idle_kind = full or kind == idle_kind, kind
        if full:
            continue
        driven, direct = figures[who, at.DRIVEN], figures[who, at.DIRECT]
        extra, slot = min(terms[kind, at.LENGTH], direct + terms[kind, at.DETOUR]) - driven, NOWHERE
        before, now = carriers.start[who], terms[kind, at.LEAVES]
        for position in range(size + 1):
            after = sketch.route[who, position] if position < size else carriers.end[who]
            added = distance[before, order] + distance[order, after] - distance[before, after]
            if added < extra:
                start = max(now + minutes[before, order], opens)
                latest = sketch.latest[after] if position < size else terms[kind, at.DUE]
                onward = start + parcels.service[order] + minutes[order, after]
                if start <= closes and onward <= latest:
                    extra, slot = added, position
            if position < size:
                before, now = after, sketch.leaves[after]
        if slot == NOWHERE:
            continue
        wait = max(opens, figures[who, at.LAST_OPENS]), min(closes, figures[who, at.FIRST_CLOSES])
        cost = route_cost(carriers, who, driven + extra, direct, size + 1, wait)
        cost -= figures[who, at.COST] + heed * figures[who, at.SURCHARGE]
        if size == 0 and who < carriers.vans:
            cost *= share
        if cost < least and heed and who >= carriers.vans:
            cost += (
                heed * surcharges.amounts[_slot(surcharges, sketch.key[who] ^ ground.key[order])]
            )
        if cost < least and (best[0] == NOWHERE or np.random.random() > BLINK):
            least, best = cost, (who, slot)
    return best
