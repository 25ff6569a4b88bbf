"""Entering, withdrawing and deciding bids. Each rule gives its events, or raises BadInput."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from model.checker import bid_obstacle
from model.day import Bid, Day, Driver
from model.errors import BadInput
from model.events.base import Event
from model.events.desk import BidsDecided, Put, Removed
from model.plan import Carrier, Plan
from model.units import LARGEST, fits, total_load
from services.auction.ids import fresh_ids


def enter_bid(
    day: Day, driver: str, orders: Sequence[str], price: float, new_id: str = ""
) -> list[Event]:
    """A driver's price for some orders, in place of any earlier one of theirs.

    `driver` is an id or a name; a new one is added to the day. The bid is the last event's.
    """
    driver, orders = driver.strip(), tuple(dict.fromkeys(orders))
    if not 0 < len(driver) <= 200:
        raise BadInput("Driver: give a name of up to 200 letters.")
    if not 0 <= price <= LARGEST:
        raise BadInput("Price: give an amount of 0 or more.")
    if not orders:
        raise BadInput("A bid needs at least one order.")
    named = (known for known in day.drivers if known.name.casefold() == driver.casefold())
    bidder = day.driver.get(driver) or next(named, None) or Driver(driver)
    earlier = next(
        (b for b in day.bids if b.driver == bidder.id and set(b.orders) == set(orders)), None
    )
    if earlier and earlier.status == "accepted":
        raise BadInput("This driver's bid for these orders is already accepted.")
    bid_id = earlier.id if earlier else new_id or next(fresh_ids("bid-", day.bid))
    bid = Bid(bid_id, bidder.id, orders, price)
    if obstacle := bid_obstacle(day, bid):
        raise BadInput(f"This bid could not win: {obstacle}.")
    if not fits(total_load([day.order[name].load for name in orders]), bidder.capacity):
        raise BadInput(f"These orders are more than {_label(day, bid)} can carry.")
    return [Put(drivers=() if bidder.id in day.driver else (bidder,), bids=(bid,))]


def withdraw_bids(day: Day, names: Iterable[str]) -> list[Event]:
    bids = tuple(bid.id for bid in _bids(day, names))
    return [Removed(bids=bids)] if bids else []


def reject_bids(day: Day, names: Iterable[str]) -> list[Event]:
    bids = tuple(bid.id for bid in _bids(day, names) if bid.status != "rejected")
    return [BidsDecided(bids, "rejected")] if bids else []


def reopen_bids(day: Day, names: Iterable[str]) -> list[Event]:
    """Takes back an acceptance or a rejection."""
    bids = tuple(bid.id for bid in _bids(day, names) if bid.status != "open")
    return [BidsDecided(bids, "open")] if bids else []


def accept_bids(day: Day, names: Iterable[str]) -> list[Event]:
    """Accepts all of these bids, or none if one clashes."""
    awards, bids = Awards(day), [bid for bid in _bids(day, names) if bid.status != "accepted"]
    for bid in bids:
        if clash := awards.clash(bid):
            raise BadInput(f"The bid of {_label(day, bid)} cannot be accepted: {clash}.")
        awards.add(bid)
    return [BidsDecided(tuple(bid.id for bid in bids), "accepted")] if bids else []


def recommended(day: Day, plan: Plan | None) -> list[Bid]:
    """The plan's bids that are still open and can still be accepted."""
    awards, bids = Awards(day), []
    for name in plan.accepted_bids if plan else ():
        bid = day.bid.get(name)
        if bid and bid.status == "open" and not awards.clash(bid):
            awards.add(bid)
            bids.append(bid)
    return bids


class Awards:
    """The accepted bids, and whatever else another bid must not clash with."""

    def __init__(self, day: Day) -> None:
        self.day = day
        self.winners: set[str] = set()
        self.taken = {name: "is on a locked route" for r in day.locked for name in r.orders}
        self.taken |= {name: "is aboard a vehicle" for van in day.vehicles for name in van.aboard}
        for bid in day.bids:
            if bid.status == "accepted":
                self.add(bid)

    def add(self, bid: Bid) -> None:
        self.winners.add(bid.driver)
        self.taken |= dict.fromkeys(bid.orders, f"already goes with {_label(self.day, bid)}")

    def clash(self, bid: Bid) -> str | None:
        """Why a bid that is not yet accepted cannot be, if it cannot."""
        if bid.driver in self.winners:
            return "its driver has already won a bundle"
        for name in bid.orders:
            if name in self.taken:
                return f"order {name} {self.taken[name]}"
        return bid_obstacle(self.day, replace(bid, status="open"))


def _bids(day: Day, names: Iterable[str]) -> list[Bid]:
    try:
        return [day.bid[name] for name in dict.fromkeys(names)]
    except KeyError as error:
        raise BadInput(f"There is no bid {error.args[0]}; it may have been withdrawn.") from error


def _label(day: Day, bid: Bid) -> str:
    return day.carrier_label(Carrier("driver", bid.driver))
