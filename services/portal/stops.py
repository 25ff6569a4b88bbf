"""The stops of a van, or of a driver who has won, and what they report from each."""

from itertools import groupby
from typing import Annotated, Literal
from urllib.parse import urlencode

from msgspec import Meta

from model.day import Place
from model.events.live import StopDone, StopFailed
from model.live_state import Action, Live
from model.plan import Carrier, Stop
from model.route_rules import visit_made
from model.state import State
from model.units import ALWAYS, Id, Record, counted
from services.exporting.runs import Call, task_of, untimed_calls, where
from services.portal.acts import Act, Caller, Json, Note
from services.portal.bidding import won_bid
from services.portal.refusals import Conflict, NotFound


class Reporting(Record, frozen=True):
    orders: Annotated[tuple[Id, ...], Meta(min_length=1)]
    outcome: Literal["done", "failed"]
    action: Action = "dropoff"
    note: Note = ""


def stop_views(caller: Caller) -> list[Json]:
    by_stop = groupby(_calls(caller), key=lambda call: call.stop)
    return [_stop_view(caller.state, list(calls)) for _, calls in by_stop]


def report(caller: Caller, asked: Reporting) -> Act:
    live, done = caller.state.live, asked.outcome == "done"
    own = {c.order.id: c for c in _calls(caller) if _action(c) == asked.action and _ours(c)}
    fresh = []
    for name in dict.fromkeys(asked.orders):
        if name not in own:
            raise NotFound(f"Order {name} is not on your route.")
        status = _status(live, own[name])
        if status == "open":
            fresh.append(name)
        elif status != asked.outcome:
            raise Conflict(f"Order {name} is marked '{status}'. Call the shop to change that.")
    kind = StopDone if done else StopFailed
    events = tuple(kind(caller.minute, name, asked.action, asked.note.strip()) for name in fresh)
    what = f"order {asked.orders[0]}" if len(asked.orders) == 1 else counted(len(fresh), "order")
    verb = "failed" if not done else "picked up" if asked.action == "pickup" else "delivered"
    reply = {"orders": asked.orders, "outcome": asked.outcome}
    return Act(f"{caller.name}: {what} {verb}", events, reply)


def _calls(caller: Caller) -> list[Call]:
    link, state = caller.link, caller.state
    if link.role == "driver":
        won = won_bid(caller)
        names = tuple(name for name in won.orders if name in state.day.order) if won else ()
        # On a running day, the winner's trip has been put in order and timed.
        trips = (
            e.stops for e in state.live.errands if e.carrier == Carrier("driver", link.subject)
        )
        timed = [call for call in _timed_calls(state, next(trips, ())) if call.order.id in names]
        whole = {call.order.id for call in timed} == set(names)
        return timed if whole else list(untimed_calls(state.day, names))
    routes = state.plan.routes if state.plan else ()
    route = next((route for route in routes if route.key == (link.subject, link.unit)), None)
    return _timed_calls(state, route.stops) if route else []


def _timed_calls(state: State, stops: tuple[Stop, ...]) -> list[Call]:
    """The plan may be older than the day, so what the day has lost is passed over."""
    day, calls = state.day, []
    for number, stop in enumerate(stops, 1):
        for order in filter(None, map(day.order.get, stop.orders)):
            visit, task = visit_made(order, stop), task_of(order, stop)
            if task == "deliver" and order.id in state.live.returning:
                task = "hand in"
            if place := day.place.get(stop.place):
                window = visit.window if visit else ALWAYS
                calls.append(Call(number, task, order, place, window, start=stop.start))
    return calls


def _action(call: Call) -> Action:
    return "pickup" if call.takes_aboard else "dropoff"


def _ours(call: Call) -> bool:
    """An order's pickup and dropoff are reported by whoever makes them, never at a transfer."""
    return call.task not in ("hand over", "take over")


def _status(live: Live, call: Call) -> str:
    name = call.order.id
    if not _ours(call):
        return "transfer"
    if call.task == "hand in" and name in live.returning:
        return "returning"
    if said := live.report(name, _action(call)):
        return "done" if said.done else "failed"
    if (loading := live.report(name, "pickup")) and not loading.done:
        return "failed"
    return "cancelled" if name in live.cancelled else "open"


def _stop_view(state: State, calls: list[Call]) -> Json:
    first = calls[0]
    return {
        "task": first.task,
        "action": _action(first),
        "address": where(state.day, first.place),
        "lat": first.place.lat,
        "lon": first.place.lon,
        "navigate": _navigation(first.place),
        "start": first.start,
        "orders": [_order_view(state.live, call) for call in calls],
    }


def _order_view(live: Live, call: Call) -> Json:
    order, said = call.order, live.report(call.order.id, _action(call))
    view = {"id": order.id, "load": order.load, "status": _status(live, call)}
    if call.at_door:
        view |= {"name": order.name, "phone": order.phone, "notes": order.notes}
    return view | {"window": call.window, "note": said.note if said else ""}


def _navigation(place: Place) -> str | None:
    """One link a stop: phones drop the waypoints of a longer route."""
    target = place.address if place.lat is None else f"{place.lat:.6f},{place.lon:.6f}"
    query = urlencode({"api": 1, "destination": target})
    return f"https://www.google.com/maps/dir/?{query}" if target else None
