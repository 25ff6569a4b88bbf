"""What a chain of nodes costs under every rule of the day. Side results go to `s.walk`."""

from services.planning.kernel.chains import loads_at_depot
from services.planning.kernel.layout import (
    BROKEN,
    CARRIED_IN,
    DROP,
    END,
    EPS,
    HAND_IN,
    HAND_OUT,
    LOADED,
    NEVER,
    NONE,
    PICK,
)
from services.planning.kernel.memory import Search, step

TOLERANCE = 3 * EPS  # wider than that of the scans, so that what they pass, passes here


@step
def moving_cost(s: Search, o: int, r: int) -> float:
    """The price of delivering an order by another carrier than the one it was promised to."""
    home = s.orders[o].home
    return 0.0 if home == NONE or home == r else s.shape.change_cost  # noqa: SIM109


@step
def tally(s: Search, r: int) -> None:
    """Counts what does not depend on the clock."""
    walk = s.walk
    walk.orders = walk.trips = walk.loadings = walk.special = walk.dues = walk.transfers = 0
    walk.changes = 0.0
    walk.loads_at_start = False
    node = s.nodes[s.routes[r].head]
    walk.distance = node.leg
    at_start = True
    counted_here = reloads_at_start = False
    while s.nodes[node.next].role != END:
        if s.nodes[node.next].place != node.place:
            at_start = counted_here = False
        if loads_at_depot(s, node.next):
            walk.loadings += 1
            walk.trips += not counted_here
            counted_here = True
            reloads_at_start |= at_start
        node = s.nodes[node.next]
        walk.distance += node.leg
        walk.dues += node.due < NEVER
        walk.transfers += node.role >= HAND_OUT
        walk.special += node.role != DROP or not s.orders[node.order].plain
        if node.role == DROP:
            walk.changes += moving_cost(s, node.order, r)
        if node.role == DROP or node.role == HAND_OUT:
            walk.orders += 1
            walk.loads_at_start |= node.origin == LOADED
    if walk.loads_at_start and not reloads_at_start:
        walk.trips += 1


@step
def start_load(s: Search, r: int, axis: int) -> float:
    """The load at departure, or BROKEN if the route is ever overloaded on this axis."""
    at_start = change = peak = 0.0
    node = s.nodes[s.nodes[s.routes[r].head].next]
    while node.role != END:
        load = s.loads[node.order * s.shape.dimensions + axis]
        if node.role == PICK or node.role == HAND_IN:
            change += load
            peak = max(peak, change)
        else:
            change -= load
            if node.origin != CARRIED_IN:
                at_start += load
        node = s.nodes[node.next]
    capacity = s.capacities[s.routes[r].kind * s.shape.dimensions + axis]
    return at_start if at_start + peak <= capacity + TOLERANCE else BROKEN


@step
def drive(s: Search, r: int, gap: int, depart: float) -> float:
    """The cost of lateness, waiting and uneven work, with the break after node `gap`.

    Departure is put off by `walk.delay`: as long as that saves waiting and makes nobody later.
    """
    kind = s.kinds[s.routes[r].kind]
    index = s.routes[r].head
    node = s.nodes[index]
    now, waited, late, work, slack = depart, 0.0, 0.0, 0.0, NEVER
    while node.next != NONE:
        arrival = now + node.minutes
        work += node.minutes + node.service
        if index == gap:
            if now > kind.break_closes + TOLERANCE:
                return BROKEN
            s.walk.break_start = max(now, kind.break_opens)
            slack = min(slack, waited + kind.break_closes - now)
            waited += max(0.0, s.walk.break_start - arrival)
            arrival = max(arrival, s.walk.break_start) + kind.break_minutes
        index = node.next
        node = s.nodes[index]
        start = max(arrival, node.opens)
        if start > node.closes + TOLERANCE:
            return BROKEN
        s.starts[index] = start
        waited += start - arrival
        late += max(0.0, start - node.due)
        room = max(0.0, min(node.closes - kind.margin, node.due) - start)
        room *= node.role != HAND_OUT
        slack = min(slack, waited + room)
        now = start + node.service
    delay = 0.0 if kind.underway else max(0.0, min(slack, waited))
    leaves = depart + delay
    if now - leaves > kind.max_minutes + TOLERANCE:
        return BROKEN
    rested = gap != NONE or leaves >= kind.break_opens + kind.break_minutes - EPS
    if kind.has_break and not rested and now > kind.break_closes + EPS:
        return BROKEN
    s.walk.delay, s.walk.waited = delay, waited - delay
    return s.shape.late_cost * late + kind.wait_cost * (waited - delay) + kind.balance * work * work


@step
def drive_with_best_break(s: Search, r: int) -> float:
    kind = s.kinds[s.routes[r].kind]
    best, best_gap = drive(s, r, NONE, kind.opens), NONE
    if kind.has_break and (best >= BROKEN or kind.wait_cost > 0):  # a break is not paid as waiting
        node = s.routes[r].head
        while s.nodes[node].next != NONE:
            cost = drive(s, r, node, kind.opens)
            if cost < best - EPS or (cost < best + EPS and s.walk.break_start <= kind.break_opens):
                best, best_gap = cost, node
            node = s.nodes[node].next
        drive(s, r, best_gap, kind.opens)
    s.walk.gap = best_gap
    return best


@step
def appraise(s: Search, r: int) -> float:
    kind, walk = s.kinds[s.routes[r].kind], s.walk
    tally(s, r)
    if walk.orders == 0:
        walk.waited = 0.0
        return 0.0
    if walk.orders > kind.max_orders or walk.trips > kind.max_trips:
        return BROKEN
    if walk.distance > kind.max_distance + TOLERANCE:
        return BROKEN
    for axis in range(s.shape.dimensions):
        if start_load(s, r, axis) >= BROKEN:
            return BROKEN
    cost = kind.fixed_cost + kind.distance_cost * walk.distance + kind.order_cost * walk.orders
    return cost + walk.changes + drive_with_best_break(s, r)
