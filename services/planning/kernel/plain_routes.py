"""The fast path: plain deliveries on plain routes, with every check in constant time."""

from services.planning.kernel.appraisal import moving_cost
from services.planning.kernel.chains import file_route, inbound, link, unlink
from services.planning.kernel.chance import uniform
from services.planning.kernel.layout import EPS, LOADED, NONE
from services.planning.kernel.memory import Search, step
from services.planning.kernel.schedule import push_backward, push_forward
from services.planning.kernel.trial import touch


@step
def has_room(s: Search, o: int, r: int) -> bool:
    route, axes = s.routes[r], s.shape.dimensions
    kind = s.kinds[route.kind]
    if route.start_load + s.orders[o].load > kind.capacity + EPS or route.orders >= kind.max_orders:
        return False
    for axis in range(1, axes):
        load = s.start_loads[r * axes + axis] + s.loads[o * axes + axis]
        if load > s.capacities[route.kind * axes + axis] + EPS:
            return False
    return True


@step
def entry_cost(s: Search, o: int, r: int) -> float:
    """What taking an order costs a route, whatever the detour."""
    route = s.routes[r]
    kind = s.kinds[route.kind]
    cost = kind.order_cost + moving_cost(s, o, r)
    if route.size == 0:
        cost += kind.fixed_cost + kind.distance_cost * route.distance
    return cost


@step
def scan_plain(s: Search, o: int, r: int, v: int, blink: float) -> None:
    """Offers the best gap of a route for one visit to `options[0]`."""
    route, visit, best = s.routes[r], s.visits[v], s.options[0]
    kind = s.kinds[route.kind]
    entry = entry_cost(s, o, r)
    if entry >= best.cost and route.size > 0:
        return
    limit = min(
        kind.max_distance - route.distance + EPS, (best.cost - entry) / (kind.distance_cost + 1e-30)
    )
    place, opens, closes, service = visit.place, visit.opens, visit.closes + EPS, visit.service
    row, scale = place * s.shape.places, s.shape.time_scale
    time_weight = s.trial.time_weight if route.size else 0.0
    index, found = route.head, NONE
    node = s.nodes[index]
    while s.nodes[node.next].latest < opens + service - EPS and node.next != route.tail:
        index = node.next
        node = s.nodes[index]
    while node.next != NONE and node.leaves <= closes:
        after = s.nodes[node.next]
        there, onward = inbound(s, node.place, place), row + after.place
        detour = s.distances[there] + s.distances[onward] - node.leg
        start = max(node.leaves + s.times[there] * scale, opens)
        arrival = start + service + s.times[onward] * scale
        detour += time_weight * max(0.0, arrival + after.service - after.leaves)
        # One rare branch costs less than three that the processor cannot foresee.
        if (
            max(detour - limit, max(start - closes, arrival - after.latest - EPS)) < 0
            and uniform(s) > blink
        ):
            limit, found = detour, index
        index, node = node.next, after
    if found != NONE and entry + kind.distance_cost * limit < best.cost:
        best.cost, best.route = entry + kind.distance_cost * limit, r
        best.source, best.target, best.target_after = NONE, v, found


@step
def book(s: Search, o: int, r: int, sign: int, detour: float) -> None:
    """Adds a delivery to a route's figures, or takes one off."""
    route, axes = s.routes[r], s.shape.dimensions
    if sign < 0:
        route.size -= 1
        route.distance -= detour
    route.cost += sign * (entry_cost(s, o, r) + s.kinds[route.kind].distance_cost * detour)
    if sign > 0:
        route.size += 1
        route.distance += detour
    route.orders = route.size
    route.trips = route.loads_at_start = route.size > 0
    route.start_load += sign * s.orders[o].load
    for axis in range(1, axes):
        s.start_loads[r * axes + axis] += sign * s.loads[o * axes + axis]
    if route.size <= 1:
        file_route(s, r)
    if route.size == 0:
        route.cost = 0.0


@step
def insert_plain(s: Search, o: int, r: int, v: int, after: int) -> None:
    touch(s, r)
    node, before = s.nodes[o], s.nodes[after]
    replaced = before.leg
    link(s, o, v, after)
    node.origin = LOADED
    book(s, o, r, 1, before.leg + node.leg - replaced)
    if s.shape.timed:
        node.leaves = node.latest = -1.0
        push_forward(s, after, False)
        push_backward(s, node.next, False)


@step
def remove_plain(s: Search, o: int) -> None:
    """The route's times are left for `retime`."""
    node = s.nodes[o]
    r, before = node.route, s.nodes[node.prev]
    through = before.leg + node.leg
    unlink(s, o)
    book(s, o, r, -1, through - before.leg)
