"""Sends vehicles out early enough to absorb delays, and no earlier."""

import math

from msgspec.structs import replace

from model.checker import check, priced
from model.day import Day
from model.plan import Plan, RouteKey
from model.timetable import synchronised
from model.units import bounds
from services.planning.traffic.simulation import Simulation
from services.travel.router import Router

MARGINS = (0, 15, 45, 120, math.inf)  # minutes before the planned departure
SCENARIOS = 500
GAIN = 0.002  # a share of a route's cost, or a number of misses, that is worth leaving earlier


def with_margins(day: Day, plan: Plan, router: Router, first_scenario: int) -> Plan:
    """The valid plan, with each route's departure chosen over one block of scenarios."""
    keys = [route.key for route in plan.routes]
    spare = max(
        (r.depart - bounds(day.vehicle[r.vehicle].shift)[0] for r in plan.routes), default=0
    )
    chosen = dict.fromkeys(keys, 0.0)
    best = dict.fromkeys(keys, (math.inf, math.inf))
    for margin in dict.fromkeys(min(margin, spare) for margin in MARGINS) if spare > 0 else ():
        trial = _earlier(day, plan, router, dict.fromkeys(keys, margin))
        verdict = check(day, trial, router)
        broken = {fault.route for fault in verdict.violations}
        outlook = Simulation(day, trial, router).run(
            scenarios=SCENARIOS, first_scenario=first_scenario
        )
        for key, risk in outlook.routes.items():
            cost, (least, fewest) = verdict.routes[key].cost + risk.extra_cost, best[key]
            better = cost + GAIN * abs(cost) < least or risk.misses + GAIN < fewest
            if key not in broken and better and cost <= least + 1e-9:
                chosen[key], best[key] = margin, (cost, risk.misses)
    hedged = priced(day, _earlier(day, plan, router, chosen), router)
    return hedged if check(day, hedged, router).valid else plan


def _earlier(day: Day, plan: Plan, router: Router, margins: dict[RouteKey, float]) -> Plan:
    """A timetable keeps the departure of a vehicle under way, so each route gets such a one."""
    vehicles, drafts = [], []
    for number, route in enumerate(plan.routes):
        vehicle = day.vehicle[route.vehicle]
        depart = max(bounds(vehicle.shift)[0], route.depart - margins[route.key])
        shift = depart, vehicle.shift[1]
        vehicles.append(replace(vehicle, id=str(number), shift=shift, underway=True))
        drafts.append(replace(route, vehicle=str(number)))
    timed = synchronised(replace(day, vehicles=tuple(vehicles)), drafts, router)
    routes = (
        replace(new, vehicle=old.vehicle) for old, new in zip(plan.routes, timed, strict=True)
    )
    return replace(plan, routes=tuple(routes))
