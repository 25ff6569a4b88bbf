"""The moves: each begins a change that greedy insertion would never make, and ruins around it."""

from services.planning.kernel.awards import first_free_bid, is_held
from services.planning.kernel.chains import free_route
from services.planning.kernel.chance import below, uniform
from services.planning.kernel.layout import (
    EAGER,
    FORCE_BID,
    MISSING,
    NONE,
    OPEN_ROUTE,
    REWIRE,
    SCATTER,
    SWAP_TAILS,
    VIA_POINT,
    WHOLE_ROUTE,
)
from services.planning.kernel.memory import Search, step
from services.planning.kernel.recreate import insert_direct
from services.planning.kernel.ruin import (
    call_up_unserved,
    finish_ruin,
    release,
    remove_route,
    remove_scattered,
    remove_strings,
    take_out,
)
from services.planning.kernel.survey import scan, set_leg
from services.planning.kernel.tails import rewire, swap_tails
from services.planning.kernel.trial import is_free, set_award


@step
def some_bid(s: Search, o: int) -> int:
    """One of the cheaper bids on an order."""
    order = s.orders[o]
    if order.first_bundle == order.last_bundle:
        return NONE
    u = s.order_bundles[order.first_bundle + below(s, order.last_bundle - order.first_bundle)]
    bundle, b = s.bundles[u], first_free_bid(s, u)
    if b != NONE and uniform(s) < 0.5:
        return b
    return bundle.first_bid + below(s, (bundle.last_bid if b == NONE else b + 1) - bundle.first_bid)


@step
def force_bid(s: Search, b: int) -> None:
    """Awards a bid, whatever stands in its way."""
    bundle, driver = s.bundles[s.bids[b].bundle], s.bids[b].driver
    if s.won[driver] != NONE and is_held(s, s.won[driver]):
        return
    for member in range(bundle.first_order, bundle.last_order):
        order = s.orders[s.bundle_orders[member]]
        if order.frozen or order.only_route != NONE:
            return
    for member in range(bundle.first_order, bundle.last_order):
        take_out(s, s.bundle_orders[member])
    if s.won[driver] != NONE:
        release(s, s.won[driver])
    set_award(s, b, True)


@step
def open_route(s: Search, o: int) -> None:
    """Gives an order a vehicle to itself, for others to follow."""
    order = s.orders[o]
    if not is_free(s, o) or order.frozen or order.only_route != NONE or order.aboard != NONE:
        return
    set_leg(s, o)
    s.options[0].cost, s.options[0].route = MISSING, NONE
    for _ in range(1 + below(s, min(s.shape.kinds, 8))):
        r = free_route(s, below(s, s.shape.kinds), NONE)
        if r != NONE:
            scan(s, r, 0.0)
    if s.options[0].route != NONE:
        insert_direct(s, o, 0)


@step
def set_mood(s: Search) -> None:
    """At times routes are favoured over bids and taxis, or the reverse: gains come in groups."""
    trial = s.trial
    trial.bid_bias = 1.0 if uniform(s) < 0.4 else 2.5 * uniform(s)
    trial.skip_bias = 1.0 if uniform(s) < 0.6 else 1 / uniform(s) ** 2
    trial.blink = max(s.tuning.blink_chance, 0.8 * uniform(s) / (1 + s.shape.orders))
    # Among windows, the place that delays a route least may leave room for the next order.
    trial.time_weight = s.tuning.time_weight * s.shape.pace * max(0.0, 2 * uniform(s) - 1)
    trial.no_new_routes = trial.time_weight > 0
    trial.transfers = uniform(s) < 0.7
    trial.forced_point = NONE


@step
def make_move(s: Search, move: int, seed: int) -> None:
    set_mood(s)
    removed = s.tuning.mean_removed
    r = s.nodes[seed].route
    if move == SCATTER:
        remove_scattered(s, seed)
        removed = 0.0
    elif move == WHOLE_ROUTE and r != NONE:
        remove_route(s, r)
        s.trial.no_new_routes = uniform(s) < 0.5
        removed *= uniform(s)
    elif move == FORCE_BID:
        b = some_bid(s, seed)
        if b != NONE:
            force_bid(s, b)
            seed = s.pending[below(s, s.trial.pending)] if s.trial.pending else seed
        removed *= uniform(s) - 0.4
    elif move == OPEN_ROUTE and uniform(s) < 0.5:
        call_up_unserved(s, seed)
        s.trial.skip_bias = EAGER
        s.trial.bid_bias = 1 + 2 * uniform(s)
        removed *= 1 + uniform(s)
    elif move == SWAP_TAILS:
        swap_tails(s, seed)
    elif move == VIA_POINT:
        s.trial.forced_point = s.shape.first_point + below(
            s, s.shape.last_point - s.shape.first_point
        )
    if removed > 0 and not s.trial.broken:
        remove_strings(s, seed, removed)
    finish_ruin(s)
    if move == OPEN_ROUTE and not s.trial.broken:
        open_route(s, seed)
    elif move == REWIRE and s.trial.touched and not s.trial.broken:
        rewire(s)
