"""Exchanges the ends of two plain routes, which string removal is too short to do."""

import math

from services.planning.kernel.chains import join, minutes
from services.planning.kernel.chance import below
from services.planning.kernel.layout import END, EPS, NONE
from services.planning.kernel.memory import Search, step
from services.planning.kernel.schedule import is_plain, refresh
from services.planning.kernel.trial import touch

NEAREST = 20
ATTEMPTS = 8


@step
def load_after(s: Search, index: int) -> float:
    """Not a number, so that no swap fits, if one of those orders is bound to its route."""
    load = 0.0
    node = s.nodes[s.nodes[index].next]
    while node.role != END:
        if s.orders[node.order].only_route != NONE:
            return math.nan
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
    gain = load_after(s, b) - load_after(s, a)
    capacity = s.kinds[ours.kind].capacity + EPS
    return ours.start_load + gain <= capacity and theirs.start_load - gain <= capacity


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
def swap_tails(s: Search, o: int) -> None:
    r = s.nodes[o].route
    if r == NONE or not is_plain(s, r):
        return
    for _ in range(ATTEMPTS):
        other = s.neighbours[o * s.shape.neighbours + below(s, min(NEAREST, s.shape.neighbours))]
        q = s.nodes[other].route
        if q == NONE or q == r or s.routes[q].kind != s.routes[r].kind or not is_plain(s, q):  # noqa: SIM109
            continue
        before = s.nodes[other].prev
        if can_swap(s, o, before):
            touch(s, r)
            touch(s, q)
            ours = s.nodes[o].next
            attach_tail(s, o, other)
            attach_tail(s, before, ours)
            refresh(s, r)
            refresh(s, q)
            return
