"""The bundles on offer and the bids on each, with what they save."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from msgspec import Struct

from model.day import Bid, Day
from model.plan import Carrier, Plan

ACCEPTED, RECOMMENDED, OPEN, REJECTED = "Accepted", "Recommended", "Open", "Rejected"
STANDINGS = {
    standing: rank for rank, standing in enumerate((ACCEPTED, RECOMMENDED, OPEN, REJECTED))
}


class BidLine(Struct, gc=False):
    id: str
    bid: Bid
    driver: str
    bundle: str  # empty when its orders are not on offer as a bundle
    saving: float | None  # against the vans; infinite when nothing else can take the orders
    standing: str
    words: str  # for searching


class BundleLine(Struct):
    id: str
    orders: tuple[str, ...]
    worth: float | None
    bids: list[BidLine]  # the most promising first
    lowest: float | None
    standing: str


@dataclass(frozen=True)
class BidBook:
    bundles: list[BundleLine] = field(default_factory=list)
    bids: list[BidLine] = field(default_factory=list)
    simulated: int = 0


def bid_book(
    day: Day, plan: Plan | None, worth_of: Callable[[Collection[str]], float] | None
) -> BidBook:
    """Winners come first, then whatever saves most."""
    offered = {frozenset(bundle.orders): bundle.id for bundle in day.bundles}
    winners = set(plan.accepted_bids if plan else ())
    names = {
        name: day.carrier_label(Carrier("driver", name)) for name in {b.driver for b in day.bids}
    }
    ranked: dict[str, list[BidLine]] = {standing: [] for standing in STANDINGS}
    for bid in day.bids:
        standing = RECOMMENDED if bid.status == "open" and bid.id in winners else bid.status.title()
        bundle, driver = offered.get(frozenset(bid.orders), ""), names[bid.driver]
        saving = worth_of(bid.orders) - bid.price if worth_of else None
        words = " ".join((driver, bundle, standing, "simulated" * bid.simulated, *bid.orders))
        ranked[standing].append(BidLine(bid.id, bid, driver, bundle, saving, standing, words))
    lines = [line for group in ranked.values() for line in sorted(group, key=_promise)]
    on: dict[str, list[BidLine]] = defaultdict(list)
    for line in lines:
        on[line.bundle].append(line)
    bundles = [
        _bundle_line(bundle.id, bundle.orders, worth_of and worth_of(bundle.orders), on[bundle.id])
        for bundle in day.bundles
    ]
    bundles.sort(key=lambda line: (STANDINGS[line.standing], not line.bids))
    return BidBook(bundles, lines, sum(bid.simulated for bid in day.bids))


def _promise(line: BidLine) -> float:
    return line.bid.price if line.saving is None else -line.saving


def _bundle_line(
    name: str, orders: tuple[str, ...], worth: float | None, bids: list[BidLine]
) -> BundleLine:
    standing = [line for line in bids if line.standing != REJECTED]
    lowest = min((line.bid.price for line in standing), default=None)
    return BundleLine(name, orders, worth, bids, lowest, standing[0].standing if standing else OPEN)
