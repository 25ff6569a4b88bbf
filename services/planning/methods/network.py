"""A day in numbers, as the published methods see it: nodes, vans, bids and tours."""

import math
from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

import numpy as np

from model.day import Order
from model.units import SLACK, bounds
from services.planning.methods.commitments import Commitments, Crew
from services.travel.router import Router

DEPOT, DELIVERY, PICKUP, DROPOFF = range(4)  # a delivery is loaded at a depot


class Node(NamedTuple):
    kind: int
    order: int  # -1 at a depot
    place: str
    opens: float = 0.0
    closes: float = math.inf
    service: float = 0.0
    due: float = math.inf


class Tour(NamedTuple):
    van: int
    nodes: tuple[int, ...]  # the depot too


class Solution(NamedTuple):
    """Orders in no tour and no bid fall back on a taxi, or are left."""

    tours: tuple[Tour, ...] = ()
    bids: tuple[int, ...] = ()


class Offer(NamedTuple):
    driver: str
    orders: frozenset[int]
    cost: float  # the price, less the orders' revenue


class Van:
    """One crew's figures. Lists run over the network's nodes."""

    def __init__(self, network: "Network", crew: Crew, router: Router) -> None:
        day, vehicle, orders = network.day, crew.vehicle, network.orders
        self.crew, self.count = crew, len(crew.units)
        self.opens, self.closes = bounds(vehicle.shift)
        self.distance_cost = vehicle.distance_cost
        self.capacity = [*vehicle.capacity, *[math.inf] * network.axes][: network.axes]
        self.max_orders = len(orders) if vehicle.max_orders is None else vehicle.max_orders
        end, places = vehicle.end_place, [node.place for node in network.nodes]
        own_trip = router.leg(vehicle.start, end)[0] if end else 0.0
        own_trip = own_trip if math.isfinite(own_trip) else 0.0
        self.base_cost = vehicle.fixed_cost - vehicle.own_trip_credit * own_trip
        detour = None if vehicle.max_detour is None else own_trip + vehicle.max_detour
        self.reach = min((r for r in (vehicle.max_distance, detour) if r is not None), default=1e18)
        out = router.tables([vehicle.start], places)
        home = router.tables(places, [end]) if end else np.zeros((2, len(places)))
        self.out_distance, self.out_minutes = (table.ravel().tolist() for table in out)
        self.home_distance, self.home_minutes = (table.ravel().tolist() for table in home)
        self.order_costs = [vehicle.order_cost - (order.revenue or 0) for order in orders]
        self.takes = {index for index, order in enumerate(orders) if crew.takes(day, order)}
        self.stock: dict[int, set[int]] = defaultdict(set)  # depot node -> orders it may load
        for depot in day.loading_depots(vehicle) if vehicle.max_trips else ():
            self.stock[places.index(depot.place)].update(
                index
                for index in self.takes
                if not orders[index].pickup and depot in day.stocking_depots(orders[index])
            )


class Network:
    def __init__(self, open_work: Commitments, router: Router) -> None:
        self.open, self.day, self.router = open_work, open_work.day, router
        self.orders = open_work.orders
        self.index = {order.id: index for index, order in enumerate(self.orders)}
        depots = dict.fromkeys(depot.place for depot in self.day.depots)
        self.nodes = [Node(DEPOT, -1, place) for place in depots]
        self.depot_count = len(depots)
        self.doors = [self._add_nodes(index, order) for index, order in enumerate(self.orders)]
        self.tables = router.tables([node.place for node in self.nodes])
        self.distance, self.minutes = (table.tolist() for table in self.tables)
        self.axes = max((len(order.load) for order in self.orders), default=0)
        self.loads = [[*order.load, *[0.0] * self.axes][: self.axes] for order in self.orders]
        vans = (Van(self, crew, router) for crew in open_work.crews)
        self.vans = [van for van in vans if van.takes]
        self.offers = [
            Offer(
                bid.driver,
                frozenset(self.index[name] for name in bid.orders),
                bid.price - sum(self.day.order[name].revenue or 0 for name in bid.orders),
            )
            for bid in open_work.bids
        ]
        self.penalty = self._dearest_plan()
        self.fallbacks = [self._fallback(order) for order in self.orders]

    def _add_nodes(self, index: int, order: Order) -> list[int]:
        """Adds a node for each of the order's visits, and gives those of its dropoffs."""
        for visit in order.pickup:
            self.nodes.append(
                Node(PICKUP, index, visit.place, *bounds(visit.window), visit.service)
            )
        kind = DROPOFF if order.pickup else DELIVERY
        due = order.due if order.due is not None and self.day.late_cost else math.inf
        self.nodes += [
            Node(kind, index, visit.place, *bounds(visit.window), visit.service, due)
            for visit in order.dropoff
        ]
        return list(range(len(self.nodes) - len(order.dropoff), len(self.nodes)))

    def _dearest_plan(self) -> float:
        """More than the costs of any two plans can differ, in traffic too."""
        vans, legs = self.vans, 3 * len(self.orders) + 1
        far = _largest(self.tables[0], *(v.out_distance + v.home_distance for v in vans))
        slow = _largest(self.tables[1], *(van.out_minutes for van in vans))
        latest = _largest([node.opens for node in self.nodes], [van.opens for van in vans])
        latest += legs * slow + sum(node.service for node in self.nodes)
        overtime = max((van.crew.vehicle.overtime_cost for van in vans), default=0)
        per_order = (self.day.taxi_cost or 0) + (self.day.late_cost + overtime) * latest
        per_order += max((abs(v.base_cost) + v.crew.vehicle.order_cost for v in vans), default=0)
        driving = legs * far * max((van.distance_cost for van in vans), default=0)
        prices = {bid.driver: bid.price for bid in sorted(self.open.bids, key=lambda b: b.price)}
        losses = sum(order.miss_cost + (order.revenue or 0) for order in self.orders)
        return 1 + driving + len(self.orders) * per_order + sum(prices.values()) + losses

    def _fallback(self, order: Order) -> float:
        if self.open.by_taxi(order):
            return (self.day.taxi_cost or 0) - (order.revenue or 0)
        return 0.0 if order.optional else self.penalty * (1 + order.priority / 10)

    @property
    def faithful(self) -> bool:
        """Whether tours stand for every route worth driving, so that bounds on them are proofs.

        Orders that share a stop all start at once, which tours that serve them in turn miss.
        """
        for _, group in groupby(sorted(self.nodes, key=lambda n: n.place), lambda n: n.place):
            here = list(group)
            if len({node.order for node in here}) == 1:
                continue
            if any(n.service for n in here) and any(n.opens or _deadline(n) for n in here):
                return False
            if here[0].kind == DEPOT and any(node.kind in (DELIVERY, DROPOFF) for node in here):
                return False  # it could load, drop off and load again as one trip
        return True

    def carried(self, tour: Tour) -> list[int]:
        nodes = (self.nodes[node] for node in tour.nodes)
        return [node.order for node in nodes if node.kind in (DELIVERY, PICKUP)]

    def tour_cost(self, tour: Tour) -> float:
        """Infinite if it breaks a window or a limit. Stock, bans and loads are for `may_carry`."""
        van, here = self.vans[tour.van], tour.nodes[0]
        distance, now = van.out_distance[here], van.opens + van.out_minutes[here]
        cost = van.base_cost
        for there in tour.nodes:
            kind, order, _, opens, closes, service, due = self.nodes[there]
            if there != here:
                distance += self.distance[here][there]
                now += self.minutes[here][there]
            if now < opens:
                now = opens
            if now > closes + SLACK:
                return math.inf
            if now > due:
                cost += self.day.late_cost * (now - due)
            if kind in (DELIVERY, PICKUP):
                cost += van.order_costs[order]
            here, now = there, now + service
        distance += van.home_distance[here]
        if now + van.home_minutes[here] > van.closes + SLACK or distance > van.reach + SLACK:
            return math.inf
        return cost + van.distance_cost * distance

    def may_carry(self, van: int, depot: int, orders: list[int]) -> bool:
        """Whether the van can load all these orders at this depot at once."""
        figures = self.vans[van]
        return (
            len(orders) <= figures.max_orders
            and figures.stock[depot].issuperset(orders)
            and all(
                sum(self.loads[order][axis] for order in orders) <= limit + SLACK
                for axis, limit in enumerate(figures.capacity)
            )
        )

    def left(self, solution: Solution) -> list[int]:
        served = {order for tour in solution.tours for order in self.carried(tour)}
        served.update(*(self.offers[bid].orders for bid in solution.bids))
        return [order for order in range(len(self.orders)) if order not in served]

    def cost(self, solution: Solution) -> float:
        """Without the commitments, and with a penalty for each required order that is left."""
        return (
            sum(map(self.tour_cost, solution.tours))
            + sum(self.offers[bid].cost for bid in solution.bids)
            + sum(self.fallbacks[order] for order in self.left(solution))
        )


def _deadline(node: Node) -> bool:
    return math.isfinite(min(node.closes, node.due))


def _largest(*tables: object) -> float:
    arrays = (np.asarray(table, dtype=float) for table in tables)
    return max(float(array[np.isfinite(array)].max(initial=0)) for array in arrays)
