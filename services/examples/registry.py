"""The list behind File > Examples and `wayside example`."""

from collections.abc import Callable
from dataclasses import dataclass

from model.day import Day
from services.examples import crowd, fleet
from services.examples.demo import demo_day


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    summary: str
    build: Callable[[], Day]


_ROWS = (
    (
        "demo",
        "A town's store",
        "Offer bundles, let 40 drivers bid, and see what they save.",
        demo_day,
    ),
    (
        "crowd",
        "Crowd drivers that we route",
        "Paid by detour, per order or per block, on their way home.",
        crowd.routed_crowd,
    ),
    (
        "platform",
        "A mixed platform",
        "Three stores with unlike stock, soft deadlines and paid outside jobs.",
        crowd.platform,
    ),
    (
        "transfers",
        "Transfers",
        "Two short-range vans swap parcels in the middle of town.",
        crowd.transfers,
    ),
    (
        "roaming",
        "Roaming deliveries",
        "Each parcel goes to a parked car, at home or at work.",
        crowd.roaming,
    ),
    ("traffic", "Uncertain traffic", "Tight windows and random delays.", crowd.traffic),
    (
        "returns",
        "Returns",
        "A van that leaves full collects returns as room comes free.",
        fleet.returns,
    ),
    ("trips", "Several trips", "One small van reloads at the store.", fleet.trips),
    ("skills", "Skills", "Chilled boxes need the fridge, and sofas two people.", fleet.skills),
    ("breaks", "A driver's break", "Lunch fits between the windows.", fleet.breaks),
    ("parking", "Parking once a door", "Forty orders in eight blocks of flats.", fleet.parking),
    (
        "range",
        "Longest route",
        "Electric vans, each good for 32 km and three hours.",
        fleet.longest_route,
    ),
    ("priority", "Priorities", "Not everything fits, so medicine goes first.", fleet.priority),
    ("balance", "Even work", "Three vans share what one could do.", fleet.even_work),
)
EXAMPLES = {row[0]: Example(*row) for row in _ROWS}
