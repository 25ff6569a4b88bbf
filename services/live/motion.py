"""When each carrier drives from where to where, for showing them move."""

import math
from dataclasses import dataclass
from itertools import pairwise

from model.legs import Legs
from model.live_state import route_name
from model.plan import Carrier, Route
from model.state import State
from model.verdict import Verdict, Violation
from services.live.past import drive_minutes, set_off, stop_end

COLLECTING_MINUTES = 5.0  # for which a bidder or a taxi shows before it leaves


@dataclass(frozen=True)
class Drive:
    origin: str
    target: str
    leaves: float
    arrives: float


@dataclass(frozen=True)
class Journey:
    carrier: Carrier
    drives: tuple[Drive, ...]
    begins: float
    ends: float  # infinite for a vehicle that has broken down


def journeys(state: State, legs: Legs) -> list[Journey]:
    day = state.day
    routes = (r for r in (state.plan.routes if state.plan else ()) if r.vehicle in day.vehicle)
    found = [_driven(state, route, legs) for route in routes if route.stops]
    for errand in state.live.errands:
        drives = tuple(
            Drive(a.place, b.place, b.start - drive_minutes(legs, a.place, b.place), b.start)
            for a, b in pairwise(errand.stops)
        )
        if drives:
            begins = errand.stops[0].start - COLLECTING_MINUTES
            found.append(Journey(errand.carrier, drives, begins, stop_end(day, errand.stops[-1])))
    return found


def _driven(state: State, route: Route, legs: Legs) -> Journey:
    day, live = state.day, state.live
    vehicle, fixed = day.vehicle[route.vehicle], live.fixed.get(route_name(route.key), 0)
    drives, here, free = [], vehicle.start, route.depart
    for index, stop in enumerate(route.stops):
        # A van that was held up on the way had left when it was free, and crawls.
        leaves = free if index < fixed else max(free, set_off(vehicle, route, index, legs))
        drives.append(Drive(here, stop.place, min(leaves, stop.start), stop.start))
        here, free = stop.place, stop_end(day, stop)
    if route.key in live.broken:
        free = math.inf
    elif end := vehicle.end_place:
        drives.append(Drive(here, end, free, free + drive_minutes(legs, here, end)))
        free = drives[-1].arrives
    return Journey(Carrier("vehicle", *route.key), tuple(drives), route.depart, free)


def running_late(state: State, verdict: Verdict) -> dict[Carrier, Violation]:
    """Each vehicle that is going to miss a window, with the worst of them."""
    worst: dict[Carrier, Violation] = {}
    for fault in sorted(verdict.violations, key=lambda fault: fault.size):
        if fault.rule == "window" and fault.route and not state.live.report(fault.order or ""):
            worst[Carrier("vehicle", *fault.route)] = fault
    return worst
