"""Looks for tours that would lower the master problem's cost: quickly first, then exactly."""

import math
from typing import NamedTuple

import numpy as np

from services.planning.methods.branching import Closed
from services.planning.methods.labelling import labels
from services.planning.methods.labelling.labels import NODE, PARENT, PEAK, Floats, Ints
from services.planning.methods.network import DELIVERY, DEPOT, DROPOFF, PICKUP, Network, Tour

REMEMBERED, ALL_REMEMBERED = 8, 12  # orders near a node; all of them on a day this small
QUICK_SUCCESSORS = 10
TOURS_PER_CALL = 40
MOST_WORK = 2_000_000_000  # comparisons of labels in one call
WORK_PER_SECOND = 300_000_000


class Priced(NamedTuple):
    tours: list[Tour]
    least: float  # a proven bound on the reduced cost of any tour, or minus infinity


class Pricer:
    """One kind of van's pricing problem."""

    def __init__(self, network: Network, van: int, memory: tuple[Ints, Ints]) -> None:
        self.network, self.van = network, van
        figures, nodes = network.vans[van], network.nodes
        carried = sorted({node.order for node in nodes if node.kind == PICKUP})
        flags = {order: 1 << bit for bit, order in enumerate(carried)}
        ends = (
            figures.out_distance,
            figures.out_minutes,
            figures.home_distance,
            figures.home_minutes,
        )
        stops = [
            (n.kind, n.order, flags.get(n.order, 0), *n[3:], 0.0, *(end[i] for end in ends))
            for i, n in enumerate(nodes)
        ]
        limits = (figures.opens, figures.closes, figures.reach, figures.max_orders)
        terms = [(*limits, figures.distance_cost, network.day.late_cost)]
        loads = np.array([*network.loads, [0.0] * network.axes])
        binding = loads.sum(axis=0) > figures.capacity
        stock = np.zeros((network.depot_count, len(network.orders)), np.bool_)
        for depot, orders in figures.stock.items():
            stock[depot, list(orders)] = True
        self.graph = labels.Graph(
            np.array(stops, labels.STOP),
            np.array(terms, labels.TERMS),
            np.ascontiguousarray(network.tables[0]),
            np.ascontiguousarray(network.tables[1]),
            np.ascontiguousarray(loads[[node.order for node in nodes]][:, binding]),
            np.array(figures.capacity, float)[binding],
            stock,
            *memory,
        )
        self.watched = np.array([1.0, *[0.0] * (PEAK - 1), *[1.0] * int(binding.sum())])

    def price(
        self, duals: Floats, van_dual: float, closed: Closed, exactly: bool, seconds: float
    ) -> Priced:
        """`duals` are by order, and minus infinity for those that are taken already."""
        van, graph = self.network.vans[self.van], self.graph
        for index, node in enumerate(self.network.nodes):
            if node.kind == DEPOT:
                price = 0.0 if van.stock.get(index) else math.inf
            elif node.order not in van.takes or duals[node.order] == -math.inf:
                price = math.inf
            else:
                price = (
                    0.0 if node.kind == DROPOFF else van.order_costs[node.order] - duals[node.order]
                )
            graph.stops["price"][index] = price
        work = int(min(MOST_WORK, seconds * WORK_PER_SECOND))
        graph.stops["home_distance"] = np.where(
            closed[self.van, :-1, -1], np.inf, van.home_distance
        )
        successors = self._successors(closed[self.van, :, :-1], exactly)
        while True:
            totals, marks, strained, whole = labels.cheapest_tours(
                graph, successors, self.watched, -1 if exactly else 0, work
            )
            if (strained <= self.watched).all():
                break
            self.watched = np.maximum(self.watched, strained)
        totals = totals + van.base_cost - van_dual
        best = np.flatnonzero(totals < -1e-6)
        best = best[np.argsort(totals[best], kind="stable")][:TOURS_PER_CALL]
        least = min(0.0, float(totals.min())) if exactly and whole else -math.inf
        return Priced([self._tour(marks, label) for label in best.tolist()], least)

    def _successors(self, banned: Closed, exactly: bool) -> Ints:
        """Where a label may go from each node and, last, from the start; -1 ends a row."""
        stops, terms = self.graph.stops, self.graph.terms[0]
        distance = np.vstack([self.graph.distance, stops["out_distance"]])
        closed = banned | np.isinf(distance) | np.isinf(stops["price"])
        gain = np.where(closed, 0, distance) * terms["distance_cost"] + stops["price"]
        if not exactly:
            leaves = (stops["opens"] + stops["service"])[:, None]
            closed[:-1] |= leaves + self.graph.minutes > stops["closes"] + 1e-6
            gain[closed] = np.inf
            ranks = gain.argsort(axis=1, kind="stable").argsort(axis=1)
            far = (ranks > QUICK_SUCCESSORS) & np.isin(stops["kind"], (DELIVERY, PICKUP))
            far[: self.network.depot_count] = far[-1] = False
            closed |= far
        order = closed.argsort(axis=1, kind="stable")
        return np.where(np.take_along_axis(closed, order, axis=1), -1, order).astype(np.int64)

    def _tour(self, marks: Ints, label: int) -> Tour:
        nodes = []
        while label:
            nodes.append(int(marks[label, NODE]))
            label = marks[label, PARENT]
        kinds = {node: self.network.nodes[node].kind for node in nodes}
        if DELIVERY not in kinds.values():
            nodes = [node for node in nodes if kinds[node] != DEPOT]  # it has nothing to load
        return Tour(self.van, tuple(reversed(nodes)))


def memory_of(network: Network) -> tuple[Ints, Ints]:
    """For each node, the orders that a label there remembers, and each order's position in them."""
    count, nodes = len(network.orders), network.nodes
    apart = np.full((len(nodes), count), np.inf)
    for index, node in enumerate(nodes):
        if node.kind != DEPOT:
            apart[:, node.order] = np.minimum(apart[:, node.order], network.tables[0][:, index])
            apart[index, node.order] = -1
    near = apart.argsort(axis=1, kind="stable")[
        :, : count if count <= ALL_REMEMBERED else REMEMBERED
    ]
    slot = np.full(apart.shape, -1, np.int64)
    np.put_along_axis(slot, near, np.arange(near.shape[1]), axis=1)
    for depot in range(network.depot_count):
        slot[depot, near[depot, 0]] = -1  # the first bit stands for a node's own order
    return np.ascontiguousarray(near, np.int64), slot
