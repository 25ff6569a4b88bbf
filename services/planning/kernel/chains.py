"""Routes as linked chains of nodes, and the legs between them."""

from services.planning.kernel.layout import END, NONE, PICK
from services.planning.kernel.memory import Search, step


@step
def distance(s: Search, origin: int, target: int) -> float:
    return s.distances[origin * s.shape.places + target]


@step
def minutes(s: Search, origin: int, target: int) -> float:
    return s.times[origin * s.shape.places + target] * s.shape.time_scale


@step
def inbound(s: Search, origin: int, target: int) -> int:
    """A leg's cell, in a row of the target's where there is one: that row is in cache."""
    return s.shape.inbound_first + origin * s.shape.from_stride + target * s.shape.to_stride


@step
def join(s: Search, first: int, second: int) -> None:
    before, after = s.nodes[first], s.nodes[second]
    before.next, after.prev = second, first
    before.leg = distance(s, before.place, after.place)
    before.minutes = minutes(s, before.place, after.place)


@step
def link(s: Search, node: int, visit: int, after: int) -> None:
    """Puts a node into a chain, to make this visit. The route's figures are left as they were."""
    new, made = s.nodes[node], s.visits[visit]
    new.visit, new.place, new.service = visit, made.place, made.service
    new.opens, new.closes = made.opens, made.closes
    new.route = s.nodes[after].route
    join(s, node, s.nodes[after].next)
    join(s, after, node)


@step
def unlink(s: Search, node: int) -> None:
    old = s.nodes[node]
    old.route = NONE
    join(s, old.prev, old.next)


@step
def loads_at_depot(s: Search, node: int) -> bool:
    return s.nodes[node].role == PICK and s.visits[s.nodes[node].visit].depot != NONE


@step
def list_nodes(s: Search, r: int) -> int:
    """Writes a route's nodes to the buffer, and gives their number."""
    count = 0
    node = s.nodes[s.routes[r].head].next
    while s.nodes[node].role != END:
        s.buffer[count] = node
        count += 1
        node = s.nodes[node].next
    return count


@step
def file_route(s: Search, r: int) -> None:
    """Keeps a route among its kind's used or free slots, as its size demands."""
    kind = s.kinds[s.routes[r].kind]
    slot, border = s.marks[r].slot, kind.first + kind.used
    in_use = s.routes[r].size > 0
    if in_use == (slot < border):
        return
    change = 1 if in_use else -1
    if not in_use:
        border -= 1
    kind.used += change
    s.state.used_routes += change
    other = s.slots[border]
    s.slots[slot], s.marks[other].slot = other, slot
    s.slots[border], s.marks[r].slot = r, border


@step
def free_route(s: Search, k: int, barred: int) -> int:
    kind = s.kinds[k]
    if s.state.used_routes >= s.state.most_routes:
        return NONE
    for slot in range(kind.first + kind.used, kind.first + kind.count):
        if s.slots[slot] != barred:
            return s.slots[slot]
    return NONE
