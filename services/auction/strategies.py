"""Chooses the bundles to offer, by a named strategy."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from model.day import Order
from model.errors import Cancelled
from services.auction.arrays import Group
from services.auction.market import Market, offerable
from services.auction.offer import BUNDLES_PER_ORDER, Offer
from services.auction.warmup import warm_up


def choose_bundles(offer: Offer) -> list[tuple[str, ...]]:
    """Distinct bundles, as order ids, each of which some driver could drive."""
    from services.auction.published import Bundler

    orders = offerable(offer.day)
    if not orders:
        return []
    count = offer.count or BUNDLES_PER_ORDER * len(orders)
    if offer.strategy == "winners":
        return _likely_winners(offer, orders, count)
    market = Market(offer.day, offer.router, orders, now=offer.now)
    bundler = Bundler(market, timed=offer.strategy.endswith("-3d"))
    groups = bundler.corridors() if offer.strategy.startswith("corridors") else bundler.clusters()
    return [market.names(group) for group in _first_distinct(groups, count, offer)]


def _likely_winners(offer: Offer, orders: Sequence[Order], count: int) -> list[tuple[str, ...]]:
    from services.auction.imagining import Imagination
    from services.auction.published import Bundler

    warm_up(everything=False)  # before the clock starts
    imagination = Imagination(offer, orders, count)
    ranked, bundler = imagination.ranked(), Bundler(imagination.market, timed=True)
    singles = [(order,) for order in bundler.orders.tolist()]
    # Where few bundles ever win, real drivers may still be keener than the imagined ones.
    offered = _first_distinct(chain(ranked, bundler.corridors(), singles), count, offer)
    wanted = [0.0] * len(orders)
    for group in ranked:
        for order in group:
            wanted[order] += imagination.wins[group]
    dearest_first = sorted(bundler.orders.tolist(), key=lambda order: -wanted[order])
    chosen = _covering(offered, [*ranked, *singles], dearest_first)
    return [imagination.market.names(group) for group in chosen]


def _covering(offered: list[Group], reserve: list[Group], orders: list[int]) -> list[Group]:
    """The offer, with its weakest bundles swapped for the best that hold an order left out.

    A bundle is only dropped if all its orders are in others too.
    """
    best = {order: group for group in reversed(reserve) for order in group}
    times = Counter(chain.from_iterable(offered))
    chosen = dict.fromkeys(offered)
    spare: Iterator[Group] = (
        group for group in reversed(offered) if all(times[order] > 1 for order in group)
    )
    for order in orders:
        if not times[order] and (weakest := next(spare, None)):
            del chosen[weakest]
            chosen[best[order]] = None
            times.subtract(weakest)
            times.update(best[order])
    return list(chosen)


def _first_distinct(groups: Iterable[Iterable[int]], count: int, offer: Offer) -> list[Group]:
    found: dict[Group, None] = {}
    for group in groups:
        if offer.stop.is_set():
            raise Cancelled
        found[tuple(sorted(map(int, group)))] = None
        if len(found) == count:
            break
    return list(found)
