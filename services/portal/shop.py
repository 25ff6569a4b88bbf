"""A web shop posts orders, follows them and cancels them. It sees none but its own."""

import secrets
from typing import Annotated

from msgspec import Meta

from model.day import Day, Order, Place, Visit
from model.errors import BadInput
from model.events.live import OrderAdded, OrderCancelled
from model.events.portal import LinksIssued, OrderPosted
from model.units import ALWAYS, Amount, Id, Load, Record, Window
from services.live.facts import vetted
from services.portal import limits
from services.portal.acts import Act, Caller, Json, Line, Minute, Name, Note, Spot
from services.portal.customers import order_view
from services.portal.links import new_link
from services.portal.refusals import Conflict, NotFound


class Posting(Spot, frozen=True, kw_only=True):
    id: Name
    load: Load = (1,)
    window: Window = ALWAYS
    service: Minute = 0
    due: Amount | None = None
    name: Line = ""
    phone: Name = ""
    notes: Note = ""
    skills: Annotated[tuple[Id, ...], Meta(max_length=16)] = ()


class Cancellation(Record, frozen=True):
    order: Id


def post_order(caller: Caller, asked: Posting, address: str) -> Act:
    """`address` is the portal's own, for the customer's link."""
    state = caller.state
    if not asked.id.strip():
        raise BadInput("id: it must not be empty")
    if asked.id in state.day.order or asked.id in state.live.cancelled:
        raise Conflict(f"id: there is already an order '{asked.id}'")
    if len(state.portal.posted) >= limits.POSTED_ORDERS:
        raise Conflict(f"This day takes at most {limits.POSTED_ORDERS:,} posted orders.")
    place = _door(state.day, asked)
    order = Order(
        asked.id,
        asked.load,
        dropoff=(Visit(place.id, asked.window, asked.service),),
        due=asked.due,
        name=asked.name,
        phone=asked.phone,
        notes=asked.notes,
        skills=asked.skills,
    )
    link = new_link("customer", order.id)
    added = OrderAdded(caller.minute, order, () if asked.place else (place,))
    return Act(
        f"Web shop: {vetted(state, added)}",
        (added, OrderPosted(order.id), LinksIssued((link,))),
        {"order": order.id, "token": link.token, "link": link.url(address)},
    )


def posted_view(caller: Caller, name: str) -> Json:
    if name not in caller.state.portal.posted:
        raise NotFound("The web shop has posted no such order today.")
    return order_view(caller.state, name, caller.minute)


def cancel_order(caller: Caller, asked: Cancellation) -> Act:
    status = posted_view(caller, asked.order)["status"]
    if status in ("delivered", "cancelled"):
        raise Conflict(f"This order is {status} already.")
    event = OrderCancelled(caller.minute, asked.order)
    reply = {"order": asked.order, "status": "cancelled"}
    return Act(f"Web shop: {vetted(caller.state, event)}", (event,), reply)


def _door(day: Day, asked: Posting) -> Place:
    if asked.place is None:
        return asked.as_new_place(day, f"web-{secrets.token_hex(5)}")
    if day.travel.kind != "matrix":  # else the shop could read other customers' addresses
        raise BadInput("place: it is only for a day with a travel table")
    if asked.place not in day.place:
        raise BadInput(f"place: there is no place '{asked.place}'")
    return day.place[asked.place]
