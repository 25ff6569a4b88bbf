"""Finds one van's tours of least reduced cost, by labelling.

A label remembers only the served orders that are near it (the ng-routes of Baldacci, Mingozzi
and Roberti), so a tour may come back to an order after a long way round. That keeps bounds true.
Deliveries are loaded in hindsight: each raises the peak load since the depot.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from services.compiling import compiled

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Records = Any  # numba reads a record's fields as attributes, which numpy's types do not allow

SLACK = 1e-6
DEPOT, DELIVERY, PICKUP, DROPOFF = range(4)
COST, MINUTE, DISTANCE, ORDERS, PEAK = range(5)  # a label's figures; then peaks, then loads aboard
NODE, PARENT, MEMORY, CARRYING, LOADED_AT = range(5)  # a label's marks
MOST_LABELS = 600_000
MOST_PER_NODE = 8192

STOP = np.dtype(
    [(name, "i8") for name in ("kind", "order", "flag")]
    + [(name, "f8") for name in ("opens", "closes", "service", "due", "price")]
    + [(f"{way}_{what}", "f8") for way in ("out", "home") for what in ("distance", "minutes")]
)
TERMS = np.dtype(
    [(name, "f8") for name in ("opens", "closes", "reach", "orders", "distance_cost", "late_cost")]
)


class Graph(NamedTuple):
    stops: Records  # of STOP; `price` is infinite where the van may not go
    terms: Records  # one of TERMS
    distance: Floats
    minutes: Floats
    loads: Floats  # by node and axis
    capacity: Floats
    stock: NDArray[np.bool_]  # by depot node and order
    near: Ints  # by node: the orders that a label there remembers
    slot: Ints  # by node and order: its position in `near`, or -1


@compiled
def _extend(
    graph: Graph, figures: Floats, marks: Ints, old: int, new: int, node: int, strained: Floats
) -> bool:
    """Writes label `new`: label `old` driven on to `node`. Notes which limits made a difference."""
    stop, terms, here = graph.stops[node], graph.terms[0], marks[old, NODE]
    carrying, depot, axes = marks[old, CARRYING], marks[old, LOADED_AT], len(graph.capacity)
    if stop.kind == DEPOT:
        if depot >= 0:
            return False
        depot = node
    elif stop.kind == DROPOFF:
        if not carrying & stop.flag:
            return False
    else:
        slot = graph.slot[here, stop.order] if here >= 0 else -1
        if carrying & stop.flag or (slot >= 0 and marks[old, MEMORY] >> slot & 1):
            return False
        if stop.kind == DELIVERY and (depot < 0 or not graph.stock[depot, stop.order]):
            return False
    for axis in range(axes):
        peak, aboard = figures[old, PEAK + axis], figures[old, PEAK + axes + axis]
        load = graph.loads[node, axis]
        aboard += load if stop.kind == PICKUP else -load if stop.kind == DROPOFF else 0.0
        peak = peak + load if stop.kind == DELIVERY else max(peak, aboard)
        if peak > graph.capacity[axis] + SLACK:
            return False
        figures[new, PEAK + axis] = aboard if stop.kind == DEPOT else peak
        figures[new, PEAK + axes + axis] = aboard
    distance = graph.distance[here, node] if here >= 0 else stop.out_distance
    minutes = graph.minutes[here, node] if here >= 0 else stop.out_minutes
    if distance == np.inf:
        return False
    start = max(figures[old, MINUTE] + minutes, stop.opens)
    late = max(0.0, start - stop.due)
    figures[new, MINUTE] = start + stop.service
    figures[new, DISTANCE] = figures[old, DISTANCE] + distance
    figures[new, ORDERS] = figures[old, ORDERS] + (stop.kind in (DELIVERY, PICKUP))
    figures[new, COST] = (
        figures[old, COST] + terms.distance_cost * distance + terms.late_cost * late + stop.price
    )
    marks[new, NODE], marks[new, PARENT], marks[new, LOADED_AT] = node, old, depot
    marks[new, CARRYING] = carrying ^ stop.flag
    marks[new, MEMORY] = 1  # a node's own order comes first among those near it
    for position in range(1, graph.near.shape[1] if here >= 0 else 0):
        slot = graph.slot[here, graph.near[node, position]]
        if slot >= 0:
            marks[new, MEMORY] |= (marks[old, MEMORY] >> slot & 1) << position
    if late > 0:
        strained[MINUTE] = 1
    return (
        _within(start, min(stop.closes, terms.closes), strained, MINUTE)
        and _within(figures[new, DISTANCE], terms.reach, strained, DISTANCE)
        and _within(figures[new, ORDERS], terms.orders, strained, ORDERS)
    )


@compiled
def _within(value: float, limit: float, strained: Floats, figure: int) -> bool:
    if value > limit + SLACK:
        strained[figure] = 1
    return value <= limit + SLACK


@compiled
def _ended(graph: Graph, figures: Floats, marks: Ints, label: int, strained: Floats) -> float:
    """The reduced cost of going home from here."""
    stop, terms = graph.stops[marks[label, NODE]], graph.terms[0]
    if marks[label, CARRYING] or stop.kind == DEPOT or stop.home_distance == np.inf:
        return np.inf
    if _within(figures[label, MINUTE] + stop.home_minutes, terms.closes, strained, MINUTE) and (
        _within(figures[label, DISTANCE] + stop.home_distance, terms.reach, strained, DISTANCE)
    ):
        return figures[label, COST] + terms.distance_cost * stop.home_distance
    return np.inf


@compiled
def cheapest_tours(
    graph: Graph, successors: Ints, watched: Floats, recall: int, most_work: int
) -> tuple[Floats, Ints, Floats, bool]:
    """Each label's cost as a whole tour, its marks, the limits met, and whether all were tried.

    Labels are compared on the figures that `watched` gives a 1, and on the memory bits in
    `recall`. The answer is exact if all bits are recalled and every limit met was watched.
    """
    count, width = len(graph.stops), len(watched)
    figures = np.empty((MOST_LABELS, width + len(graph.capacity)))
    marks = np.empty((MOST_LABELS, 5), np.int64)
    totals, strained = np.empty(MOST_LABELS), np.zeros(width)
    kept = np.empty((count, MOST_PER_NODE, width))  # the labels that nothing beats, by node
    kept_marks = np.empty((count, MOST_PER_NODE, 3), np.int64)
    kept_count = np.zeros(count, np.int64)
    for column in range(figures.shape[1]):
        figures[0, column] = graph.terms[0].opens if column == MINUTE else 0.0
    for column in range(5):
        marks[0, column] = 0 if column in (MEMORY, CARRYING) else -1
    totals[0] = np.inf
    rank = MINUTE if watched[MINUTE] else min(PEAK, width - 1)

    def beaten(label: int) -> bool:
        node, cost = marks[label, NODE], figures[label, COST] + 1e-9
        forgotten = ~marks[label, MEMORY] & recall
        for rival in range(kept_count[node] - 1, -1, -1):
            if kept[node, rival, COST] > cost or kept_marks[node, rival, 0] & forgotten:
                continue
            better = (
                kept_marks[node, rival, 1] == marks[label, CARRYING]
                and kept_marks[node, rival, 2] == marks[label, LOADED_AT]
            )
            for column in range(1, width):
                better &= kept[node, rival, column] <= figures[label, column]
            if better:
                return True
        return False

    waiting, made, work = [(0.0, 0.0, 0)], 1, 0
    while waiting:
        label = heapq.heappop(waiting)[2]
        node = marks[label, NODE]
        if label:
            if beaten(label):
                continue
            row = kept_count[node]
            if row == MOST_PER_NODE or made + count > MOST_LABELS or work > most_work:
                return totals[:made], marks, strained, False
            for column in range(width):
                kept[node, row, column] = figures[label, column] * watched[column]
            for column in range(3):
                kept_marks[node, row, column] = marks[label, MEMORY + column]
            kept_count[node] += 1
            totals[label] = _ended(graph, figures, marks, label, strained)
        for following in successors[node]:  # the last row is the start's
            if following < 0:
                break
            if _extend(graph, figures, marks, label, made, following, strained):
                work += 50 + kept_count[following]
                if not beaten(made):
                    totals[made] = np.inf
                    heapq.heappush(waiting, (figures[made, rank], figures[made, COST], made))
                    made += 1
    return totals[:made], marks, strained, True


def compile_now() -> None:
    table, whole = np.zeros((1, 1)), np.zeros((1, 1), np.int64)
    stops, terms, stock = np.zeros(1, STOP), np.zeros(1, TERMS), np.zeros((1, 1), np.bool_)
    graph = Graph(stops, terms, table, table, table, np.zeros(1), stock, whole, whole)
    cheapest_tours(graph, whole - 1, np.ones(PEAK + 1), 0, 0)
