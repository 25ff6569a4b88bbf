"""Sends a vehicle off as soon as it can go, or as late as is safe."""

import math
from collections.abc import Collection

from msgspec.structs import replace

from model.day import Day
from model.legs import Legs
from model.plan import Plan, Route
from model.route_rules import RouteCheck, visit_made
from model.timetable import timetable
from model.units import bounds


def put_off(day: Day, plan: Plan, legs: Legs, margin: float, going: Collection[str] = ()) -> Plan:
    """Vehicles that are still in leave late, but for those with an order that is `going` now."""

    def timed(route: Route) -> Route:
        if not can_wait(day, route):
            return route
        if any(name in going for name in route.orders):
            return earliest(day, route, legs)
        return latest(day, route, legs, margin)

    return replace(plan, routes=tuple(map(timed, plan.routes)))


def earliest(day: Day, route: Route, legs: Legs) -> Route:
    """As soon as costs no more: an earlier window at one stop may mean a long wait for the next."""
    sooner = timetable(day, route, legs)
    old, new = RouteCheck(day, route, legs), RouteCheck(day, sooner, legs)
    return route if not old.violations and new.figures.cost > old.figures.cost + 1e-6 else sooner


def can_wait(day: Day, route: Route) -> bool:
    relays = any(stop.transfer for stop in route.stops)
    return bool(route.stops) and not relays and not day.vehicle[route.vehicle].underway


def latest(day: Day, route: Route, legs: Legs, margin: float) -> Route:
    """The route with `margin` minutes to spare, at no more cost. With no deadline it goes now."""
    soonest = earliest(day, route, legs)
    walk = RouteCheck(day, soonest, legs)
    slack = min(_stop_slack(day, soonest), bounds(walk.vehicle.shift)[1] - walk.figures.finish)
    if walk.violations or math.isinf(slack) or slack <= margin:
        return soonest
    if walk.vehicle.rest is None:
        return _shifted(soonest, slack - margin)
    return _latest_with_break(day, soonest, legs, slack - margin, walk)


def _stop_slack(day: Day, route: Route) -> float:
    slack = math.inf
    for stop in route.stops:
        for order in (day.order[name] for name in stop.orders):
            if visit := visit_made(order, stop):
                slack = min(slack, bounds(visit.window)[1] - stop.start)
            if stop.action == "dropoff" and order.due is not None and day.late_cost:
                slack = min(slack, order.due - stop.start)
    return slack


def _shifted(route: Route, minutes: float) -> Route:
    stops = tuple(replace(stop, start=stop.start + minutes) for stop in route.stops)
    return replace(route, depart=route.depart + minutes, stops=stops)


def _latest_with_break(
    day: Day, soonest: Route, legs: Legs, delay: float, walk: RouteCheck
) -> Route:
    """A later start moves the break to another gap, or brings it in, so a few are tried."""
    for share in (1, 0.8, 0.6, 0.4, 0.2):
        later = replace(walk.vehicle, shift=(soonest.depart + share * delay, walk.vehicle.shift[1]))
        route = timetable(replace(day, vehicles=(later,)), soonest, legs)
        trial = RouteCheck(day, route, legs)
        dearer = trial.figures.cost > walk.figures.cost + 1e-6
        later_than_due = trial.figures.late_minutes > walk.figures.late_minutes + 1e-6
        if not (trial.violations or dearer or later_than_due):
            return route
    return soonest
