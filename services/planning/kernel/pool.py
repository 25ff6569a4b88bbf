"""Keeps the routes of good plans, the cheapest for each set of orders, for set partitioning."""

import numpy as np

from services.planning.kernel.chains import list_nodes
from services.planning.kernel.layout import BROKEN, DROP, END, EPS, NONE
from services.planning.kernel.memory import Search, step


@step
def reduced_cost(s: Search, r: int) -> float:
    """What a route costs above the prices of its orders and its vehicle."""
    route = s.routes[r]
    cost = route.cost - s.kinds[route.kind].price
    node = s.nodes[s.nodes[route.head].next]
    while node.role != END:
        cost -= s.orders[node.order].price * (node.role == DROP)
        node = s.nodes[node.next]
    return cost


@step
def remember(s: Search, r: int, plan_cost: float) -> None:
    route, state = s.routes[r], s.state
    if route.size == 0 or route.transfers or state.pool_stops + route.size > s.shape.pool_room:
        return
    size = list_nodes(s, r)
    key = np.uint64(route.kind)
    for i in range(size):
        if s.nodes[s.buffer[i]].role == DROP:
            key += s.orders[s.buffer[i]].key
    slot = np.int64(key >> np.uint64(20)) & (s.shape.pool_slots - 1)
    while s.pool_index[slot] != NONE and s.pool[s.pool_index[slot]].key != key:
        slot = (slot + 1) & (s.shape.pool_slots - 1)
    if s.pool_index[slot] == NONE:
        if 2 * state.pool_size >= s.shape.pool_slots:
            return
        s.pool_index[slot] = state.pool_size
        entry = s.pool[state.pool_size]
        state.pool_size += 1
        entry.key, entry.kind, entry.cost, entry.seen_at = key, route.kind, BROKEN, BROKEN
    entry = s.pool[s.pool_index[slot]]
    entry.seen_at = min(entry.seen_at, plan_cost)
    cost = route.cost - state.toll * route.orders
    if cost < entry.cost - EPS:
        entry.cost, entry.first, entry.last = cost, state.pool_stops, state.pool_stops + size
        for i in range(size):
            stop = s.pool_stops[state.pool_stops + i]
            stop.node, stop.visit = s.buffer[i], s.nodes[s.buffer[i]].visit
        state.pool_stops += size
