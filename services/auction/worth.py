"""What a bundle saves against the vans, which is the most that it is worth paying."""

import math
from collections import defaultdict
from collections.abc import Collection, Set
from functools import lru_cache
from itertools import pairwise

from msgspec.structs import replace

from model.day import Day, Order
from model.plan import Plan, Route
from model.state import State
from model.units import SLACK, fits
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
        plan = planned or _rough_plan(replace(day, bundles=(), bids=(), drivers=()), router)
        self.tours: dict[str, list[_Tour]] = defaultdict(list)
        for route in plan.routes:
            tour = _Tour(day, router, route)
            for name in tour.carried:
                self.tours[name].append(tour)
        self.alone = {o.id: fallback_cost(day, o) for o in day.orders if o.id not in self.tours}
        for order in day.orders:
            if order.pickup and not planned:  # a rough plan loads at depots only
                self.alone[order.id] = min(fallback_cost(day, order), _own_trip(day, router, order))
        self._known: dict[frozenset[str], tuple[float, float]] = {}

    def of(self, orders: Collection[str]) -> float:
        """The sure saving, and the orders' share of the vans that enough bundles would keep home.

        Infinite when one of the orders has no other way to be delivered.
        """
        return self._savings(frozenset(orders))[1]

    def surely(self, orders: Collection[str]) -> float:
        """What is saved if the vans are rid of these orders and no others."""
        return self._savings(frozenset(orders))[0]

    def _savings(self, group: frozenset[str]) -> tuple[float, float]:
        if group not in self._known:
            sure = most = math.fsum(self.alone.get(name, 0.0) for name in group)
            for tour in {tour for name in group for tour in self.tours.get(name, ())}:
                aboard = group & tour.carried
                saving = tour.saving(aboard)
                sure += saving
                most += max(
                    saving, min(tour.cost, saving + sum(map(tour.shares.__getitem__, aboard)))
                )
            self._known[group] = sure, most
        return self._known[group]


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
        self.positions: dict[str, list[int]] = defaultdict(list)
        for position, names in self.orders.items():
            for name in names:
                self.positions[name].append(position)
        self.cost = vehicle.fixed_cost + vehicle.order_cost * len(self.carried)
        self.cost += vehicle.distance_cost * sum(self.legs)
        self.shares = self._shares(day)

    def _shares(self, day: Day) -> dict[str, float]:
        """The cost that no single order's going would save, shared out by load."""
        joint = max(0.0, self.cost - math.fsum(self.saving({name}) for name in self.carried))
        loads = {name: sum(day.order[name].load[:1]) + SLACK for name in self.carried}
        total = math.fsum(loads.values())
        return {name: joint * load / total for name, load in loads.items()}

    def saving(self, group: Set[str]) -> float:
        """What the route would cost less without these of its orders."""
        vehicle = self.vehicle
        if len(group) == len(self.carried) and not vehicle.underway:
            return self.cost
        saved = vehicle.order_cost * len(group)
        skipped = {p for name in group for p in self.positions[name] if self.orders[p] <= group}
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


@lru_cache(maxsize=1)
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
