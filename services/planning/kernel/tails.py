"""Exchanges the ends of two plain routes, which string removal is too short to do."""

from services.planning.kernel.chains import distance, free_route, join, list_nodes, minutes
from services.planning.kernel.chance import below, uniform
from services.planning.kernel.layout import BROKEN, END, EPS, NONE
from services.planning.kernel.memory import Search, step
from services.planning.kernel.schedule import is_plain, refresh
from services.planning.kernel.trial import touch

NEAREST = 20
ATTEMPTS = 8
MOST_PAIRS = 600  # of cuts; between longer routes, a sample is tried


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
def are_alike(s: Search, r: int, q: int) -> bool:
    """Whether a plain route could trade tails with another."""
    if q == NONE or q == r or s.marks[q].closed:  # noqa: SIM109
        return False
    return s.routes[q].kind == s.routes[r].kind and is_plain(s, q)


@step
def exchange(s: Search, a: int, b: int) -> None:
    r, q, ours = s.nodes[a].route, s.nodes[b].route, s.nodes[a].next
    touch(s, r)
    touch(s, q)
    attach_tail(s, a, s.nodes[b].next)
    attach_tail(s, b, ours)
    refresh(s, r)
    refresh(s, q)


@step
def swap_tails(s: Search, o: int) -> None:
    r = s.nodes[o].route
    if r == NONE or not is_plain(s, r):
        return
    for _ in range(ATTEMPTS):
        before = partner(s, o)
        if before != NONE and are_alike(s, r, s.nodes[before].route) and can_swap(s, o, before):
            exchange(s, o, before)
            return


@step
def swap_cheapest_tails(s: Search, r: int, q: int) -> bool:
    """Takes the best of the exchanges that keep the rules, even if it costs more."""
    ours, theirs = s.routes[r], s.routes[q]
    room = s.kinds[ours.kind].capacity + EPS
    least, our_cut, their_cut = BROKEN, NONE, NONE
    a, given = ours.head, ours.start_load
    chance = MOST_PAIRS / (ours.size * theirs.size)
    while a != ours.tail:
        first, b, taken = s.nodes[a], theirs.head, theirs.start_load
        after = s.nodes[first.next]
        if chance < 1 and uniform(s) > chance:
            b = theirs.tail
        while b != theirs.tail and s.nodes[b].leaves <= after.latest:
            second = s.nodes[b]
            beyond = s.nodes[second.next]
            heavier = max(ours.start_load + (taken - given), theirs.start_load + (given - taken))
            changes = min(first.role, second.role) < END and min(after.role, beyond.role) < END
            if heavier <= room and changes and first.leaves <= beyond.latest:
                cost = distance(s, first.place, beyond.place) - first.leg
                cost += distance(s, second.place, after.place) - second.leg
                if cost < least and can_swap(s, a, b):
                    least, our_cut, their_cut = cost, a, b
            b, taken = second.next, taken + beyond.change
        a, given = first.next, given + after.change
    if our_cut != NONE:
        exchange(s, our_cut, their_cut)
    return our_cut != NONE


@step
def rewire(s: Search) -> None:
    """Swaps a ruined route's tail: through its gap it can meet routes that it was too late for."""
    r = s.touched[below(s, s.trial.touched)]
    if s.routes[r].size == 0 or not is_plain(s, r):
        return
    o = s.buffer[below(s, list_nodes(s, r))]
    also_ruined, near = uniform(s) < 0.5, min(2 * NEAREST, s.shape.neighbours)
    for _ in range(ATTEMPTS):
        if also_ruined:
            q = s.touched[below(s, s.trial.touched)]
        else:
            q = s.nodes[s.neighbours[o * s.shape.neighbours + below(s, near)]].route
        if are_alike(s, r, q) and s.routes[q].size and swap_cheapest_tails(s, r, q):
            return
