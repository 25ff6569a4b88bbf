"""The general path: carrying an order from a source to a target, on any route.

The scan itself keeps windows, trips and the first load dimension. Where a route has more rules than
that, the scan's cost is a lower bound, and a promising place is proved by appraising the route.
"""

from services.planning.kernel.appraisal import appraise
from services.planning.kernel.chains import distance, inbound, link, loads_at_depot, minutes, unlink
from services.planning.kernel.chance import uniform
from services.planning.kernel.layout import (
    ABOARD,
    CARRIED_IN,
    END,
    EPS,
    HAND_IN,
    HAND_OUT,
    LOADED,
    NONE,
    STOCKED_AT_START,
)
from services.planning.kernel.memory import Search, step
from services.planning.kernel.plain_routes import entry_cost
from services.planning.kernel.schedule import enqueue
from services.planning.kernel.trial import touch

# Of equal places, a parcel is left at the earliest and collected at the latest: others can follow.
HASTE = 1e-7


@step
def may_visit(s: Search, r: int, v: int) -> bool:
    depot = s.visits[v].depot
    return depot == NONE or s.usable[s.routes[r].kind * s.shape.depots + depot] != 0


@step
def splits_loading(s: Search, after: int, place: int) -> bool:
    node = s.nodes[after]
    same_place = s.nodes[node.next].place == node.place
    return same_place and place != node.place and loads_at_depot(s, node.next)


@step
def origin_without_source(s: Search, o: int) -> int:
    return LOADED if s.orders[o].aboard == NONE else ABOARD


@step
def proven_cost(s: Search, r: int, source: int, v: int, after: int) -> float:
    target = s.leg.target
    link(s, target, v, after)
    s.nodes[target].origin = CARRIED_IN if source != NONE else origin_without_source(s, s.leg.order)
    cost = appraise(s, r) - s.routes[r].cost
    unlink(s, target)
    return cost


@step
def added_lateness(s: Search, index: int, arrival: float) -> float:
    node = s.nodes[index]
    return max(0.0, arrival - max(node.due, node.leaves - node.service))


@step
def lateness_beyond(s: Search, index: int, arrival: float) -> float:
    """The lateness that arriving then at a node adds to the stops after it."""
    node, late = s.nodes[index], 0.0
    leaves = max(arrival, node.opens) + node.service
    while leaves > node.leaves and node.next != NONE:
        arrival = leaves + node.minutes
        late += added_lateness(s, node.next, arrival)
        node = s.nodes[node.next]
        leaves = max(arrival, node.opens) + node.service
    return late


@step
def scan_targets(
    s: Search, r: int, first: int, leaves: float, load: float, cost: float, blink: float
) -> None:
    """Carries the order on from node `first`: the head, or its source node, linked for the test."""
    leg, route, best = s.leg, s.routes[r], s.options[0]
    kind, late_cost = s.kinds[route.kind], s.shape.late_cost
    source = NONE if first == route.head else s.nodes[first].visit
    due = s.nodes[leg.target].due
    index = first
    while load <= kind.capacity + EPS and cost < best.cost:
        node = s.nodes[index]
        after = s.nodes[node.next]
        for v in range(leg.first_target, leg.last_target):
            visit = s.visits[v]
            start = max(leaves + minutes(s, node.place, visit.place), visit.opens)
            arrival = start + visit.service + minutes(s, visit.place, after.place)
            if start > visit.closes + EPS or arrival > after.latest + EPS:
                continue
            detour = distance(s, node.place, visit.place) + distance(s, visit.place, after.place)
            late = max(0.0, start - due) + added_lateness(s, node.next, arrival)
            total = cost + kind.distance_cost * (detour - node.leg) + late_cost * late
            minute, haste = start, 0.0
            if s.nodes[leg.target].role == HAND_OUT:
                haste = HASTE * start
            elif s.nodes[first].role == HAND_IN:
                haste = -HASTE * s.nodes[first].leaves
                minute = s.nodes[first].leaves
            if total + haste >= best.cost or not may_visit(s, r, v):
                continue
            if splits_loading(s, index, visit.place) or uniform(s) < blink:
                continue
            if route.dues:
                total += late_cost * lateness_beyond(s, node.next, arrival)
            if kind.needs_proof and total + haste < best.cost:
                total = proven_cost(s, r, source, v, index)
            if total + haste < best.cost:
                best.cost, best.route, best.minute = total + haste, r, minute
                best.source, best.source_after = source, s.nodes[first].prev
                best.target, best.target_after = v, index
        arrival = leaves + node.minutes
        if after.role == END or arrival > after.latest + EPS:
            return
        cost += late_cost * added_lateness(s, node.next, arrival)
        leaves = max(arrival, after.opens) + after.service
        load += after.change
        index = node.next


@step
def may_load_after(s: Search, r: int, index: int, place: int) -> bool:
    """Loading joins the end of a stop at that depot, or begins a trip if one is left."""
    node, route = s.nodes[index], s.routes[r]
    if s.nodes[node.next].place == place and loads_at_depot(s, node.next):
        return False
    if node.place == place and (index == route.head or loads_at_depot(s, index)):
        return index != route.head
    return route.trips < s.kinds[route.kind].max_trips


@step
def scan_from(
    s: Search, r: int, v: int, index: int, load: float, cost: float, blink: float
) -> None:
    """Takes the order aboard by this visit, after node `index`, and carries it on."""
    node, visit, source = s.nodes[index], s.visits[v], s.leg.source
    start = max(node.leaves + minutes(s, node.place, visit.place), visit.opens)
    on_time = start <= min(visit.closes, s.nodes[node.next].latest) + EPS
    if on_time and not splits_loading(s, index, visit.place):
        link(s, source, v, index)
        s.nodes[source].leaves = start + visit.service
        scan_targets(s, r, source, start + visit.service, load, cost, blink)
        unlink(s, source)


@step
def scan_sources(s: Search, r: int, v: int, entry: float, blink: float) -> None:
    route, visit = s.routes[r], s.visits[v]
    kind, place = s.kinds[route.kind], visit.place
    load = route.start_load + s.orders[s.leg.order].load
    index = route.head
    while s.nodes[index].next != NONE and s.nodes[index].leaves <= visit.closes + EPS:
        node = s.nodes[index]
        after = s.nodes[node.next]
        if load <= kind.capacity + EPS:
            there, onward = inbound(s, node.place, place), place * s.shape.places + after.place
            detour = s.distances[there] + s.distances[onward] - node.leg
            cost = entry + kind.distance_cost * detour
            promising = cost < s.options[0].cost
            if promising and (visit.depot == NONE or may_load_after(s, r, index, place)):
                scan_from(s, r, v, index, load, cost, blink)
        load += after.change
        index = node.next


@step
def scan_loadings(s: Search, r: int, entry: float, blink: float) -> None:
    """A route with no trip left can load only where it already does."""
    leg, route = s.leg, s.routes[r]
    load = route.start_load + s.orders[leg.order].load
    index, left = route.head, route.loadings
    while left:
        index = s.nodes[index].next
        node = s.nodes[index]
        load += node.change
        if loads_at_depot(s, index):
            left -= 1
            fits = load <= s.kinds[route.kind].capacity + EPS
            if fits and may_load_after(s, r, index, node.place):
                for v in range(leg.first_source, leg.last_source):
                    if s.visits[v].place == node.place and may_visit(s, r, v):
                        scan_from(s, r, v, index, load, entry, blink)


@step
def scan_leg(s: Search, r: int, blink: float) -> None:
    """Offers the best way for a route to drive `s.leg` to `options[0]`."""
    leg, route = s.leg, s.routes[r]
    order, kind = s.orders[leg.order], s.kinds[route.kind]
    if route.orders >= kind.max_orders:
        return
    entry = entry_cost(s, leg.order, r) - kind.wait_cost * route.waited
    first_leg = s.nodes[leg.source].role != HAND_IN
    aboard = first_leg and order.aboard != NONE
    stocked = s.access[order.group * s.shape.kinds + route.kind] & STOCKED_AT_START
    may_load = route.loads_at_start or route.trips < kind.max_trips
    if aboard or (first_leg and order.from_depot and stocked and may_load):
        scan_targets(s, r, route.head, kind.opens, route.start_load + order.load, entry, blink)
    if first_leg and order.from_depot and route.trips >= kind.max_trips and not aboard:
        scan_loadings(s, r, entry, blink)
    elif not aboard:
        for v in range(leg.first_source, leg.last_source):
            if may_visit(s, r, v):
                scan_sources(s, r, v, entry, blink)


@step
def insert_leg(s: Search, slot: int, source: int, target: int) -> None:
    """Carries out an option. Its route is queued for `settle`."""
    option = s.options[slot]
    touch(s, option.route)
    if option.source != NONE:
        link(s, source, option.source, option.source_after)
    link(s, target, option.target, option.target_after)
    origin = origin_without_source(s, s.nodes[target].order)
    s.nodes[target].origin = origin if option.source == NONE else CARRIED_IN
    s.routes[option.route].size += 1 if option.source == NONE else 2
    enqueue(s, option.route)
