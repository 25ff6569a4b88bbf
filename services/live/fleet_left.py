"""The vehicles as they are at a minute, each with what is left of its shift and its limits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from model.day import Break, Day, Vehicle
from model.legs import Legs
from model.live_state import route_name
from model.plan import Route, RouteKey
from model.route_rules import RouteCheck
from model.state import State
from model.units import Window, bounds
from services.live.past import Past, Progress


@dataclass(frozen=True)
class StandIn:
    """A vehicle of the day that is left, and the real ones that its units stand for."""

    vehicle: Vehicle
    real: tuple[RouteKey, ...]
    out: Progress | None = None
    idle_break: float | None = None  # when it rested while it stood, should it be sent on


def stand_ins(state: State, past: Past, legs: Legs, minute: float) -> Iterator[StandIn]:
    """One for each vehicle that is out or held up, and one for each kind that waits to start."""
    live = state.live
    loads: dict[RouteKey, list[str]] = {}
    for name, key in past.aboard.items():
        loads.setdefault(key, []).append(name)
    for vehicle in state.day.vehicles:
        waiting = []
        for key in ((vehicle.id, unit) for unit in range(vehicle.count)):
            if key in live.broken:
                continue
            out = past.vehicles.get(key)
            ready = max(minute, live.ready.get(route_name(key), 0.0)) if live.ready else minute
            if out and out.made:
                aboard = tuple(loads.get(key, ()))
                if not _finished(vehicle, out, ready, bool(aboard), vehicle.id in live.gone):
                    yield _out(state.day, vehicle, out, aboard, legs, ready)
            elif ready > minute and vehicle.count > 1:
                yield from _waiting(replace(vehicle, id=route_name(key)), [key], ready)
            else:
                waiting.append((key, ready))
        if waiting and (vehicle.id not in live.gone or vehicle.aboard):
            yield from _waiting(vehicle, [key for key, _ in waiting], waiting[0][1])


def _waiting(vehicle: Vehicle, keys: list[RouteKey], ready: float) -> Iterator[StandIn]:
    opens, closes = bounds(vehicle.shift)
    if ready <= closes or vehicle.aboard:
        shift = _shift(max(opens, ready), closes)
        yield StandIn(replace(vehicle, count=len(keys), shift=shift), tuple(keys))


def _finished(vehicle: Vehicle, out: Progress, ready: float, loaded: bool, gone: bool) -> bool:
    if loaded:
        return False
    gone_home = vehicle.kind == "crowd" and out.homeward
    return gone or gone_home or max(out.free, ready) > bounds(vehicle.shift)[1]


def _out(
    day: Day, vehicle: Vehicle, out: Progress, aboard: tuple[str, ...], legs: Legs, ready: float
) -> StandIn:
    so_far = RouteCheck(day, replace(out.route, stops=out.made), legs).figures
    end, opens = vehicle.end_place, max(out.free, ready)
    way_home = 0.0 if out.homeward or not end else _distance(legs, out.place, end)
    limits = [] if vehicle.max_distance is None else [vehicle.max_distance]
    if vehicle.max_detour is not None:
        limits.append(vehicle.max_detour + (_distance(legs, vehicle.start, end) if end else 0.0))
    closes = bounds(vehicle.shift)[1]
    if vehicle.max_minutes is not None:
        closes = min(closes, out.route.depart + vehicle.max_minutes)
    carried = {name for stop in out.made for name in stop.orders}.union(vehicle.aboard)
    most = vehicle.max_orders
    rest, idle_break, opens = _break_left(vehicle, out, opens)
    left = replace(
        vehicle,
        id=route_name(out.route.key),
        count=1,
        start=out.place,
        end=end,
        shift=_shift(opens, closes),
        depots=tuple(depot.id for depot in day.loading_depots(vehicle)),
        max_trips=max(0, vehicle.max_trips - so_far.trips),
        fixed_cost=0,
        own_trip_credit=0,
        max_orders=None if most is None else max(0, most - len(carried)) + len(aboard),
        max_detour=None,
        max_distance=max(0.0, min(limits) - so_far.distance + way_home) if limits else None,
        max_minutes=None,
        rest=rest,
        underway=True,
        aboard=aboard,
    )
    return StandIn(left, (out.route.key,), out, idle_break)


def _break_left(
    vehicle: Vehicle, out: Progress, opens: float
) -> tuple[Break | None, float | None, float]:
    """The break still owed; or when it was taken while standing; and when the vehicle is free."""
    rest = vehicle.rest
    if rest is None or out.break_start is not None or not rest.owed(out.route.depart, math.inf):
        return None, None, opens
    begins = max(out.free, rest.window[0])
    if begins + rest.minutes <= opens or opens > rest.window[1]:
        return None, begins, max(opens, begins + rest.minutes)
    return replace(rest, window=(max(opens, rest.window[0]), rest.window[1])), None, opens


def stretched(day: Day, route: Route, legs: Legs) -> Vehicle:
    """The route's vehicle, with limits no tighter than it needs to finish what it has begun."""
    vehicle, needs = day.vehicle[route.vehicle], RouteCheck(day, route, legs).figures
    opens, closes = bounds(vehicle.shift)
    farthest = vehicle.max_distance
    return replace(
        vehicle,
        shift=_shift(opens, max(closes, needs.finish)),
        max_distance=None if farthest is None else max(farthest, needs.distance),
    )


def _shift(opens: float, closes: float) -> Window:
    return opens, None if math.isinf(closes) else max(opens, closes)


def _distance(legs: Legs, origin: str, target: str) -> float:
    distance = legs.leg(origin, target)[0]
    return 0.0 if math.isinf(distance) else distance
