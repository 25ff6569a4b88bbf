"""Whole plans in and out, as `stops` and `best_won`."""

from services.planning.kernel.appraisal import appraise, drive
from services.planning.kernel.chains import link, list_nodes
from services.planning.kernel.layout import (
    BROKEN,
    CARRIED_IN,
    DROP,
    END,
    HAND_IN,
    HAND_OUT,
    NONE,
    PICK,
)
from services.planning.kernel.legs import origin_without_source
from services.planning.kernel.memory import Search, step
from services.planning.kernel.pool import remember
from services.planning.kernel.recreate import place
from services.planning.kernel.schedule import enqueue, settle
from services.planning.kernel.trial import (
    begin,
    cost_change,
    count_unserved,
    enlist,
    is_free,
    keep,
    set_award,
    undo,
)


@step
def conclude(s: Search) -> bool:
    if cost_change(s) < BROKEN / 2:
        keep(s)
        return True
    undo(s)
    return False


@step
def add_stops(s: Search, first: int, last: int) -> None:
    """Appends stops to their routes."""
    for i in range(first, last):
        stop = s.stops[i]
        node, route = s.nodes[stop.node], s.routes[stop.route]
        enqueue(s, stop.route)
        enlist(s, node.order)
        link(s, stop.node, stop.visit, s.nodes[route.tail].prev)
        route.size += 1
        if node.role == DROP:
            count_unserved(s, node.order, -1.0)
        carried = s.nodes[PICK * s.shape.orders + node.order].route == stop.route
        if node.role == DROP:
            carried |= s.nodes[HAND_IN * s.shape.orders + node.order].route == stop.route
        node.origin = CARRIED_IN if carried else origin_without_source(s, node.order)


@step
def load(s: Search, count: int) -> bool:
    """Adds the first stops and `best_won` to the plan, all or nothing."""
    begin(s)
    add_stops(s, 0, count)
    for driver in range(s.shape.drivers):
        if s.best_won[driver] != NONE and s.won[driver] == NONE:
            set_award(s, s.best_won[driver], True)
    settle(s)
    return conclude(s)


@step
def hold(s: Search, sequence_too: bool) -> None:
    """Binds each served order to its carrier, and perhaps to its place in the route."""
    for o in range(s.shape.orders):
        if not is_free(s, o):
            transferred = s.nodes[HAND_OUT * s.shape.orders + o].route != NONE
            s.orders[o].only_route = s.nodes[o].route
            s.orders[o].frozen = sequence_too or transferred or s.holder[o] != NONE


@step
def build(s: Search, count: int) -> None:
    """Places the orders listed in `left_out`, each in a trial of its own."""
    for i in range(count):
        o = s.left_out[i]
        if is_free(s, o) and not s.orders[o].frozen:
            begin(s)
            enlist(s, o)
            place(s, o)
            conclude(s)


@step
def export(s: Search) -> int:
    """Writes the best plan's stops, and gives their number."""
    count = 0
    for r in range(s.shape.routes):
        node = s.best_nodes[s.routes[r].head].next
        while s.best_nodes[node].role != END:
            stop = s.stops[count]
            stop.route, stop.node, stop.visit = r, node, s.best_nodes[node].visit
            count += 1
            node = s.best_nodes[node].next
    return count


@step
def publish(s: Search) -> None:
    """Fixes the current plan's departures, breaks and `starts`, and pools its routes."""
    for r in range(s.shape.routes):
        route = s.routes[r]
        if list_nodes(s, r):
            remember(s, r, s.state.cost)
            appraise(s, r)
            route.depart = s.kinds[route.kind].opens + s.walk.delay
            drive(s, r, s.walk.gap, route.depart)
            route.break_start = s.walk.break_start if s.walk.gap != NONE else -1.0
