"""Where a day's places, orders and routes lie on the map, and what is near a point."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from model.assignment import Assignment
from model.day import Day, Order
from model.plan import Plan, Route, RouteKey
from services.travel.projection import positions, projection_for
from services.travel.router import Router, Table

RouteLegs = dict[RouteKey, list[Table]]  # leg n is the way to stop n; the last goes home


class Scene:
    def __init__(self, day: Day, carried: dict[str, Assignment], old: "Scene | None" = None):
        self.day = day
        self.projection = projection_for(day)
        self.points: Table
        self.row: dict[str, int]
        if old and old.day.places is day.places and old.day.travel is day.travel:
            self.points, self.row = old.points, old.row
        else:
            self.points = positions(day)
            self.row = {place.id: row for row, place in enumerate(day.places)}
        self._carried = carried
        self.order_row: dict[str, int]
        self.order_points: Table  # where each is served, a row per order
        if (
            old
            and old.points is self.points
            and old.day.orders is day.orders
            and old._carried is carried
        ):
            self.order_row, self.order_points = old.order_row, old.order_points
        else:
            self.order_row = {order.id: row for row, order in enumerate(day.orders)}
            self.order_points = self.at(*[_door(order, carried) for order in day.orders])

    def at(self, *places: str) -> Table:
        """A row of x, y for each place; NaN for one that has no position."""
        rows = np.array([self.row.get(name, -1) for name in places], dtype=np.intp)
        points = np.full((len(rows), 2), np.nan)
        points[rows >= 0] = self.points[rows[rows >= 0]]
        return points

    def in_use(self) -> Table:
        """Every point that is drawn."""
        day = self.day
        names = [site.place for site in day.depots + day.transfer_points]
        names += [name for v in day.vehicles for name in (v.start, v.end_place) if name]
        return self.at(*names, *(v.place for o in day.orders for v in o.pickup + o.dropoff))

    def of_orders(self, names: Iterable[str]) -> Table:
        """The points of those of these orders that have one."""
        rows = [self.order_row[name] for name in names if name in self.order_row]
        points = self.order_points[rows]
        return points[~np.isnan(points[:, 0])]

    def way(self, origin: str, target: str, router: Router | None) -> Table:
        """The points that a vehicle passes between two places, ends included."""
        ends = self.points[[self.row[origin], self.row[target]]]
        if router is None or origin == target or not len(bends := router.bends(origin, target)):
            return ends
        return np.vstack([ends[0], self.projection.to_map(bends[:, 0], bends[:, 1]), ends[1]])

    def route_legs(self, plan: Plan, router: Router | None) -> RouteLegs:
        known = (route for route in plan.routes if route.vehicle in self.day.vehicle)
        return {
            route.key: [self.way(*leg, router) for leg in pairwise(self._places(route))]
            for route in known
            if all(stop.place in self.row for stop in route.stops)
        }

    def _places(self, route: Route) -> list[str]:
        vehicle = self.day.vehicle[route.vehicle]
        places = [vehicle.start, *(stop.place for stop in route.stops)]
        return [*places, vehicle.end_place or places[-1]]


def _door(order: Order, carried: dict[str, Assignment]) -> str:
    choices = order.dropoff or order.pickup
    if len(choices) > 1 and (found := carried.get(order.id)):
        return next((v for v in choices if v.place == found.place), choices[0]).place
    return choices[0].place


def nearest(points: Table, point: Table, reach: float) -> int | None:
    """The row of the nearest point within reach."""
    return _closest(np.hypot(*(points - point).T), reach)


def nearest_segment(starts: Table, ends: Table, point: Table, reach: float) -> int | None:
    along = ends - starts
    share = ((point - starts) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-18)
    return nearest(starts + along * np.clip(share, 0, 1)[:, None], point, reach)


def _closest(gaps: Table, reach: float) -> int | None:
    near = np.flatnonzero(gaps <= reach)
    return int(near[gaps[near].argmin()]) if len(near) else None
