"""Takes orders out of the plan. Strings follow Christiaens and Vanden Berghe (2020)."""

from services.planning.kernel.appraisal import TOLERANCE
from services.planning.kernel.chains import list_nodes, unlink
from services.planning.kernel.chance import below, uniform
from services.planning.kernel.layout import NONE
from services.planning.kernel.memory import Search, step
from services.planning.kernel.plain_routes import remove_plain
from services.planning.kernel.schedule import enqueue, is_plain, retime, settle
from services.planning.kernel.trial import count_unserved, enlist, is_free, set_award, touch

MOST_CALLED_UP = 30


@step
def release(s: Search, b: int) -> None:
    bundle = s.bundles[s.bids[b].bundle]
    set_award(s, b, False)
    for member in range(bundle.first_order, bundle.last_order):
        enlist(s, s.bundle_orders[member])


@step
def take_out(s: Search, o: int) -> None:
    r = s.nodes[o].route
    if s.orders[o].frozen or (r != NONE and s.marks[r].closed):
        return
    enlist(s, o)
    if s.holder[o] != NONE:
        release(s, s.holder[o])
    if r == NONE:
        return
    count_unserved(s, o, 1.0)
    if is_plain(s, r):
        touch(s, r)
        remove_plain(s, o)
        return
    for role in range(s.shape.roles):
        node = role * s.shape.orders + o
        r = s.nodes[node].route
        if r != NONE:
            enqueue(s, r)
            unlink(s, node)
            s.routes[r].size -= 1


@step
def finish_ruin(s: Search) -> None:
    for i in range(s.trial.touched):
        route = s.routes[s.touched[i]]
        if not s.marks[s.touched[i]].queued:
            retime(s, s.touched[i])
            if route.size and route.distance > s.kinds[route.kind].max_distance + TOLERANCE:
                s.trial.broken = True
    settle(s)


@step
def remove_string(s: Search, node: int, longest: float) -> None:
    """Removes a run of stops around a node, at times sparing a run within it."""
    size = list_nodes(s, s.nodes[node].route)
    at = 0
    while s.buffer[at] != node:
        at += 1
    length = min(size, int(1 + uniform(s) * min(size, longest)))
    spared = 0
    if 1 < length < size and uniform(s) < s.tuning.split_chance:
        spared = 1
        while length + spared < size and uniform(s) > s.tuning.split_end:
            spared += 1
    span = length + spared
    lowest, highest = max(0, at - span + 1), min(at, size - span)
    first = lowest + below(s, highest - lowest + 1)
    gap = first + 1 + below(s, length - 1) if spared else first
    for i in range(first, first + span):
        if not gap <= i < gap + spared:
            take_out(s, s.nodes[s.buffer[i]].order)


@step
def some_node(s: Search, o: int) -> int:
    """One of a routed order's stops."""
    node = below(s, s.shape.roles) * s.shape.orders + o if s.shape.roles > 1 else o
    return node if s.nodes[node].route != NONE else o


@step
def remove_strings(s: Search, seed: int, mean_removed: float) -> None:
    """Ruins a few routes and bids near an order, and calls up the unserved orders among them."""
    state = s.state
    longest = min(s.tuning.longest_string, max(1.0, state.routed_nodes / max(1, state.used_routes)))
    strings = float(int(1 + uniform(s) * max(1.0, 4 * mean_removed / (1 + longest) - 1)))
    state.survey += 1
    for rank in range(s.shape.neighbours):
        o = s.neighbours[seed * s.shape.neighbours + rank]
        if strings <= 0:
            return
        if s.orders[o].listed == state.trial:
            continue
        if s.nodes[o].route == NONE:
            before = s.trial.pending
            take_out(s, o)
            strings -= (s.trial.pending - before) / (1 + longest) * 2
            continue
        node = some_node(s, o)
        mark = s.marks[s.nodes[node].route]
        if mark.seen != state.survey and not mark.closed:
            mark.seen = state.survey
            remove_string(s, node, longest)
            strings -= 1


@step
def remove_scattered(s: Search, seed: int) -> None:
    take_out(s, seed)
    for _ in range(1 + below(s, int(s.tuning.mean_removed))):
        take_out(s, s.neighbours[seed * s.shape.neighbours + below(s, s.shape.neighbours)])


@step
def call_up_unserved(s: Search, seed: int) -> None:
    """Together they may pay for a vehicle that none of them is worth."""
    for rank in range(s.shape.neighbours):
        o = s.neighbours[seed * s.shape.neighbours + rank]
        if is_free(s, o) and s.trial.pending < MOST_CALLED_UP:
            take_out(s, o)


@step
def remove_route(s: Search, r: int) -> None:
    for i in range(list_nodes(s, r)):
        take_out(s, s.nodes[s.buffer[i]].order)
