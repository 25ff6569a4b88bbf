"""Exchanges the ends of two plain routes, which string removal is too short to do."""

from services.planning.kernel.chains import free_route, join, minutes
from services.planning.kernel.chance import below, uniform
from services.planning.kernel.layout import BROKEN, END, EPS, NONE
from services.planning.kernel.memory import Search, step
from services.planning.kernel.schedule import is_plain, refresh
from services.planning.kernel.trial import touch

NEAREST = 20
ATTEMPTS = 8


@step
def load_after(s: Search, index: int) -> float:
    """BROKEN if one of those orders is bound to its route."""
    load = 0.0
    node = s.nodes[s.nodes[index].next]
    while node.role != END:
        if s.orders[node.order].only_route != NONE:
            return BROKEN
        load -= node.change
        node = s.nodes[node.next]
    return load


@step
def can_follow(s: Search, first: int, second: int) -> bool:
    before, after = s.nodes[first], s.nodes[second]
    return before.leaves + minutes(s, before.place, after.place) <= after.latest + EPS


@step
def can_swap(s: Search, a: int, b: int) -> bool:
    """Whether what follows node `a` and what follows node `b` can change places."""
    if not (can_follow(s, a, s.nodes[b].next) and can_follow(s, b, s.nodes[a].next)):
        return False
    ours, theirs = s.routes[s.nodes[a].route], s.routes[s.nodes[b].route]
    given, taken = load_after(s, a), load_after(s, b)
    heavier = max(ours.start_load + (taken - given), theirs.start_load + (given - taken))
    return max(given, taken) < BROKEN and heavier <= s.kinds[ours.kind].capacity + EPS


@step
def attach_tail(s: Search, last: int, first: int) -> None:
    """Hangs the nodes from `first` to the end of their chain behind `last`, in place of its own."""
    r = s.nodes[last].route
    route = s.routes[r]
    while s.nodes[first].role != END:
        following = s.nodes[first].next
        join(s, last, first)
        s.nodes[first].route = r
        last, first = first, following
    join(s, last, route.tail)
    route.size = 0
    while last != route.head:
        route.size += 1
        last = s.nodes[last].prev


@step
def partner(s: Search, o: int) -> int:
    """A node whose followers could follow this order: before a neighbour, or an idle van's head."""
    if uniform(s) < s.tuning.cut_chance:
        idle = free_route(s, s.routes[s.nodes[o].route].kind, NONE)
        return NONE if idle == NONE else s.routes[idle].head
    other = s.neighbours[o * s.shape.neighbours + below(s, min(NEAREST, s.shape.neighbours))]
    return NONE if s.nodes[other].route == NONE else s.nodes[other].prev


@step
def swap_tails(s: Search, o: int) -> None:
    r = s.nodes[o].route
    if r == NONE or not is_plain(s, r):
        return
    for _ in range(ATTEMPTS):
        before = partner(s, o)
        q = r if before == NONE else s.nodes[before].route
        alike = q != r and s.routes[q].kind == s.routes[r].kind and is_plain(s, q)
        if alike and can_swap(s, o, before):
            touch(s, r)
            touch(s, q)
            ours = s.nodes[o].next
            attach_tail(s, o, s.nodes[before].next)
            attach_tail(s, before, ours)
            refresh(s, r)
            refresh(s, q)
            return
