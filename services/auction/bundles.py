"""Putting bundles on offer, changing them and withdrawing them. Each rule gives its events."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from model.checker import bid_obstacle
from model.day import Bid, Bundle, Day, Order
from model.errors import BadInput
from model.events.base import Event
from model.events.desk import Put, Removed
from model.units import fits, total_load
from services.auction.ids import fresh_ids
from services.auction.market import Market, errand, taken_orders
from services.travel.router import Router

BY_STRATEGY, BY_HAND = "B", "H"  # how a bundle's id begins


def offer_bundles(day: Day, chosen: Iterable[Sequence[str]], replace: bool = True) -> list[Event]:
    """Offers these groups of orders, but for those on offer already.

    With `replace`, other bundles are withdrawn, unless they were made by hand or have a real
    or accepted bid.
    """
    wanted = {frozenset(g): tuple(g) for g in chosen if all(name in day.order for name in g)}
    kept = {frozenset(b.orders) for b in day.bids if not b.simulated or b.status == "accepted"}
    kept.update(wanted)
    stale = [
        bundle.id
        for bundle in day.bundles
        if replace and not bundle.id.startswith(BY_HAND) and frozenset(bundle.orders) not in kept
    ]
    offered = {frozenset(bundle.orders) for bundle in day.bundles}
    ids = fresh_ids(BY_STRATEGY, {bundle.id for bundle in day.bundles}.difference(stale))
    new = tuple(Bundle(next(ids), orders) for key, orders in wanted.items() if key not in offered)
    return [*withdraw_bundles(day, stale), *([Put(bundles=new)] if new else [])]


def withdraw_bundles(day: Day, names: Collection[str]) -> list[Event]:
    """Takes bundles off offer with their bids. An accepted bid stands."""
    names = set(names)
    gone = {bundle.id: frozenset(bundle.orders) for bundle in day.bundles if bundle.id in names}
    lapsed = set(gone.values()) - {frozenset(b.orders) for b in day.bundles if b.id not in gone}
    bids = (b.id for b in day.bids if b.status != "accepted" and frozenset(b.orders) in lapsed)
    return [Removed(bundles=tuple(gone), bids=tuple(bids))] if gone else []


def put_bundle(day: Day, orders: Sequence[str], name: str | None = None) -> list[Event]:
    """Offers a bundle made by hand, or gives bundle `name` other orders, which ends its bids.

    Ask `bundle_obstacle` first whether anyone could drive it.
    """
    orders = tuple(dict.fromkeys(orders))
    if obstacle := _plain_obstacle(day, orders):
        raise BadInput(obstacle)
    for bundle in day.bundles:
        if set(bundle.orders) == set(orders):
            if bundle.id == name:
                return []
            raise BadInput(f"These orders are already on offer as bundle {bundle.id}.")
    ids = fresh_ids(BY_HAND, {bundle.id for bundle in day.bundles})
    kept = name if name and name.startswith(BY_HAND) else next(ids)
    return [*withdraw_bundles(day, [name] if name else []), Put(bundles=(Bundle(kept, orders),))]


def open_bundles(day: Day, driver: str | None = None) -> list[Bundle]:
    """The bundles that can still be won; with a driver's id, those which that driver could win."""
    free = day.order.keys() - taken_orders(day)
    bundles = [bundle for bundle in day.bundles if free.issuperset(bundle.orders)]
    if driver is None:
        return bundles
    if any(bid.driver == driver and bid.status == "accepted" for bid in day.bids):
        return []
    capacity = day.driver[driver].capacity if driver in day.driver else ()
    return [
        bundle
        for bundle in bundles
        if (not capacity or fits(total_load([day.order[n].load for n in bundle.orders]), capacity))
        and not bid_obstacle(day, Bid(bundle.id, driver, bundle.orders, 0))
    ]


def _plain_obstacle(day: Day, orders: Sequence[str]) -> str | None:
    if not orders:
        return "A bundle needs at least one order."
    taken = taken_orders(day)
    for name in orders:
        if name not in day.order:
            return f"Order {name} is not part of the day, or is done."
        if name in taken:
            return f"Order {name} {taken[name]}."
        if not errand(day, day.order[name]):
            return f"Order {name} has no position, or no depot stocks it."
    return None


def undrivable(day: Day, router: Router, orders: Sequence[Order], now: float = 0.0) -> list[str]:
    """Those of the orders that nobody could drive even alone."""
    from services.auction.kernel.trips import drivable

    market = Market(day, router, orders, now=now)
    singles = np.arange(len(market.orders), dtype=np.int64)[:, None]
    alone = zip(market.orders, singles, strict=True)
    return [order.id for order, single in alone if not drivable(market.parcels, single)]


def bundle_obstacle(
    day: Day, router: Router, orders: Sequence[str], now: float = 0.0
) -> str | None:
    """Why nobody could drive these orders as one bundle, if nobody could."""
    from services.auction.kernel.trips import drivable

    if obstacle := _plain_obstacle(day, orders):
        return obstacle
    parcels = Market(day, router, [day.order[name] for name in orders], now=now).parcels
    if drivable(parcels, np.arange(len(orders), dtype=np.int64)):
        return None
    for load, limit in zip(parcels.load.sum(axis=0), parcels.capacity, strict=True):
        if load > limit:
            return f"The load is {load:g}, and a bundle holds at most {limit:g}."
    if not np.bitwise_and.reduce(parcels.skilled):
        skills = sorted({skill for name in orders for skill in day.order[name].skills})
        return f"No driver has all the skills needed: {', '.join(skills)}."
    if not set.intersection(*(set(row[row >= 0]) for row in parcels.origins)):
        return "These orders cannot all be collected at one place."
    return "No driver could reach all these orders within their windows."
