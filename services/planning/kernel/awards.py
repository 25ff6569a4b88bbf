"""Choosing bids for orders that are free."""

from services.planning.kernel.chance import uniform
from services.planning.kernel.layout import BROKEN, NONE
from services.planning.kernel.memory import Search, step
from services.planning.kernel.trial import is_free, set_award

NOISE = 0.2
MOST_RIVALS = 6  # busy drivers asked whether someone could take over their bundle


@step
def first_free_bid(s: Search, u: int) -> int:
    for b in range(s.bundles[u].first_bid, s.bundles[u].last_bid):
        if s.won[s.bids[b].driver] == NONE:
            return b
    return NONE


@step
def is_held(s: Search, b: int) -> bool:
    return s.orders[s.bundle_orders[s.bundles[s.bids[b].bundle].first_order]].frozen != 0


@step
def price_with_handoff(s: Search, b: int) -> float:
    """A bid's price, and that of passing the bundle its driver has won to a free driver."""
    current = s.won[s.bids[b].driver]
    if current == NONE:
        return s.bids[b].price
    heir = first_free_bid(s, s.bids[current].bundle)
    if heir == NONE or is_held(s, current):
        return BROKEN
    return s.bids[b].price + s.bids[heir].price - s.bids[current].price


@step
def cheapest_bid(s: Search, u: int) -> int:
    bundle = s.bundles[u]
    best = first_free_bid(s, u)
    price = BROKEN if best == NONE else s.bids[best].price
    for b in range(bundle.first_bid, min(bundle.last_bid, bundle.first_bid + MOST_RIVALS)):
        if s.bids[b].price >= price:
            break
        offer = price_with_handoff(s, b)
        if offer < price:
            best, price = b, offer
    return best


@step
def is_on_offer(s: Search, u: int) -> bool:
    for member in range(s.bundles[u].first_order, s.bundles[u].last_order):
        o = s.bundle_orders[member]
        if not is_free(s, o) or s.orders[o].frozen:
            return False
    return True


@step
def best_bid(s: Search, o: int) -> int:
    """The bid for an order and free companions that is least dear per order, give or take."""
    best, best_share = NONE, BROKEN
    for member in range(s.orders[o].first_bundle, s.orders[o].last_bundle):
        u = s.order_bundles[member]
        b = cheapest_bid(s, u) if is_on_offer(s, u) else NONE
        if b != NONE:
            share = price_per_order(s, b) * (1 + NOISE * uniform(s))
            if share < best_share:
                best, best_share = b, share
    return best


@step
def price_per_order(s: Search, b: int) -> float:
    bundle = s.bundles[s.bids[b].bundle]
    return price_with_handoff(s, b) / (bundle.last_order - bundle.first_order)


@step
def award_with_handoff(s: Search, b: int) -> None:
    current = s.won[s.bids[b].driver]
    if current != NONE:
        heir = first_free_bid(s, s.bids[current].bundle)
        set_award(s, current, False)
        set_award(s, heir, True)
    set_award(s, b, True)
