"""Changes to the day that would cure the rules a placement breaks, and how much each asks."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from msgspec.structs import replace

from model.day import Day, Order, Vehicle, Visit
from model.events.base import Event
from model.events.desk import Put
from model.plan import Carrier, Route, RouteKey, Stop
from model.route_rules import visit_made
from model.state import State
from model.units import SLACK, Window, bounds, counted, total_load
from model.verdict import Violation
from services.editing import controls
from services.editing.insertion import Placement
from services.wording import Wording

# What a change asks of the dispatcher, in minutes of a broken time limit that would be as bad.
TOUCH = 5.0  # any change at all
UNDO_OWN_RULE = 15.0
ONE_MORE = 45.0  # a trip, an order or a depot
FULL_LOAD = 240.0
REFIT = 120.0  # a skill, or doing without the break
ANOTHER_VEHICLE = 300.0


@dataclass(frozen=True)
class Change:
    text: str
    effort: float
    event: Callable[[Day], Event]  # made from the day that it is applied to


def applied(day: Day, changes: Sequence[Change]) -> tuple[Day, tuple[Event, ...]]:
    events = []
    for change in changes:
        events.append(change.event(day))
        day = events[-1].apply(State(day)).day
    return day, tuple(events)


def another_vehicle(vehicle: Vehicle) -> Change:
    text = f"add another vehicle like {vehicle.name or vehicle.id}"
    return Change(text, ANOTHER_VEHICLE, _refit(vehicle.id, "count", lambda count: count + 1))


def _refit(name: str, field: str, new: Callable[[Any], Any]) -> Callable[[Day], Event]:
    def event(day: Day) -> Event:
        vehicle = day.vehicle[name]
        return Put(vehicles=(replace(vehicle, **{field: new(getattr(vehicle, field))}),))

    return event


def _up(size: float, step: float = 1.0) -> float:
    return round(math.ceil((size - SLACK / 2) / step) * step, 6)


class Mender:
    """Placements are on `left`, what is left of the day. Changes are to the `day` itself."""

    def __init__(
        self, day: Day, left: Day, name: str, real: Callable[[RouteKey], RouteKey], words: Wording
    ) -> None:
        self.day, self.left, self.real, self.words = day, left, real, words
        self.order = day.order[name]

    def cures(self, placement: Placement) -> Iterator[list[Change]]:
        """Ways that should make this placement legal. None is sure until it has been tried."""
        faults = [v for v in placement.broken if v.rule not in ("pin", "forbidden", "skills")]
        cures = [self._cure(fault, placement) for fault in faults]
        if any(cure is None for cure in cures):
            return
        key = self.real(placement.routes[0].key)
        vehicle, permissions = self.day.vehicle[key[0]], [*self._permissions(key)]
        yield [*permissions, *filter(None, cures)]
        late = _up(max((v.size for v in faults if v.rule == "window"), default=0))
        opens = bounds(vehicle.shift)[0]
        if 0 < late <= opens and not vehicle.underway:
            text = f"start {vehicle.label(key[1])} {self.words.duration(late)} earlier"
            earlier = _refit(vehicle.id, "shift", lambda old: (opens - late, old[1]))
            start = Change(f"{text}, at {self.words.clock(opens - late)}", TOUCH + late, earlier)
            others = (cure for v, cure in zip(faults, cures, strict=True) if v.rule != "window")
            yield [*permissions, *filter(None, others), start]

    def _permissions(self, key: RouteKey) -> Iterator[Change]:
        vehicle = self.day.vehicle[key[0]]
        name, worker, label = self.order.id, vehicle.id, vehicle.label(key[1])

        def lifting(text: str, edit: Callable[[Day], controls.Edit]) -> Change:
            return Change(text, UNDO_OWN_RULE, lambda day: edit(day).events[0])

        if self.order.pin not in (None, Carrier("vehicle", *key)):
            yield lifting(f"unpin order {name}", lambda day: controls.unpin(day, [name]))
        if worker in self.order.forbidden:
            text = f"allow {label} to take order {name}"
            yield lifting(text, lambda day: controls.allow(day, [name], worker))
        if worker in self.day.barred:
            yield lifting(f"allow {label} to work today", lambda day: controls.unbar(day, worker))
        if any(route.key == key for route in self.day.locked):
            text = f"unlock the route of {label}"
            yield lifting(text, lambda day: controls.unlock(day, [key]))
        if lacking := sorted(set(self.order.skills) - set(vehicle.skills)):
            equip = _refit(worker, "skills", lambda old: (*old, *lacking))
            yield Change(f"give {label} {', '.join(lacking)}", REFIT * len(lacking), equip)

    def _cure(self, fault: Violation, placement: Placement) -> Change | None:
        route = next(route for route in placement.routes if route.key == fault.route)
        name, unit = self.real(route.key)
        vehicle, words = self.day.vehicle[name], self.words
        whole, tenths = _up(fault.size), _up(fault.size, 0.1)
        time, way = words.duration(whole), words.distance(tenths)

        def let(do: str, effort: float, field: str, new: Callable[[Any], Any]) -> Change:
            text = f"let {vehicle.label(unit)} {do}"
            return Change(text, TOUCH + effort, _refit(vehicle.id, field, new))

        match fault.rule:
            case "window" if fault.order:
                return self._wider_window(self.day.order[fault.order], route, whole)
            case "shift" if vehicle.shift[1] is not None:
                until = bounds(vehicle.shift)[1] + whole
                do = f"work {time} longer, until {words.clock(until)}"
                return let(do, whole, "shift", lambda old: (old[0], (old[1] or 0) + whole))
            case "duration":
                return let(f"stay out {time} longer", whole, "max_minutes", lambda n: n + whole)
            case "distance" | "detour" if getattr(vehicle, f"max_{fault.rule}") is not None:
                effort = tenths / self.day.travel.pace
                do = f"drive {way} further" if fault.rule == "distance" else f"detour {way} more"
                return let(do, effort, f"max_{fault.rule}", lambda km: km + tenths)
            case "trips" | "orders":
                do = f"take {counted(int(whole), 'more ' + fault.rule[:-1])}"
                return let(do, ONE_MORE * whole, f"max_{fault.rule}", lambda n: n + int(whole))
            case "break":
                return let("do without its break", REFIT, "rest", lambda _: None)
            case "depot":
                depots = self.day.loading_depots(vehicle) + self.day.stocking_depots(self.order)
                names = tuple(dict.fromkeys(depot.id for depot in depots))
                do = f"use the depots that stock order {self.order.id}"
                return let(do, ONE_MORE, "depots", lambda _: names)
            case "capacity":
                old, new = vehicle.capacity, self._capacity_needed(route)
                share = max((b - a) / b for a, b in zip(old, new, strict=True) if b)
                do = f"carry {words.load(new)} in place of {words.load(old)}"
                return let(do, FULL_LOAD * share, "capacity", lambda _: new)
        return None

    def _wider_window(self, order: Order, route: Route, minutes: float) -> Change | None:
        def overrun(stop: Stop) -> float:
            visit = visit_made(order, stop)
            return stop.start - bounds(visit.window)[1] if visit else -math.inf

        stop = max((stop for stop in route.stops if order.id in stop.orders), key=overrun)
        visit = visit_made(order, stop)
        if visit is None:
            return None
        window: Window = visit.window[0], bounds(visit.window)[1] + minutes

        def event(day: Day) -> Event:
            old = day.order[order.id]
            visits: tuple[Visit, ...] = getattr(old, stop.action)
            wider = tuple(replace(v, window=window) if v == visit else v for v in visits)
            return Put(orders=(replace(old, **{stop.action: wider}),))

        text = f"keep the window of order {order.id} open {self.words.duration(minutes)} longer"
        # Troubling another customer is worse than asking this one.
        effort = (TOUCH + minutes) * (1 if order.id == self.order.id else 2)
        return Change(f"{text}, until {self.words.clock(window[1])}", effort, event)

    def _capacity_needed(self, route: Route) -> tuple[float, ...]:
        vehicle = self.left.vehicle[route.vehicle]
        aboard, needed = set(vehicle.aboard), vehicle.capacity
        for stop in route.stops:
            aboard ^= set(stop.orders)
            load = total_load([self.day.order[name].load for name in aboard]) + (0.0,) * len(needed)
            needed = tuple(map(max, needed, (round(part, 6) for part in load)))
        return needed
