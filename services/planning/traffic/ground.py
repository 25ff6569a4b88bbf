"""A day's visits, shifts and delays as the compiled simulation reads them."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from model.day import Day, Order, Traffic, Visit
from model.plan import Route, Stop
from model.route_rules import visit_made
from model.units import SLACK, bounds
from services.planning.traffic.figures import USUAL_TRAFFIC
from services.planning.traffic.kernel import driving
from services.planning.traffic.kernel.driving import COLLECTION, DOOR, Floats, World
from services.travel.router import Router

DRAWS_PER_FACTOR = 64


@lru_cache(8)
def delay_factors(traffic: Traffic) -> Floats:
    """Equally likely ratios of a leg's time to its mean: the means of slices of many draws."""
    shape, slices = traffic.variation**-2, 2**driving.FACTOR_BITS
    draws = np.sort(np.random.default_rng(0).gamma(shape, size=slices * DRAWS_PER_FACTOR))
    delays = draws.reshape(slices, -1).mean(axis=1) * traffic.congestion / draws.mean()
    return (1 + delays) / (1 + traffic.congestion)


class Ground:
    """Lists the depots, then each order's visits, in the same order as a `Network` its nodes."""

    def __init__(self, day: Day, orders: Sequence[Order]) -> None:
        self.day = day
        self.rows: list[dict[str, float]] = []
        self.places: dict[str, int] = {}
        self.number = {order.id: number for number, order in enumerate(orders)}
        for place in dict.fromkeys(depot.place for depot in day.depots):
            self._add(driving.DEPOT, Visit(place))
        self.first: dict[tuple[str, str], int] = {}
        for order in orders:
            self._add_choices(order, "pickup", order.pickup)
            self._add_choices(order, "dropoff", order.dropoff)
        # Places are numbered whatever the plan, so that two plans meet the same delays.
        for vehicle in day.vehicles:
            self._place(vehicle.start)
            self._place(vehicle.end_place or vehicle.start)
        for point in day.transfer_points:
            self._place(point.place)

    def _place(self, name: str) -> int:
        return self.places.setdefault(name, len(self.places))

    def _add(self, kind: int, visit: Visit, **fields: float) -> int:
        opens, closes = bounds(visit.window)
        usual = {"order": -1, "stop": -1, "due": math.inf, "opens": opens, "closes": closes}
        place = self._place(visit.place)
        self.rows.append(usual | {"kind": kind, "place": place, "service": visit.service} | fields)
        return len(self.rows) - 1

    def _add_choices(self, order: Order, action: str, visits: tuple[Visit, ...]) -> None:
        first = self.first[order.id, action] = len(self.rows)
        for position, visit in enumerate(visits):
            dropping = action == "dropoff"
            # A visit that is open all day, such as a fallback at home, is not part of the trip.
            roams = dropping and order.itinerary and position > 0
            follows = roams and bounds(visits[position - 1].window)[1] <= bounds(visit.window)[0]
            self._add(
                DOOR if dropping else COLLECTION,
                visit,
                order=self.number[order.id],
                first=first,
                after=first + len(visits),
                follows=follows,
                due=order.due if dropping and order.due is not None else math.inf,
                loss=order.miss_cost + (order.revenue or 0),
            )

    def step(self, stop: Stop, name: str, stop_number: int) -> int:
        """The visit that stands for one order's part in a planned stop."""
        order, picking = self.day.order[name], stop.action == "pickup"
        if visit := visit_made(order, stop):
            visits = order.pickup if picking else order.dropoff
            index = self.first[name, stop.action] + visits.index(visit)
        elif stop.transfer:
            kind = driving.TAKE_OVER if picking else driving.HAND_OVER
            index = self._add(kind, Visit(stop.place), order=self.number[name])
        else:
            due = math.inf if picking or order.due is None else order.due
            index = self._add(driving.DEPOT, Visit(stop.place), order=self.number[name], due=due)
        self.rows[index]["stop"] = stop_number
        return index

    def rest(self, route: Route, position: int) -> list[int]:
        """The route's break, if it is planned on the way to this stop, or to the end."""
        vehicle, begins = self.day.vehicle[route.vehicle], route.break_start
        if vehicle.rest is None or begins is None:
            return []
        ends = begins + vehicle.rest.minutes - SLACK
        if position != sum(stop.start < ends for stop in route.stops):
            return []
        place = route.stops[position - 1].place if position else vehicle.start
        return [self._add(driving.REST, Visit(place, vehicle.rest.window, vehicle.rest.minutes))]

    def shifts(self, departures: Sequence[tuple[str, float]]) -> np.ndarray:
        """For each vehicle's id and departure."""
        rows = []
        for name, depart in departures:
            vehicle = self.day.vehicle[name]
            end = self._place(vehicle.end_place) if vehicle.end_place else -1
            costs = vehicle.overtime_cost, self.day.late_cost
            rows.append((self._place(vehicle.start), end, depart, bounds(vehicle.shift)[1], *costs))
        return np.array(rows, driving.SHIFT)

    def world(self, router: Router) -> tuple[World, Floats]:
        """With the distances between places. Ask last: steps and shifts add visits and places."""
        names = driving.VISIT.names or ()
        visits = np.array([tuple(row.get(n, 0) for n in names) for row in self.rows], driving.VISIT)
        distance, minutes = map(np.ascontiguousarray, router.tables(list(self.places)))
        factors = delay_factors(self.day.traffic or USUAL_TRAFFIC)
        parcels = np.zeros(len(self.number), driving.PARCEL)
        return World(visits, minutes, factors, parcels, np.zeros(len(visits), np.int64)), distance
