"""What a bundle saves against the vans, which is the most that it is worth paying."""

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise

from model.day import Day, Order
from model.plan import Plan, Route
from model.state import State
from model.units import fits
from services.auction.market import errand, fallback_cost
from services.travel.router import Router


class Worth:
    """Prices groups of orders by taking them out of the plan for the vans alone.

    Without an up-to-date plan of that kind, a rough one is made.
    Build it in the background, since it measures travel; `of` is then quick.
    """

    def __init__(self, state: State, router: Router) -> None:
        day = state.day
        planned = state.vans_alone if state.vans_alone and _covers(day, state.vans_alone) else None
        plan = planned or _rough_plan(day, router)
        self.stops: dict[str, list[tuple[_Tour, int]]] = defaultdict(list)
        for route in plan.routes:
            tour = _Tour(day, router, route)
            for position, orders in tour.orders.items():
                for name in orders:
                    self.stops[name].append((tour, position))
        self.alone = {o.id: fallback_cost(day, o) for o in day.orders if o.id not in self.stops}
        for order in day.orders:
            if order.pickup and not planned:  # a rough plan loads at depots only
                self.alone[order.id] = min(fallback_cost(day, order), _own_trip(day, router, order))
        self.known: dict[frozenset[str], float] = {}

    def of(self, orders: Collection[str]) -> float:
        """Infinite when one of the orders has no other way to be delivered."""
        group = frozenset(orders)
        if group not in self.known:
            touched: dict[_Tour, set[int]] = defaultdict(set)
            for name in group:
                for tour, position in self.stops.get(name, ()):
                    touched[tour].add(position)
            self.known[group] = math.fsum(self.alone.get(name, 0.0) for name in group) + math.fsum(
                tour.saving(group, positions) for tour, positions in touched.items()
            )
        return self.known[group]


class _Tour:
    """One route. Position 0 is its start, and its stops follow."""

    def __init__(self, day: Day, router: Router, route: Route) -> None:
        self.vehicle = vehicle = day.vehicle[route.vehicle]
        stops = [s for s in route.stops if any(name in day.order for name in s.orders)]
        self.orders = {
            position: frozenset(name for name in stop.orders if name in day.order)
            for position, stop in enumerate(stops, 1)
        }
        self.carried = frozenset().union(*self.orders.values())
        places = [vehicle.start, *(stop.place for stop in stops)]
        self.distance = router.tables(places, [*places, vehicle.end_place or vehicle.start])[0]
        if vehicle.end_place is None:
            self.distance[:, -1] = 0
        self.legs = self.distance.diagonal(1).tolist()

    def saving(self, group: frozenset[str], positions: set[int]) -> float:
        vehicle = self.vehicle
        saved = vehicle.order_cost * len(group & self.carried)
        if self.carried <= group and not vehicle.underway:
            saved += vehicle.fixed_cost - vehicle.own_trip_credit * self.distance[0, -1]
            return saved + vehicle.distance_cost * sum(self.legs)
        skipped = {position for position in positions if self.orders[position] <= group}
        for first in (position for position in skipped if position - 1 not in skipped):
            after = first
            while after in skipped:
                after += 1
            cut = sum(self.legs[first - 1 : after]) - self.distance[first - 1, after]
            saved += vehicle.distance_cost * max(0.0, float(cut))
        return saved


def _covers(day: Day, plan: Plan) -> bool:
    """Whether the plan was made for these orders and vans."""
    known = {*plan.taxi, *(item.order for item in plan.unserved)}
    known.update(name for route in plan.routes for name in route.orders)
    return all(route.vehicle in day.vehicle for route in plan.routes) and all(
        order.id in known or order.optional for order in day.orders
    )


def _rough_plan(day: Day, router: Router) -> Plan:
    from services.auction.rough import RoughPlanner

    orders = [order for order in day.orders if errand(day, order)]
    return RoughPlanner(day, router, orders).vans_alone() if orders else Plan()


def _own_trip(day: Day, router: Router, order: Order) -> float:
    """What a van would cost that went out for this order alone."""
    found, costs = errand(day, order), [math.inf]
    for van in day.vehicles:
        if found and van.kind == "fleet" and van.count and fits(order.load, van.capacity):
            door = found.doors[0].place
            way = [van.start, found.pickups[0].place, door, van.end_place or door]
            distance = sum(router.leg(*leg)[0] for leg in pairwise(way))
            costs.append(van.fixed_cost + van.order_cost + van.distance_cost * distance)
    return min(costs)
