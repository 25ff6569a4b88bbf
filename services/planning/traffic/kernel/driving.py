"""Drives one route through one scenario, under the rules that know only the next leg."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from services.compiling import compiled

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Records = Any  # numba reads a record's fields as attributes, which numpy's types do not allow

SLACK = 1e-6
FACTOR_BITS = 12
DRIVE_ON, SKIP_NEXT, SKIP_BEST, FOLLOW_NEXT, FOLLOW_BEST = range(5)
DOOR, COLLECTION, DEPOT, HAND_OVER, TAKE_OVER, REST = range(6)
AS_PLANNED, ELSEWHERE, MISSED = range(3)

# `first` and `after` bound the order's other choices; visits that share a `stop` start together;
# `follows` says that the customer drives here from the visit before.
VISIT = np.dtype(
    [(name, "i8") for name in ("kind", "place", "order", "first", "after", "stop", "follows")]
    + [(name, "f8") for name in ("opens", "closes", "service", "due", "loss")]
)
SHIFT = np.dtype(
    [("start", "i8"), ("end", "i8")]
    + [(name, "f8") for name in ("depart", "closes", "overtime_cost", "late_cost")]
)
PARCEL = np.dtype([("uncollected", "i8"), ("ready", "f8")])


class World(NamedTuple):
    visits: Records  # of VISIT
    minutes: Floats  # mean times between places
    factors: Floats  # equally likely ratios of a leg's time to its mean
    parcels: Records  # of PARCEL, by order: scratch for the scenario in hand
    outcomes: Ints  # by visit: scratch too


def empty_world() -> World:
    return World(
        np.zeros(0, VISIT),
        np.zeros((0, 0)),
        np.zeros(0),
        np.zeros(0, PARCEL),
        np.zeros(0, np.int64),
    )


@compiled
def leg(minutes: Floats, factors: Floats, scenario: int, origin: int, target: int) -> float:
    """Hashed, not drawn: a leg takes the same time in a scenario whoever drives it, and when."""
    bits = np.uint64(scenario) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(origin << 24 | target)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return minutes[origin, target] * factors[bits >> np.uint64(64 - FACTOR_BITS)]


@compiled
def openings(world: World, first_scenario: int, count: int) -> Floats:
    """By scenario and visit: when its window opens, once the customer's own delays are counted."""
    visits = world.visits
    opens = np.empty((count, len(visits)))
    for row in range(count):
        for index in range(len(visits)):
            opens[row, index] = visits[index].opens
            if visits[index].follows:
                before, place = visits[index - 1], visits[index].place
                leaves = max(opens[row, index - 1], before.closes)
                way = leg(world.minutes, world.factors, first_scenario + row, before.place, place)
                opens[row, index] = max(opens[row, index], leaves + way)
    return opens


@compiled
def drive(
    world: World, shift: Records, route: Ints, scenario: int, opens: Floats, rule: int
) -> tuple[float, int, float]:
    """What misses, lateness and overtime cost, how many orders are missed, and the overtime."""
    visits, minutes, factors, parcels, outcomes = world
    here, now, began, stop = shift.start, shift.depart, 0.0, -1
    rest_opens = rest_minutes = cost = 0.0  # a break that is due is taken on the next leg
    misses = 0
    for planned in route:
        visit = visits[planned]
        outcomes[planned] = AS_PLANNED
        if visit.kind == REST:
            rest_opens, rest_minutes = visit.opens, visit.service
            continue
        if visit.kind != COLLECTION and visit.order >= 0 and parcels[visit.order].uncollected:
            continue
        arrival = max(now + leg(minutes, factors, scenario, here, visit.place), rest_opens)
        joins = visit.stop >= 0 and visit.stop == stop
        start = max(began if joins else arrival + rest_minutes, opens[planned])
        if visit.kind == TAKE_OVER:
            start = max(start, parcels[visit.order].ready)
        made = planned if start <= visit.closes + SLACK else -1
        if made < 0 and rule == FOLLOW_NEXT:
            nearest = np.inf
            for other in range(visit.first, visit.after):
                way = leg(minutes, factors, scenario, here, visits[other].place)
                there = max(max(now + way, rest_opens) + rest_minutes, opens[other])
                if way < nearest and there <= visits[other].closes + SLACK:
                    made, nearest, start = other, way, there
        if visit.kind == COLLECTION:
            parcels[visit.order].uncollected = made < 0
        if made < 0:
            cost += visit.loss
            misses += 1
            outcomes[planned] = MISSED
            if rule != DRIVE_ON:
                continue
            made, start = planned, arrival + rest_minutes
        else:
            cost += shift.late_cost * max(0.0, start - visit.due)
            if visits[made].place != visit.place:
                outcomes[planned] = ELSEWHERE
        if visit.kind == HAND_OVER:
            parcels[visit.order].ready = start
        here, began, stop = visits[made].place, start, visit.stop if made == planned else -1
        now = max(now, start) + visits[made].service
        rest_opens = rest_minutes = 0.0
    if shift.end >= 0:
        now += leg(minutes, factors, scenario, here, shift.end)
    overtime = max(0.0, max(now, rest_opens) + rest_minutes - shift.closes)
    return cost + shift.overtime_cost * overtime, misses, overtime
