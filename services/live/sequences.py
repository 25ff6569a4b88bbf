"""Keeps the stops still to make in step with a day that has changed under them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from msgspec.structs import replace

from model.day import Day, Order
from model.legs import Legs
from model.plan import Route, Stop
from model.route_rules import RouteCheck
from model.timetable import synchronised, timetable
from model.units import SLACK, bounds
from services.planning.traffic.recourse import reschedule

Moves = list[tuple[Route, Stop]]


def without(stops: Iterable[Stop], gone: Collection[str]) -> tuple[Stop, ...]:
    """The stops that still have an order when these are taken out."""
    kept = (
        replace(stop, orders=tuple(name for name in stop.orders if name not in gone))
        if any(name in gone for name in stop.orders)
        else stop
        for stop in stops
    )
    return tuple(stop for stop in kept if stop.orders)


def numbered(day: Day, routes: Iterable[Route]) -> tuple[Route, ...]:
    """The routes that are driven, with each vehicle's units counted from the first."""
    used: Counter[str] = Counter()
    kept = []
    for route in routes:
        if route.stops or day.vehicle[route.vehicle].underway:
            kept.append(replace(route, unit=used[route.vehicle]))
            used[route.vehicle] += 1
    return tuple(kept)


def mended(day: Day, routes: Sequence[Route]) -> list[Route]:
    """Only whole journeys of the day's orders stay, and each parcel aboard gets a dropoff."""
    moves: dict[str, Moves] = defaultdict(list)
    for route in routes:
        for stop in route.stops:
            for name in stop.orders:
                moves[name].append((route, stop))
    carrier = {name: vehicle.id for vehicle in day.vehicles for name in vehicle.aboard}
    torn = {
        name
        for name in (*moves, *carrier)
        if name not in day.order or not _whole(day, day.order[name], moves[name], carrier.get(name))
    }
    whole = []
    for route in routes:
        vehicle, stops = day.vehicle[route.vehicle], without(route.stops, torn)
        stranded = (day.order[name] for name in vehicle.aboard if name in torn)
        drops = tuple(Stop("dropoff", (o.id,), _target(day, route, o), 0) for o in stranded)
        reload = next((i for i, s in enumerate(stops) if s.action == "pickup"), len(stops))
        whole.append(replace(route, stops=stops[:reload] + drops + stops[reload:]))
    return [route for route in whole if route.stops or day.vehicle[route.vehicle].underway]


def _whole(day: Day, order: Order, moves: Moves, carrier: str | None) -> bool:
    actions: dict[tuple[str, int], list[str]] = {(carrier, 0): ["pickup"]} if carrier else {}
    handovers, ends = [], []
    for route, stop in moves:
        actions.setdefault(route.key, []).append(stop.action)
        if stop.transfer:
            handovers.append(stop.action)
            continue
        ends.append(stop.action)
        choices = (order.pickup if stop.action == "pickup" else order.dropoff) or day.depots
        if all(choice.place != stop.place for choice in choices):
            return False
    return (
        all(made == ["pickup", "dropoff"] * (len(made) // 2) for made in actions.values())
        and sorted(handovers) in ([], ["dropoff", "pickup"])
        and sorted(ends) == (["dropoff"] if carrier else ["dropoff", "pickup"])
    )


def _target(day: Day, route: Route, order: Order) -> str:
    if order.dropoff:
        return max(order.dropoff, key=lambda visit: bounds(visit.window)[1]).place
    usable, stocking = day.loading_depots(day.vehicle[route.vehicle]), day.stocking_depots(order)
    depots = [depot for depot in usable if depot in stocking] or usable
    return depots[0].place if depots else order.door.place


def drivable(day: Day, routes: Sequence[Route], legs: Legs) -> list[Route]:
    """Routes keep their times where those can still be kept; the others go as soon as they can."""
    timed = [
        route if _keeps_time(day, route, legs) else _retimed(day, route, legs) for route in routes
    ]
    relays = [i for i, route in enumerate(timed) if any(stop.transfer for stop in route.stops)]
    if any(timed[i] is not routes[i] for i in relays):
        for index, route in zip(
            relays, synchronised(day, [timed[i] for i in relays], legs), strict=True
        ):
            timed[index] = route
    return timed


def _keeps_time(day: Day, route: Route, legs: Legs) -> bool:
    if route.depart < bounds(day.vehicle[route.vehicle].shift)[0] - SLACK:
        return False
    faults = RouteCheck(day, route, legs).violations
    return not any(fault.rule in ("travel", "window", "break", "shift") for fault in faults)


def _retimed(day: Day, route: Route, legs: Legs) -> Route:
    """A customer who would be missed is met at another of their places, by recourse rule R3."""
    timed = timetable(day, route, legs)
    if not missed_windows(day, timed, legs):
        return timed
    start = day.vehicle[route.vehicle].start
    followed = reschedule(day, timed.stops, start, timed.depart, legs)
    place = {(s.action, n): s.place for s in followed.stops if not s.transfer for n in s.orders}
    for name in followed.missed:
        if day.order[name].dropoff:
            place["dropoff", name] = _target(day, route, day.order[name])
    stops = (
        replace(stop, place=place.get((stop.action, stop.orders[0]), stop.place))
        if len(stop.orders) == 1 and not stop.transfer
        else stop
        for stop in timed.stops
    )
    return timetable(day, replace(route, stops=tuple(stops)), legs)


def missed_windows(day: Day, route: Route, legs: Legs) -> set[str]:
    faults = RouteCheck(day, route, legs).violations
    return {fault.order for fault in faults if fault.rule == "window" and fault.order}
