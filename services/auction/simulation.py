"""Lets simulated drivers bid on the bundles on offer."""

from collections.abc import Iterable, Sequence

import numpy as np

from model.day import Bid, Day, Driver
from model.errors import BadInput
from model.events.base import Event
from model.events.desk import Put, Removed
from model.state import State
from services.auction.crowd import simulated_crowd
from services.auction.ids import fresh_ids
from services.auction.market import Market, offerable
from services.travel.choose import router_for
from services.travel.router import Router


def simulated_drivers(day: Day) -> list[Driver]:
    """Those who can be made to bid. Nothing is ever bid in a real driver's name."""
    return [
        driver
        for driver in day.drivers
        if driver.simulated and driver.home and day.located(driver.home)
        if driver.id not in day.barred
    ]


def bids_from(
    day: Day,
    router: Router,
    drivers: Sequence[Driver],
    bundles: Iterable[Sequence[str]],
    now: float = 0.0,
) -> list[Bid]:
    """Every bid that these drivers, who have homes, place on these groups of orders."""
    from services.auction.kernel.trips import prices

    groups = list({frozenset(orders): tuple(orders) for orders in bundles}.values())
    wanted = {name for orders in groups for name in orders}
    orders = [order for order in offerable(day) if order.id in wanted]
    if not orders or not drivers:
        return []
    market = Market(day, router, orders, [str(driver.home) for driver in drivers], now=now)
    bidders, ids, bids = market.bidders(drivers), fresh_ids("sim-bid-", day.bid), []
    for group in groups:
        if all(name in market.number for name in group):
            numbers = np.array([market.number[name] for name in group], dtype=np.int64)
            asked = prices(market.parcels, numbers, bidders)
            keen = np.flatnonzero(np.isfinite(asked))
            for driver, price in zip(keen.tolist(), asked[keen].round(2).tolist(), strict=True):
                bids.append(Bid(next(ids), drivers[driver].id, group, price, simulated=True))
    return bids


def simulate_bids(day: Day, router: Router, now: float = 0.0, seed: int = 0) -> list[Event]:
    """Fresh simulated bids in place of the open ones. A day with no simulated drivers gets some."""
    if not day.bundles:
        raise BadInput("Offer bundles first: simulated drivers bid on the bundles on offer.")
    events: list[Event] = []
    if not any(driver.simulated and driver.home for driver in day.drivers):
        events.append(crowd := simulated_crowd(day, seed=seed))
        day = crowd.apply(State(day)).day
        router = router_for(day) if crowd.places else router
    stale = {bid.id for bid in day.bids if bid.simulated and bid.status == "open"}
    standing = {(bid.driver, frozenset(bid.orders)) for bid in day.bids if bid.id not in stale}
    winners = {bid.driver for bid in day.bids if bid.status == "accepted"}
    drivers = [driver for driver in simulated_drivers(day) if driver.id not in winners]
    bids = bids_from(day, router, drivers, (bundle.orders for bundle in day.bundles), now)
    if standing:
        bids = [bid for bid in bids if (bid.driver, frozenset(bid.orders)) not in standing]
    if stale:
        events.append(Removed(bids=tuple(sorted(stale))))
    return [*events, Put(bids=tuple(bids))]
