"""A driver joins, bids and withdraws. They learn of no bid but their own."""

import secrets
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from model.checker import bid_obstacle
from model.day import Bid
from model.errors import BadInput
from model.events.desk import Put
from model.events.live import BidPlaced, BidWithdrawn
from model.events.portal import LinksIssued
from model.units import Id, Record, counted
from services.auction.bids import enter_bid
from services.portal import limits
from services.portal.acts import Act, Caller, Json, Name
from services.portal.links import new_link, waiting_drivers
from services.portal.offers import Board, bundle_key
from services.portal.refusals import Conflict, NotAllowed, NotFound, TooMany


class Joining(Record, frozen=True):
    name: Name
    phone: Name = ""


class Bidding(Record, frozen=True):
    bundle: Id
    price: Annotated[float, Meta(ge=0, le=1e7)]


class Withdrawal(Record, frozen=True):
    bundle: Id


def join(caller: Caller, asked: Joining) -> Act:
    name = " ".join(asked.name.split())
    if not name:
        raise BadInput("name: give your name")
    if len(waiting_drivers(caller.state)) >= limits.WAITING_DRIVERS:
        raise TooMany("Too many drivers are waiting to be admitted. Try again later.")
    link = new_link("driver", f"phone-{secrets.token_hex(5)}", 0, name, asked.phone.strip())
    event = LinksIssued((replace(link, status="waiting"),))
    return Act(f"{name} asks to join", (event,), {"token": link.token})


def standing(caller: Caller) -> str:
    """'waiting' to be admitted, 'bidding', 'won', or 'closed' to further work."""
    link, day = caller.link, caller.state.day
    if link.status == "waiting":
        return "waiting"
    if won_bid(caller):
        return "won"
    removed = link.name and link.subject not in day.driver
    closed = removed or link.subject in day.barred or link.subject in caller.state.live.gone
    return "closed" if closed else "bidding"


def won_bid(caller: Caller) -> Bid | None:
    """A plan only recommends: a bid has won once it is accepted."""
    return next((bid for bid in caller.bids if bid.status == "accepted"), None)


def bid_views(caller: Caller, board: Board) -> list[Json]:
    has_won = bool(won_bid(caller))

    def outcome(bid: Bid) -> str:
        if bid.status == "accepted":
            return "won"
        alive = board.free.issuperset(bid.orders) and not bid_obstacle(caller.state.day, bid)
        return "open" if alive and not has_won else "lost"

    return [
        {
            "bundle": bundle_key(bid.orders),
            "parcels": len(bid.orders),
            "price": bid.price,
            "status": outcome(bid),
        }
        for bid in caller.bids
    ]


def offers_view(caller: Caller, board: Board) -> Json:
    _require_bidding(caller)
    offers = board.open_to(caller.state.day, caller.link.subject)
    return {"version": board.version, "area_size": board.area_size, "offers": offers}


def place_bid(caller: Caller, asked: Bidding, board: Board) -> Act:
    _require_bidding(caller)
    day, driver, orders = caller.state.day, caller.link.subject, board.orders.get(asked.bundle)
    if orders is None or bid_obstacle(day, Bid(asked.bundle, driver, orders, 0)):
        raise NotFound("This bundle is no longer on offer.")
    earlier = _bid_on(caller, asked.bundle)
    if not earlier and len(caller.bids) >= limits.OPEN_BIDS:
        raise Conflict(f"You have {limits.OPEN_BIDS} bids already. Withdraw one first.")
    # An id of its own, which no bid from the desk can take while that bid is undone.
    name = earlier.id if earlier else f"bid-{secrets.token_hex(4)}"
    entered = enter_bid(day, driver, orders, round(asked.price, 2), name)[-1]
    assert isinstance(entered, Put)
    bid = replace(entered.bids[0], id=name, driver=driver)
    label = f"{caller.name} bids for {counted(len(orders), 'order')}"
    return Act(
        label, (BidPlaced(caller.minute, bid),), {"bundle": asked.bundle, "price": bid.price}
    )


def withdraw_bid(caller: Caller, asked: Withdrawal) -> Act:
    bid = _bid_on(caller, asked.bundle)
    if bid is None:
        raise NotFound("You have no bid on this bundle.")
    if bid.status == "accepted":
        raise Conflict("This bid has won. If you cannot drive it, call the shop.")
    label = f"{caller.name} withdraws a bid"
    return Act(label, (BidWithdrawn(caller.minute, bid.id),), {"bundle": asked.bundle})


def _require_bidding(caller: Caller) -> None:
    reasons = {
        "waiting": "The shop has not admitted you yet.",
        "won": "You have won a bundle already.",
        "closed": "The shop has no more work for you today.",
    }
    if reason := reasons.get(standing(caller)):
        raise NotAllowed(reason)


def _bid_on(caller: Caller, bundle: str) -> Bid | None:
    return next((bid for bid in caller.bids if bundle_key(bid.orders) == bundle), None)
