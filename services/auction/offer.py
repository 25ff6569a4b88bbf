"""What every way of choosing bundles is given."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from model.day import Day
from model.errors import BadInput
from services.auction.arrays import Floats
from services.planning.job import Settings
from services.travel.router import Router

BUNDLES_PER_ORDER = 3
DEFAULT_STRATEGY = "winners"
DEFAULT_SECONDS = 1.5

# Each strategy's name, with its title and what it offers.
STRATEGIES = {
    "winners": (
        "Likely winners",
        "The bundles that win most often when the day is planned against imagined crowds.",
    ),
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
    day: Day
    router: Router
    strategy: str = DEFAULT_STRATEGY
    count: int | None = None  # the most to offer; None: three for each order
    # The budget of "winners", for which an iteration is one imagined crowd.
    settings: Settings = field(default_factory=lambda: Settings(DEFAULT_SECONDS))
    now: float = 0.0  # no driver leaves before this minute
    # Where drivers went before, as points on the day's map.
    destinations: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    report: Callable[[float], None] = lambda fraction: None
    stop: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        if self.strategy not in STRATEGIES:
            raise BadInput(f"strategy: '{self.strategy}' is none of {', '.join(STRATEGIES)}")
        if self.count is not None and self.count < 1:
            raise BadInput("count: give 1 or more")


def thinking_time(day: Day) -> Settings:
    """A budget that keeps the wait short on small days, and gives large ones what they need."""
    return Settings(min(15.0, max(DEFAULT_SECONDS, len(day.orders) / 60 - 2)))
