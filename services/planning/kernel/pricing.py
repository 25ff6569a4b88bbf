"""Looks for routes that cost less than their orders' prices, by annealing one route at a time."""

import math

from services.planning.kernel.chains import list_nodes
from services.planning.kernel.chance import below, uniform
from services.planning.kernel.exchange import add_stops
from services.planning.kernel.layout import BROKEN, MISSING, NONE
from services.planning.kernel.memory import Search, step
from services.planning.kernel.pool import reduced_cost, remember
from services.planning.kernel.recreate import insert_direct, sort_pending
from services.planning.kernel.ruin import finish_ruin, remove_route, take_out
from services.planning.kernel.schedule import settle
from services.planning.kernel.survey import scan, set_leg, solo_cost
from services.planning.kernel.trial import begin, enlist, is_free, touch, undo


@step
def some_order(s: Search, r: int) -> int:
    return s.nodes[s.buffer[below(s, list_nodes(s, r))]].order


@step
def note(s: Search, r: int) -> float:
    """Pools the route if it comes close to paying, and gives its reduced cost."""
    if s.trial.broken:
        return BROKEN
    reduced = reduced_cost(s, r)
    if reduced < s.state.pool_below:
        remember(s, r, BROKEN)
    return reduced


@step
def fits(s: Search, r: int, o: int) -> bool:
    """Whether the order's price pays for its place on the route. The first need not."""
    set_leg(s, o)
    best = s.options[0]
    best.cost, best.route = s.orders[o].price if s.routes[r].size else MISSING, NONE
    scan(s, r, 0.0)
    return best.route != NONE


@step
def offer(s: Search, r: int, o: int) -> None:
    if not s.trial.broken and fits(s, r, o):
        insert_direct(s, o, 0)
        note(s, r)


@step
def fill(s: Search, r: int) -> None:
    """Offers a route some orders near it, the most gainful first, and then those it just lost."""
    lost, size = s.trial.pending, list_nodes(s, r)
    near = s.shape.neighbours
    for _ in range(s.tuning.pricing_offers):
        centre = s.nodes[s.buffer[below(s, size)]].order if size else s.pending[0]
        o = s.neighbours[centre * s.shape.neighbours + int(near * uniform(s) ** 2)]
        if is_free(s, o) and s.orders[o].listed != s.state.trial:
            if fits(s, r, o):
                gain = s.orders[o].price - s.options[0].cost
                s.sort_keys[s.trial.pending] = -gain * (0.5 + uniform(s))
                enlist(s, o)
            s.orders[o].listed = s.state.trial
    sort_pending(s, lost)
    for i in range(lost, s.trial.pending):
        offer(s, r, s.pending[i])
    for i in range(lost):
        offer(s, r, s.pending[i])


@step
def other_vehicle(s: Search, r: int, o: int) -> int:
    """Of a few kinds besides the route's own, the one that would take this free order cheapest."""
    set_leg(s, o)
    found, least = r, MISSING
    for _ in range(s.tuning.pricing_kinds):
        k = below(s, s.shape.kinds)
        if k != s.routes[r].kind:
            cost = solo_cost(s, k, s.kinds[k].first) - s.kinds[k].price
            if cost < least:
                found, least = s.kinds[k].first, cost
    return found


@step
def empty(s: Search, r: int) -> None:
    begin(s)
    remove_route(s, r)
    finish_ruin(s)


@step
def move_over(s: Search, r: int) -> int:
    """Offers all of a route's orders to another vehicle, and gives that one's route."""
    empty(s, r)
    other = other_vehicle(s, r, s.pending[below(s, s.trial.pending)])
    for i in range(s.trial.pending):
        s.sort_keys[i] = -s.orders[s.pending[i]].price * uniform(s)
    sort_pending(s, 0)
    for i in range(s.trial.pending):
        offer(s, other, s.pending[i])
    if s.trial.broken or s.routes[other].size == 0:
        undo(s)
        return r
    return other


@step
def vary(s: Search, r: int) -> None:
    touch(s, r)
    for _ in range(1 + below(s, s.tuning.pricing_removed)):
        if s.routes[r].size:
            take_out(s, some_order(s, r))
    finish_ruin(s)
    if note(s, r) < BROKEN:
        fill(s, r)


@step
def wander(s: Search, r: int) -> None:
    reduced = note(s, r)
    s.state.iterations += (s.tuning.pricing_trials + 1) // 2  # a trial takes half as long
    for _ in range(s.tuning.pricing_trials):
        begin(s)
        vary(s, r)
        varied = BROKEN if s.trial.broken or s.routes[r].size == 0 else reduced_cost(s, r)
        if varied < reduced - s.state.temperature * math.log(uniform(s)):
            reduced = varied
        else:
            undo(s)


@step
def price(s: Search, count: int) -> None:
    """Varies each route of the first `stops`, where a stop with no route ends one.

    The plan must be empty, and is so again afterwards.
    """
    first = 0
    for last in range(count):
        if s.stops[last].route == NONE:
            r = s.stops[first].route
            begin(s)
            add_stops(s, first, last)
            settle(s)
            if uniform(s) < s.tuning.pricing_moved:
                r = move_over(s, r)
            wander(s, r)
            empty(s, r)
            first = last + 1
