"""Pins, locks and bans: what the dispatcher lays down for the planner."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from msgspec.structs import replace

from model.day import Day
from model.errors import BadInput
from model.events.base import Event, fold
from model.events.desk import Put, TermsChanged
from model.plan import Carrier, Plan, RouteKey
from model.state import State
from model.units import counted
from services.editing.board import partners


@dataclass(frozen=True)
class Edit:
    """One undoable step."""

    label: str
    events: tuple[Event, ...]


def named(names: Sequence[str]) -> str:
    return f"order {names[0]}" if len(names) == 1 else counted(len(names), "order")


def worker_label(day: Day, name: str) -> str:
    """Bans name a vehicle or a driver by id alone, so a ban holds for every copy of a vehicle."""
    if vehicle := day.vehicle.get(name):
        return (vehicle.name or name) + f" (all {vehicle.count})" * (vehicle.count > 1)
    return day.carrier_label(Carrier("driver", name))


def pin(day: Day, carriers: dict[str, Carrier]) -> Edit:
    """Ties each order to a carrier. Its place in the route stays free."""
    orders = tuple(replace(day.order[name], pin=carrier) for name, carrier in carriers.items())
    chosen = set(carriers.values())
    whom = day.carrier_label(chosen.pop()) if len(chosen) == 1 else "their carriers"
    return Edit(f"Pin {named([*carriers])} to {whom}", (Put(orders=orders),))


def unpin(day: Day, names: Sequence[str]) -> Edit:
    orders = tuple(replace(day.order[name], pin=None) for name in names)
    return Edit(f"Unpin {named(names)}", (Put(orders=orders),))


def forbid(day: Day, names: Sequence[str], worker: str) -> Edit:
    orders = (day.order[name] for name in names)
    changed = (replace(o, forbidden=_with(o.forbidden, worker)) for o in orders)
    label = f"Forbid {worker_label(day, worker)} to take {named(names)}"
    return Edit(label, (Put(orders=tuple(changed)),))


def allow(day: Day, names: Sequence[str], worker: str) -> Edit:
    orders = (day.order[name] for name in names)
    changed = (replace(o, forbidden=_less(o.forbidden, worker)) for o in orders)
    label = f"Allow {worker_label(day, worker)} to take {named(names)}"
    return Edit(label, (Put(orders=tuple(changed)),))


def bar(day: Day, worker: str) -> Edit:
    label = f"Forbid {worker_label(day, worker)} all work today"
    return Edit(label, (TermsChanged(barred=_with(day.barred, worker)),))


def unbar(day: Day, worker: str) -> Edit:
    label = f"Allow {worker_label(day, worker)} to work today"
    return Edit(label, (TermsChanged(barred=_less(day.barred, worker)),))


def lock(day: Day, plan: Plan, keys: Sequence[RouteKey]) -> Edit:
    """Routes that hand parcels to each other are locked together."""
    routes = {route.key: route for route in plan.routes if route.stops}
    group = partners(routes, keys)
    if not group:
        raise BadInput("There is no route to lock: that vehicle has no stops.")
    kept = (route for route in day.locked if route.key not in group)
    locked = (*kept, *(routes[key] for key in group))
    return Edit(f"Lock {_routes_named(day, group)}", (TermsChanged(locked=locked),))


def unlock(day: Day, keys: Sequence[RouteKey]) -> Edit:
    group = partners({route.key: route for route in day.locked}, keys)
    locked = tuple(route for route in day.locked if route.key not in group)
    return Edit(f"Unlock {_routes_named(day, group)}", (TermsChanged(locked=locked),))


def _routes_named(day: Day, keys: Sequence[RouteKey]) -> str:
    labels = [day.carrier_label(Carrier("vehicle", *key)) for key in keys]
    if len(labels) > 3:
        return counted(len(labels), "route")
    return f"the route{'s' * (len(labels) > 1)} of {' and '.join(labels)}"


def _with(names: tuple[str, ...], name: str) -> tuple[str, ...]:
    return (*_less(names, name), name)


def _less(names: tuple[str, ...], name: str) -> tuple[str, ...]:
    return tuple(other for other in names if other != name)


@dataclass(frozen=True)
class Control:
    """A pin, lock or ban that stands, and the way to lift it."""

    kind: Literal["pin", "lock", "forbid"]
    text: str
    orders: tuple[str, ...]
    lift: Callable[[Day], Edit]


def standing(day: Day) -> list[Control]:
    found = []
    for route in day.locked:
        text = f"Locked: {_routes_named(day, [route.key])}"
        found.append(Control("lock", text, (*route.orders,), partial(unlock, keys=[route.key])))
    for worker in day.barred:
        text = f"Forbidden all work today: {worker_label(day, worker)}"
        found.append(Control("forbid", text, (), partial(unbar, worker=worker)))
    for order in day.orders:
        name = (order.id,)
        if order.pin:
            text = f"Order {order.id} is pinned to {day.carrier_label(order.pin)}"
            found.append(Control("pin", text, name, partial(unpin, names=name)))
        for worker in order.forbidden:
            text = f"Order {order.id} is forbidden to {worker_label(day, worker)}"
            found.append(Control("forbid", text, name, partial(allow, names=name, worker=worker)))
    return found


def lift(day: Day, chosen: Sequence[Control]) -> Edit:
    edits = []
    for control in chosen:
        edits.append(control.lift(day))
        day = fold(edits[-1].events, State(day)).day
    label = edits[0].label if len(edits) == 1 else f"Lift {len(edits)} pins, locks or bans"
    return Edit(label, tuple(event for edit in edits for event in edit.events))
