"""Brings a changed route's figures up to date, and those of the routes that it meets."""

from services.planning.kernel.appraisal import TOLERANCE, appraise, start_load
from services.planning.kernel.chains import file_route
from services.planning.kernel.layout import BROKEN, END, HAND_IN, HAND_OUT, NONE
from services.planning.kernel.memory import Search, step
from services.planning.kernel.trial import touch

# A handover takes an instant, so that vehicles waiting for each other in a circle never settle.
HANDOVER_MINUTES = 1e-9
MOST_ROUNDS = 12


@step
def push_forward(s: Search, first: int, whole: bool) -> None:
    """Recomputes earliest departures after a node, until they stop changing unless `whole`."""
    node = s.nodes[first]
    leaves = node.leaves
    while node.next != NONE:
        arrival = leaves + node.minutes
        node = s.nodes[node.next]
        start = max(arrival, node.opens)
        if start > node.closes + TOLERANCE and node.role != HAND_OUT:
            s.trial.broken = True  # even a removal can do this, where a detour is a short cut
        leaves = start + node.service
        if leaves == node.leaves and not whole:
            return
        node.leaves = leaves


@step
def push_backward(s: Search, last: int, whole: bool) -> None:
    node = s.nodes[last]
    latest = node.latest
    while node.prev != NONE:
        node = s.nodes[node.prev]
        latest = min(node.closes, latest - node.minutes - node.service)
        if latest == node.latest and not whole:
            return
        node.latest = latest


@step
def is_plain(s: Search, r: int) -> bool:
    """Plain routes load at their start and only deliver, so all their checks take constant time."""
    return s.routes[r].special == 0 and s.kinds[s.routes[r].kind].plain != 0


@step
def retime(s: Search, r: int) -> None:
    if s.shape.timed and s.routes[r].size > 0:
        push_forward(s, s.routes[r].head, True)
        push_backward(s, s.routes[r].tail, True)


@step
def refresh(s: Search, r: int) -> None:
    route, walk = s.routes[r], s.walk
    route.cost = appraise(s, r)
    route.distance, route.orders, route.trips = walk.distance, walk.orders, walk.trips
    route.special, route.dues, route.transfers = walk.special, walk.dues, walk.transfers
    route.waited, route.loadings = walk.waited, walk.loadings
    route.loads_at_start = walk.loads_at_start
    for axis in range(s.shape.dimensions):
        s.start_loads[r * s.shape.dimensions + axis] = start_load(s, r, axis)
    route.start_load = s.start_loads[r * s.shape.dimensions]
    if route.cost >= BROKEN:
        s.trial.broken = True
    retime(s, r)
    file_route(s, r)


@step
def enqueue(s: Search, r: int) -> None:
    touch(s, r)
    if not s.marks[r].queued:
        s.marks[r].queued = True
        s.queue[s.trial.queue_size] = r
        s.trial.queue_size += 1


@step
def tell_partners(s: Search, r: int) -> None:
    """A parcel can be collected once it is left, and must be left by the time it is needed."""
    index = s.nodes[s.routes[r].head].next
    while s.nodes[index].role != END:
        node = s.nodes[index]
        if node.role == HAND_OUT:
            partner = s.nodes[index + s.shape.orders]
            if partner.opens != s.starts[index] + HANDOVER_MINUTES:
                enqueue(s, partner.route)
                partner.opens = s.starts[index] + HANDOVER_MINUTES
        elif node.role == HAND_IN:
            partner = s.nodes[index - s.shape.orders]
            if partner.closes != node.latest:
                enqueue(s, partner.route)
                partner.closes = node.latest
        index = node.next


@step
def settle(s: Search) -> None:
    """Refreshes the queued routes, and their partners in turn, until no time changes."""
    trial = s.trial
    rounds = 0
    while trial.queue_size and not trial.broken:
        r = s.queue[0]
        trial.queue_size -= 1
        for i in range(trial.queue_size):
            s.queue[i] = s.queue[i + 1]
        s.marks[r].queued = False
        refresh(s, r)
        if s.routes[r].transfers and not trial.broken:
            tell_partners(s, r)
        rounds += 1
        if rounds > MOST_ROUNDS * trial.touched:
            trial.broken = True
