"""A plan laid out for editing: cleared of what the day has lost, and indexed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from model.assignment import assignments
from model.checker import numbered
from model.day import Day
from model.legs import Legs
from model.plan import Carrier, Plan, Route, RouteKey, Unserved
from model.route_rules import RouteCheck
from model.units import SLACK
from model.verdict import Violation

NOT_PLANNED = "not planned yet"


class Board:
    """Never changed once made, so threads may share it. A `Draft` holds the changes."""

    def __init__(self, day: Day, plan: Plan | None, legs: Legs) -> None:
        self.day, self.legs = day, legs
        self.plan = tidied(day, plan or Plan())
        self.routes = {route.key: route for route in self.plan.routes}
        self.carried = assignments(day, self.plan)
        self.routes_of: dict[str, list[RouteKey]] = defaultdict(list)
        for route in self.plan.routes:
            for name in route.orders:
                self.routes_of[name].append(route.key)

    def label(self, key: RouteKey) -> str:
        return self.day.carrier_label(Carrier("vehicle", *key))


@dataclass(frozen=True)
class Score:
    """What some routes cost, lateness included, and the rules that they break."""

    cost: float
    waiting_cost: float
    violations: tuple[Violation, ...]


def newly_broken(before: Iterable[Violation], after: Iterable[Violation]) -> tuple[Violation, ...]:
    """The violations that are new, or larger than they were."""
    known = {(v.rule, v.order, v.route): v.size + SLACK for v in before}
    return tuple(v for v in after if v.size > known.get((v.rule, v.order, v.route), -1))


def score(day: Day, routes: Iterable[Route], legs: Legs) -> Score:
    walks = [RouteCheck(day, route, legs) for route in routes]
    return Score(
        sum(walk.figures.cost + day.late_cost * walk.figures.late_minutes for walk in walks),
        sum(walk.vehicle.wait_cost * walk.figures.waiting_minutes for walk in walks),
        tuple(violation for walk in walks for violation in walk.violations),
    )


def driven(day: Day, route: Route) -> bool:
    """A vehicle with no stops stays at home, unless it is already out."""
    return bool(route.stops) or day.vehicle[route.vehicle].underway


def partners(routes: Mapping[RouteKey, Route], keys: Iterable[RouteKey]) -> list[RouteKey]:
    """These routes, and all that transfers tie to them."""
    group = dict.fromkeys(key for key in keys if key in routes)
    while handed := {name for key in group for name in _handed_over(routes[key])}:
        more = [k for k, r in routes.items() if k not in group and handed & _handed_over(r)]
        if not more:
            break
        group.update(dict.fromkeys(more))
    return list(group)


def _handed_over(route: Route) -> set[str]:
    return {name for stop in route.stops if stop.transfer for name in stop.orders}


def without(route: Route, names: set[str]) -> Route:
    """A stop that never had orders stays: it is a place that was driven to in vain."""
    left = ((stop, tuple(n for n in stop.orders if n not in names)) for stop in route.stops)
    stops = (replace(stop, orders=orders) for stop, orders in left if orders or not stop.orders)
    return replace(route, stops=tuple(stops))


def tidied(day: Day, plan: Plan) -> Plan:
    """The plan of a day that may have changed since: each of the day's orders appears once."""
    routes = numbered(plan).routes
    lost = {name for route in routes for name in _lost_orders(day, route)}
    kept = (without(route, lost) if lost else route for route in routes if _exists(day, route))
    plan = replace(
        plan,
        routes=tuple(route for route in kept if driven(day, route)),
        accepted_bids=tuple(name for name in plan.accepted_bids if _bid_stands(day, name)),
        taxi=tuple(name for name in plan.taxi if name in day.order),
    )
    served, listed = assignments(day, plan), {item.order: item for item in plan.unserved}
    unserved = (
        listed.get(order.id) or Unserved(order.id, NOT_PLANNED)
        for order in day.orders
        if order.id not in served and (order.id in listed or not order.optional)
    )
    return replace(plan, unserved=tuple(unserved))


def _bid_stands(day: Day, name: str) -> bool:
    return name in day.bid and all(order in day.order for order in day.bid[name].orders)


def _exists(day: Day, route: Route) -> bool:
    return route.vehicle in day.vehicle and route.unit < day.vehicle[route.vehicle].count


def _lost_orders(day: Day, route: Route) -> list[str]:
    if not _exists(day, route):
        return route.orders
    return [
        name
        for stop in route.stops
        for name in stop.orders
        if name not in day.order or stop.place not in day.place
    ]
