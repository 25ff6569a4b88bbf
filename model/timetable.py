"""Puts times on a given sequence of stops."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from model.day import Day, Vehicle
from model.legs import Legs
from model.plan import Route, Stop
from model.route_rules import RouteCheck
from model.units import SLACK, bounds

NO_BREAK = -1


@dataclass
class _Run:
    """One way to drive the stops: when each starts, and how much later it could set off."""

    starts: list[float]
    break_start: float | None
    delay: float


def timetable(
    day: Day, route: Route, legs: Legs, ready: Mapping[str, float] | None = None
) -> Route:
    """The route's stops, in their order, with new times, departure and break.

    Service starts as early as it can, and departure is put off for as long as that only saves
    waiting. A stop that cannot keep its window starts late: the checker says by how much.
    `ready` says when each transferred order reaches its transfer point.
    """
    vehicle = day.vehicle[route.vehicle]
    opens = bounds(vehicle.shift)[0]

    def timed(gap: int) -> Route:
        delay = _run(day, vehicle, route.stops, legs, ready or {}, opens, gap).delay
        depart = opens if vehicle.underway else opens + delay
        run = _run(day, vehicle, route.stops, legs, ready or {}, depart, gap)
        stops = tuple(replace(s, start=t) for s, t in zip(route.stops, run.starts, strict=True))
        return replace(route, depart=depart, stops=stops, break_start=run.break_start)

    def badness(candidate: Route) -> tuple[float, float, float]:
        walk = RouteCheck(day, candidate, legs)
        cost = walk.figures.cost + day.late_cost * walk.figures.late_minutes
        broken = sum(1 + fault.size + 1e6 * (fault.rule == "break") for fault in walk.violations)
        return broken, round(cost, 6), round(walk.figures.finish, 6)

    if vehicle.rest is None:
        return timed(NO_BREAK)
    return min(map(timed, range(NO_BREAK, len(route.stops) + 1)), key=badness)


def synchronised(day: Day, routes: Sequence[Route], legs: Legs) -> tuple[Route, ...]:
    """Timetables for routes that hand parcels to each other.

    A circular wait never settles, and is left for the checker to name.
    """
    ready: dict[str, float] = {}
    timed = tuple(routes)
    for _ in range(2 + sum(stop.transfer for route in routes for stop in route.stops)):
        timed = tuple(timetable(day, route, legs, ready) for route in routes)
        dropped = {
            name: stop.start
            for route in timed
            for stop in route.stops
            if stop.transfer and stop.action == "dropoff"
            for name in stop.orders
        }
        if dropped == ready:
            break
        ready = dropped
    return timed


def _run(
    day: Day,
    vehicle: Vehicle,
    stops: Sequence[Stop],
    legs: Legs,
    ready: Mapping[str, float],
    depart: float,
    gap: int,
) -> _Run:
    """Drives the stops, with the break on the way to stop number `gap`."""
    here, now, waited, slack = vehicle.start, depart, 0.0, math.inf
    starts: list[float] = []
    break_start = None
    for index in range(len(stops) + 1):
        place = stops[index].place if index < len(stops) else vehicle.end_place or here
        minutes = legs.leg(here, place)[1]
        arrival = now + (0.0 if math.isinf(minutes) else minutes)
        if index == gap and vehicle.rest:
            break_start = max(now, vehicle.rest.window[0])
            slack = min(slack, waited + vehicle.rest.window[1] - now)
            waited += max(0.0, break_start - arrival)
            arrival = max(arrival, break_start) + vehicle.rest.minutes
        if index == len(stops):
            break
        start, latest, service = _service(day, stops[index], arrival, ready, vehicle.margin_minutes)
        waited += start - arrival
        slack = min(slack, waited + max(0.0, latest - start))
        starts.append(start)
        here, now = place, start + service
    return _Run(starts, break_start, max(0.0, min(slack, waited)))


def _service(
    day: Day, stop: Stop, arrival: float, ready: Mapping[str, float], margin: float
) -> tuple[float, float, float]:
    """When the stop starts, how late it could start at no harm, and how long it takes."""
    if stop.transfer and stop.action == "dropoff":
        return arrival, arrival, 0.0
    if stop.transfer:
        return max(arrival, *(ready.get(name, 0.0) for name in stop.orders)), math.inf, 0.0
    start, latest, service = arrival, math.inf, 0.0
    for order in (day.order[name] for name in stop.orders):
        if stop.action == "dropoff" and order.due is not None and day.late_cost:
            latest = min(latest, order.due)
        choices = order.pickup if stop.action == "pickup" else order.dropoff
        here = sorted((bounds(v.window), v.service) for v in choices if v.place == stop.place)
        if here:
            still_open = (choice for choice in here if choice[0][1] >= arrival - SLACK)
            (opens, closes), minutes = next(still_open, here[-1])
            start, latest, service = (
                max(start, opens),
                min(latest, closes - margin),
                service + minutes,
            )
    return start, latest, service
