"""The bundles on offer, as drivers may see them: no names, no addresses, no exact places."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import msgspec
import numpy as np

from model.day import Day, Order
from model.order_status import order_statuses
from model.state import State
from model.units import Record, bounds, total_load
from services.auction.bundles import open_bundles
from services.auction.market import errand, taken_orders
from services.travel.projection import positions

AREA_KM = 0.5  # a stop is shown as the middle of its square on a grid this wide
AREAS_ACROSS = 20  # the grid of a day that is not on Earth
Point = tuple[float, float]


class Offer(Record, frozen=True, omit_defaults=False):
    bundle: str
    name: str
    parcels: int
    stops: int
    load: tuple[float, ...]
    window: tuple[float | None, float | None]  # from the first opening to the last closing
    skills: tuple[str, ...]
    start: Point  # east and north of the store
    areas: tuple[Point, ...]


@dataclass(frozen=True)
class Board:
    version: str = ""
    area_size: float = AREA_KM
    offers: dict[str, Offer] = field(default_factory=dict)
    orders: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by offer; never sent
    free: frozenset[str] = frozenset()  # the orders that a bid could still win

    def open_to(self, day: Day, driver: str) -> list[Offer]:
        names = {bundle.id for bundle in open_bundles(day, driver)}
        return [offer for offer in self.offers.values() if offer.name in names]


def bundle_key(orders: Iterable[str]) -> str:
    """Follows the contents, so that a bid never lands on a bundle that has since been changed."""
    return hashlib.sha256(msgspec.json.encode(sorted(orders))).hexdigest()[:16]


class Boards:
    """Makes the board again only when something on it may have changed; a new bid does not."""

    def __init__(self) -> None:
        self._made: tuple[object, Board] = None, Board()

    def of(self, state: State, minute: float) -> Board:
        day, live = state.day, state.live
        grounds = (
            (day.bundles, day.orders, day.places, day.depots, day.vehicles, day.locked, day.barred),
            [bid.orders for bid in day.bids if bid.status == "accepted"],
            (live.pickups, live.dropoffs, live.cancelled, live.taxis_called),
            live.started and (state.plan, int(minute)),
        )
        known, board = self._made
        if grounds != known:
            board = _board(state, minute)
            self._made = grounds, board
        return board


def _board(state: State, minute: float) -> Board:
    day, statuses = state.day, order_statuses(state, minute)
    idle = {name for name in day.order if statuses[name] in ("unplanned", "waiting")}
    free = frozenset(n for n in idle - taken_orders(day).keys() if errand(day, day.order[n]))
    bundles = {bundle_key(b.orders): b for b in day.bundles if free.issuperset(b.orders)}
    if not bundles:
        return Board(free=free)
    size, area = _areas(day)
    offers = {
        key: _offer(day, key, bundle.id, [day.order[name] for name in bundle.orders], area)
        for key, bundle in bundles.items()
    }
    limits = day.barred, [(o.id, o.pin, o.forbidden) for o in day.orders if o.pin or o.forbidden]
    version = hashlib.sha256(msgspec.json.encode([offers, limits])).hexdigest()[:16]
    return Board(version, size, offers, {key: b.orders for key, b in bundles.items()}, free)


def _areas(day: Day) -> tuple[float, dict[str, Point]]:
    """The grid's width, and each located place's square."""
    points = positions(day)
    located = ~np.isnan(points).any(axis=1)
    names = [day.places[row].id for row in np.flatnonzero(located)]
    if not names:
        return AREA_KM, {}
    points = points[located]
    store = next((names.index(d.place) for d in day.depots if d.place in names), 0)
    across = float(np.ptp(points, axis=0).max())
    size = AREA_KM if day.travel.on_earth or not across else float(f"{across / AREAS_ACROSS:.1g}")
    squares = (np.round((points - points[store]) / size) * size).round(6) + 0.0
    return size, {name: (x, y) for name, (x, y) in zip(names, squares.tolist(), strict=True)}


def _offer(day: Day, key: str, name: str, orders: Sequence[Order], area: dict[str, Point]) -> Offer:
    visits = [end[0] for order in orders for end in (order.pickup, order.dropoff) if end]
    places = list(dict.fromkeys(visit.place for visit in visits))
    depots = [depot.place for depot in day.stocking_depots(orders[0]) if not orders[0].pickup]
    opens, closes = zip(*(bounds(visit.window) for visit in visits), strict=True)
    return Offer(
        key,
        name,
        len(orders),
        len(places),
        total_load([order.load for order in orders]),
        (min(opens) or None, max(closes) if math.isfinite(max(closes)) else None),
        tuple(sorted({skill for order in orders for skill in order.skills})),
        area.get((depots or places)[0], (0.0, 0.0)),
        tuple(area[place] for place in places if place in area),
    )
