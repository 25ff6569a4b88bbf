"""The two rules that know all of a scenario's delays in advance."""

import numpy as np

from services.compiling import compiled
from services.planning.traffic.kernel.driving import (
    AS_PLANNED,
    DOOR,
    ELSEWHERE,
    FOLLOW_BEST,
    MISSED,
    REST,
    SKIP_NEXT,
    SLACK,
    Floats,
    Ints,
    Records,
    World,
    drive,
    leg,
)

RELUCTANCE = 1e-6  # added to a miss's cost, so that even a free miss is avoided


@compiled
def _best_kept(
    world: World, shift: Records, route: Ints, scenario: int, opens: Floats, kept: Ints
) -> int:
    """Writes the visits worth making into `kept`, by dynamic programming, and gives their count."""
    visits, minutes, factors, parcels, _ = world
    # A label: its cost less the losses of the doors that it served, the minute, place and visit
    # that it has reached, and the label before it. Those from `live` on may be extended.
    labels, live = [(0.0, shift.depart, shift.start, -1, -1)], 0
    for planned in route:
        visit, count = visits[planned], len(labels)
        idle = visit.kind == REST or (visit.order >= 0 and parcels[visit.order].uncollected)
        for parent in range(live, count):
            cost, now, here, _, _ = labels[parent]
            if idle:
                now += visit.service if visit.kind == REST else 0.0
            else:
                now += leg(minutes, factors, scenario, here, visit.place)
                start, here = max(now, opens[planned]), visit.place
                if visit.kind == DOOR and start > visit.closes + SLACK:
                    continue
                cost += shift.late_cost * max(0.0, start - visit.due) - visit.loss - RELUCTANCE
                now = start + visit.service
            beaten = False
            for rival in range(count, len(labels)):
                beaten |= labels[rival][0] <= cost and labels[rival][1] <= now and not idle
            if not beaten:
                labels.append((cost, now, here, planned, parent))
        if idle or visit.kind != DOOR:
            live = count
    best, least = 0, np.inf
    for label in range(live, len(labels)):
        cost, now, here, _, _ = labels[label]
        now += leg(minutes, factors, scenario, here, shift.end) if shift.end >= 0 else 0.0
        cost += shift.overtime_cost * max(0.0, now - shift.closes)
        if cost < least:
            best, least = label, cost
    length = 0
    while best:
        _insert(kept, length, 0, labels[best][3])
        length, best = length + 1, labels[best][4]
    return length


@compiled
def _insert(route: Ints, length: int, position: int, visit: int) -> None:
    for index in range(length, position, -1):
        route[index] = route[index - 1]
    route[position] = visit


@compiled
def _reinsert(
    world: World,
    shift: Records,
    kept: Ints,
    length: int,
    anchor: int,
    skipped: int,
    scenario: int,
    opens: Floats,
) -> int:
    """Adds a skipped customer, at any of their places, by the least detour that harms nobody.

    They stay among the deliveries that follow `anchor`. Gives the visit made, or -1.
    """
    visits, minutes, factors, _, _ = world
    cost, misses, _ = drive(world, shift, kept[:length], scenario, opens, SKIP_NEXT)
    trial, earliest = np.empty(length + 1, np.int64), 0
    for index in range(length):
        earliest = index + 1 if kept[index] == anchor else earliest
    least, best, best_position = np.inf, -1, 0
    for position in range(earliest, length + 1):
        before = visits[kept[position - 1]].place if position else shift.start
        after = visits[kept[position]].place if position < length else shift.end
        for door in range(visits[skipped].first, visits[skipped].after):
            detour = leg(minutes, factors, scenario, before, visits[door].place)
            if after >= 0:
                detour += leg(minutes, factors, scenario, visits[door].place, after)
                detour -= leg(minutes, factors, scenario, before, after)
            if detour < least:
                for index in range(length):
                    trial[index] = kept[index]
                _insert(trial, length, position, door)
                after_cost, after_misses, _ = drive(world, shift, trial, scenario, opens, SKIP_NEXT)
                if after_misses <= misses and after_cost <= cost + visits[skipped].loss:
                    least, best, best_position = detour, door, position
        if position < length and visits[kept[position]].kind not in (DOOR, REST):
            break
    if best >= 0:
        _insert(kept, length, best_position, best)
    return best


@compiled
def drive_with_foresight(
    world: World, shift: Records, route: Ints, scenario: int, opens: Floats, rule: int
) -> tuple[float, int, float]:
    """As `drive`, under SKIP_BEST or FOLLOW_BEST. Only deliveries are skipped by choice."""
    visits, outcomes = world.visits, world.outcomes
    plain = drive(world, shift, route, scenario, opens, SKIP_NEXT)
    if plain[0] == 0 and plain[1] == 0:
        return plain
    kept, made = np.empty(len(route), np.int64), np.empty(len(route), np.int64)
    length = _best_kept(world, shift, route, scenario, opens, kept)
    seen = 0
    for index, planned in enumerate(route):
        made[index] = planned if seen < length and kept[seen] == planned else -1
        seen += made[index] >= 0
    anchor, losses, skips = -1, 0.0, 0
    for index, planned in enumerate(route):
        anchor = anchor if visits[planned].kind in (DOOR, REST) else planned
        if made[index] < 0 and rule == FOLLOW_BEST:
            made[index] = _reinsert(world, shift, kept, length, anchor, planned, scenario, opens)
            length += made[index] >= 0
        if made[index] < 0:
            losses, skips = losses + visits[planned].loss, skips + 1
    cost, misses, overtime = drive(world, shift, kept[:length], scenario, opens, SKIP_NEXT)
    if cost + losses > plain[0] + SLACK:  # the labels leave out shared stops and handovers
        return drive(world, shift, route, scenario, opens, SKIP_NEXT)
    for index, planned in enumerate(route):
        if made[index] < 0 or outcomes[made[index]] == MISSED:
            outcomes[planned] = MISSED
        else:
            moved = visits[made[index]].place != visits[planned].place
            outcomes[planned] = ELSEWHERE if moved else AS_PLANNED
    return cost + losses, misses + skips, overtime
