"""A customer follows one order, and says where their car is parked."""

import secrets

from msgspec import field
from msgspec.structs import replace

from model.day import Day, Order, Place, Visit
from model.errors import BadInput
from model.events.live import Announced
from model.live_state import Errand
from model.order_status import order_statuses
from model.plan import Route, Stop
from model.state import State
from services.exporting.runs import where
from services.live.facts import vetted
from services.portal import limits
from services.portal.acts import Act, Caller, Json, Minute, Spot
from services.portal.refusals import Conflict
from services.travel.direct import EarthRouter

FARTHEST_KM = 200  # from the order's own door; beyond it, the position is surely a slip
_UNDER_WAY = ("unplanned", "waiting", "on its way")


class Announcement(Spot, frozen=True, kw_only=True):
    until: Minute
    since: Minute | None = field(default=None, name="from")


def order_view(state: State, name: str, minute: float) -> Json:
    day, status = state.day, _status(state, name, minute)
    order, said = day.order.get(name), state.live.report(name)
    coming = status in _UNDER_WAY
    planned = _door_stop(state, order) if order and coming else None
    visits = order.dropoff if order and name not in state.live.returning else ()
    return {
        "order": name,
        "status": status,
        "expected": planned.start if planned else None,
        "reported": said.at if said else None,
        "can_announce": coming and bool(visits),
        "places": [
            {
                "place": visit.place,
                "address": where(day, day.place[visit.place]),
                "window": visit.window,
                "planned": bool(planned and planned.place == visit.place),
            }
            for visit in visits
            if visit.place in day.place
        ],
    }


def announce(caller: Caller, asked: Announcement) -> Act:
    state, name = caller.state, caller.link.subject
    order = state.day.order.get(name)
    if not (order and order.dropoff and _status(state, name, caller.minute) in _UNDER_WAY):
        raise Conflict("This order can no longer be sent elsewhere.")
    if len(order.dropoff) >= limits.ANNOUNCEMENTS:
        raise Conflict("This order has as many places as it can take. Call the shop.")
    since = max(asked.since or 0, caller.minute)
    if asked.until <= since:
        raise BadInput("until: give a time that is still to come, and after `from`")
    place = _parking_place(state.day, order, asked)
    visit = Visit(place.id, (since, asked.until), order.dropoff[0].service)
    event = Announced(caller.minute, name, visit, () if asked.place else (place,))
    reply = {"order": name, "place": place.id, "window": visit.window}
    return Act(vetted(state, event), (event,), reply)


def _door_stop(state: State, order: Order) -> Stop | None:
    """The planned call at the customer's, by a van, a winning driver or a taxi."""
    action = "dropoff" if order.dropoff else "pickup"
    ways: list[Route | Errand] = [*(state.plan.routes if state.plan else ()), *state.live.errands]
    stops = (stop for way in ways for stop in way.stops if order.id in stop.orders)
    return next((s for s in stops if s.action == action and not s.transfer), None)


def _status(state: State, name: str, minute: float) -> str:
    """A customer is told 'delivered' only when somebody has said so."""
    status = order_statuses(state, minute).get(name, "cancelled")
    return "on its way" if status == "presumed" else status


def _parking_place(day: Day, order: Order, asked: Announcement) -> Place:
    if asked.place:
        if all(visit.place != asked.place for visit in order.dropoff):
            raise BadInput("place: it is not one of this order's places")
        return day.place[asked.place]
    place = asked.as_new_place(day, f"car-{secrets.token_hex(4)}")
    if place.lat is None and place.x is None:
        raise BadInput("That address was not found. Check it, or give coordinates from a map.")
    if place.lat is not None and day.located(order.door.place):
        pair = replace(day, places=(day.place[order.door.place], place))
        if EarthRouter(pair).leg(order.door.place, place.id)[0] > FARTHEST_KM:
            raise BadInput(f"That is over {FARTHEST_KM} km from your address. Check the position.")
    return place
