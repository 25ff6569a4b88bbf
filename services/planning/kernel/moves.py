"""The moves: each begins a change that greedy insertion would never make, and ruins around it."""

from services.planning.kernel.awards import first_free_bid, is_held
from services.planning.kernel.chains import free_route
from services.planning.kernel.chance import below, uniform
from services.planning.kernel.layout import (
    FORCE_BID,
    MISSING,
    NONE,
    OPEN_ROUTE,
    SCATTER,
    SWAP_TAILS,
    VIA_POINT,
    WHOLE_ROUTE,
)
from services.planning.kernel.memory import Search, step
from services.planning.kernel.recreate import insert_direct
from services.planning.kernel.ruin import (
    finish_ruin,
    release,
    remove_route,
    remove_scattered,
    remove_strings,
    take_out,
)
from services.planning.kernel.survey import scan, set_leg
from services.planning.kernel.tails import swap_tails
from services.planning.kernel.trial import is_free, set_award


@step
def force_bid(s: Search, o: int) -> None:
    """Awards some bid on an order, whatever stands in its way."""
    order = s.orders[o]
    if order.first_bundle == order.last_bundle:
        return
    u = s.order_bundles[order.first_bundle + below(s, order.last_bundle - order.first_bundle)]
    bundle = s.bundles[u]
    for member in range(bundle.first_order, bundle.last_order):
        other = s.orders[s.bundle_orders[member]]
        if other.frozen or other.only_route != NONE:
            return
    for member in range(bundle.first_order, bundle.last_order):
        take_out(s, s.bundle_orders[member])
    b = first_free_bid(s, u)
    if b == NONE or uniform(s) < 0.5:
        b = bundle.first_bid + below(
            s, (bundle.last_bid if b == NONE else b + 1) - bundle.first_bid
        )
    current = s.won[s.bids[b].driver]
    if current != NONE:
        if is_held(s, current):
            return
        release(s, current)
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
    """Now and then routes are favoured over bids and taxis, or the reverse: gains come in groups."""
    trial = s.trial
    trial.bid_bias = 1.0 if uniform(s) < 0.4 else 2.5 * uniform(s)
    trial.skip_bias = 1.0 if uniform(s) < 0.6 else 1 / uniform(s) ** 2
    trial.no_new_routes = False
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
        force_bid(s, seed)
        removed *= uniform(s) - 0.4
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
