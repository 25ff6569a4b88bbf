"""Chooses the bundles to offer, by a named strategy."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from model.day import Day
from model.errors import BadInput, Cancelled
from services.auction.arrays import Ints
from services.auction.market import Market, offerable
from services.planning.job import Settings
from services.travel.router import Router

BUNDLES_PER_ORDER = 3
DEFAULT_STRATEGY = "corridors"

# Each strategy's name, with its title and what it does.
STRATEGIES = {
    "corridors": ("Corridors", "Orders that lie in the same direction from the depot."),
    "clusters": ("Clusters", "Orders that lie close together."),
    "corridors-3d": (
        "Corridors in space and time",
        "Orders in the same direction that a driver would leave for within the same three hours.",
    ),
    "clusters-3d": (
        "Clusters in space and time",
        "Orders that lie close together and are wanted at about the same time.",
    ),
}


@dataclass(frozen=True)
class Offer:
    """What to choose bundles for, and how."""

    day: Day
    router: Router
    strategy: str = DEFAULT_STRATEGY
    count: int | None = None  # the most to offer; None: three for each order
    settings: Settings = field(default_factory=lambda: Settings(seconds=3))
    now: float = 0.0  # no driver leaves before this minute
    report: Callable[[float], None] = lambda fraction: None
    stop: threading.Event = field(default_factory=threading.Event)


def choose_bundles(offer: Offer) -> list[tuple[str, ...]]:
    """Distinct bundles, as order ids, each of which some driver could drive."""
    from services.auction.published import Bundler

    if offer.strategy not in STRATEGIES:
        raise BadInput(f"strategy: '{offer.strategy}' is none of {', '.join(STRATEGIES)}")
    if offer.count is not None and offer.count < 1:
        raise BadInput("count: give 1 or more")
    orders = offerable(offer.day)
    if not orders:
        return []
    count = offer.count or BUNDLES_PER_ORDER * len(orders)
    market = Market(offer.day, offer.router, orders, now=offer.now)
    bundler = Bundler(market, timed=offer.strategy.endswith("-3d"))
    groups = bundler.corridors() if offer.strategy.startswith("corridors") else bundler.clusters()
    return _first_distinct(market, groups, count, offer)


def _first_distinct(
    market: Market, groups: Iterable[Ints], count: int, offer: Offer
) -> list[tuple[str, ...]]:
    found: dict[tuple[str, ...], None] = {}
    for group in groups:
        if offer.stop.is_set():
            raise Cancelled
        found[market.names(group.tolist())] = None
        if len(found) == count:
            break
    return list(found)
