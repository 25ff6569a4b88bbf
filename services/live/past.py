"""The part of a plan that can no longer change.

A vehicle with time in hand waits where it is, and sets off just in time for its next stop.
From the moment it sets off, that stop is fixed.
"""

import math
from collections import Counter
from dataclasses import dataclass

from msgspec.structs import replace

from model.day import Day, Vehicle
from model.legs import Legs
from model.live_state import route_name
from model.plan import Plan, Route, RouteKey, Stop
from model.route_rules import visit_made
from model.state import State
from model.units import SLACK

INSTANT = 1e-7  # minutes; what is decided at one moment may be decided again at that moment


def waypoint(place: str, start: float) -> Stop:
    """A place that a vehicle is at with nothing to do."""
    return Stop("dropoff", (), place, start)


def drive_minutes(legs: Legs, origin: str, target: str) -> float:
    minutes = legs.leg(origin, target)[1]
    return 0.0 if math.isinf(minutes) else minutes


def stop_end(day: Day, stop: Stop) -> float:
    visits = (visit_made(day.order[name], stop) for name in stop.orders if name in day.order)
    return stop.start + sum(visit.service for visit in visits if visit)


def set_off(vehicle: Vehicle, route: Route, index: int, legs: Legs) -> float:
    """When the vehicle leaves for this stop. A break that falls on the way makes that sooner."""
    stop, rest, begins = route.stops[index], vehicle.rest, route.break_start
    origin = route.stops[index - 1].place if index else vehicle.start
    leaves = stop.start - drive_minutes(legs, origin, stop.place)
    if rest and begins is not None and leaves - rest.minutes + SLACK < begins < stop.start - SLACK:
        return leaves - rest.minutes
    return leaves


def is_loading(day: Day, stop: Stop) -> bool:
    """At a depot or a transfer point."""
    orders = (day.order.get(name) for name in stop.orders)
    return stop.action == "pickup" and (stop.transfer or not any(o and o.pickup for o in orders))


@dataclass(frozen=True)
class Progress:
    """How far one vehicle has got."""

    route: Route
    made: tuple[Stop, ...]  # done, or set off for
    ahead: tuple[Stop, ...]
    place: str  # where it is next free
    free: float  # and when
    homeward: bool  # it has left its last stop, and `place` is its end
    break_start: float | None  # if the break has begun

    def continued(self, stops: tuple[Stop, ...], break_start: float | None = None) -> Route:
        """The whole route, with these stops in place of those ahead."""
        made = (
            (*self.made, waypoint(self.place, self.free)) if self.homeward and stops else self.made
        )
        if made and stops and not made[-1].orders and _same_moment(made[-1], stops[0]):
            made = made[:-1]
        rested = break_start if self.break_start is None else self.break_start
        return replace(self.route, stops=made + stops, break_start=rested)


def _same_moment(one: Stop, other: Stop) -> bool:
    return one.place == other.place and abs(one.start - other.start) < SLACK


def progress(state: State, route: Route, legs: Legs, minute: float) -> Progress:
    day, stops = state.day, route.stops
    vehicle = day.vehicle[route.vehicle]
    count = min(len(stops), state.live.fixed.get(route_name(route.key), 0))
    while count < len(stops) and (
        stops[count].start < minute - INSTANT
        or set_off(vehicle, route, count, legs) < minute - INSTANT
    ):
        count += 1
    made, ahead = stops[:count], stops[count:]
    if made and made[-1].start >= minute and _may_change(state, made[-1]):
        made, ahead = (*made[:-1], waypoint(made[-1].place, made[-1].start)), stops[count - 1 :]
    place, free = (made[-1].place, stop_end(day, made[-1])) if made else (vehicle.start, 0.0)
    if vehicle.underway and not made:
        free = route.depart
    end = vehicle.end_place
    homeward = bool(made and not ahead and end and end != place and free < minute - INSTANT)
    left = free
    if homeward and end:
        place, free = end, free + drive_minutes(legs, place, end)
    begins = route.break_start
    if vehicle.rest and begins is not None and made and begins < max(minute, free) - INSTANT:
        on_the_way = homeward and begins >= left - SLACK
        free = max(free + on_the_way * vehicle.rest.minutes, begins + vehicle.rest.minutes)
    else:
        begins = None
    return Progress(route, made, ahead, place, free, homeward, begins)


def _may_change(state: State, stop: Stop) -> bool:
    """What is loaded can change until the vehicle gets there."""
    return is_loading(state.day, stop) and not any(n in state.live.pickups for n in stop.orders)


class Past:
    """Where every vehicle and parcel is at a minute."""

    def __init__(self, state: State, legs: Legs, minute: float) -> None:
        day, live, plan = state.day, state.live, state.plan or Plan()
        self.vehicles: dict[RouteKey, Progress] = {
            route.key: progress(state, _known(day, route), legs, minute)
            for route in plan.routes
            if route.vehicle in day.vehicle
        }
        self.aboard: dict[str, RouteKey] = {n: (v.id, 0) for v in day.vehicles for n in v.aboard}
        self.left_at: dict[str, Stop] = {}  # parcels that wait at a transfer point
        self.transferred: set[str] = set()
        self.delivered: set[str] = set()
        self._follow_parcels()
        self.won = [bid for bid in day.bids if bid.status == "accepted"]
        self.not_collected = {name for name, report in live.pickups.items() if not report.done}
        self.elsewhere = live.taxis_called.union(*(bid.orders for bid in self.won))

    def _follow_parcels(self) -> None:
        balance: Counter[tuple[str, RouteKey]] = Counter(self.aboard.items())
        for key, vehicle in self.vehicles.items():
            for stop in vehicle.made:
                for name in stop.orders:
                    balance[name, key] += 1 if stop.action == "pickup" else -1
                    if stop.action == "dropoff" and not stop.transfer:
                        self.delivered.add(name)
                    elif stop.action == "dropoff":
                        self.transferred.add(name)
                        latest = self.left_at.get(name, stop)
                        self.left_at[name] = stop if stop.start >= latest.start else latest
        self.aboard = {name: key for (name, key), count in balance.items() if count > 0}
        self.left_at = {
            name: stop
            for name, stop in self.left_at.items()
            if name not in self.aboard and name not in self.delivered
        }

    def collected(self, order: str) -> bool:
        """Whether a vehicle has, had or is about to have it."""
        return order in self.aboard or order in self.left_at or order in self.delivered

    def open(self, order: str) -> bool:
        """Whether anything about the order is still to be planned."""
        if order in self.aboard:
            return True
        return not (
            order in self.delivered or order in self.elsewhere or order in self.not_collected
        )


def _known(day: Day, route: Route) -> Route:
    """Without the orders that the day has lost."""
    if all(name in day.order for stop in route.stops for name in stop.orders):
        return route
    stops = (replace(s, orders=tuple(n for n in s.orders if n in day.order)) for s in route.stops)
    return replace(route, stops=tuple(stops))
