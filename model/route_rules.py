"""The rules that one route must keep, and what it costs."""

import math
from collections.abc import Container, Sequence

from model.day import Day, Order, Visit
from model.legs import Legs
from model.plan import Carrier, Route, Stop
from model.units import SLACK, bounds, clock, total_load, within
from model.verdict import RouteFigures, Violation


def visit_made(order: Order, stop: Stop) -> Visit | None:
    """The order's own visit that this stop stands for; None at a depot or transfer point."""
    if stop.transfer:
        return None
    choices: Sequence[Visit] = order.pickup if stop.action == "pickup" else order.dropoff
    here = [visit for visit in choices if visit.place == stop.place]
    return min(here, key=lambda visit: _outside(stop.start, visit), default=None)


def _outside(minute: float, visit: Visit) -> float:
    opens, closes = bounds(visit.window)
    off = max(opens - minute, minute - closes)
    return off if off > SLACK else 0.0


class RouteCheck:
    """Drives one route on paper. Its vehicle, places and orders must exist."""

    def __init__(self, day: Day, route: Route, legs: Legs, unserved: Container[str] = ()) -> None:
        self.day, self.route, self.legs = day, route, legs
        self.vehicle = day.vehicle[route.vehicle]
        self.label = self.vehicle.label(route.unit)
        self.figures = RouteFigures()
        self.violations: list[Violation] = []
        self._here, self._now = self.vehicle.start, route.depart
        self._aboard = {name: None for name in self.vehicle.aboard if name not in unserved}
        self._carried = dict(self._aboard)
        self._loaded_here = self._rested = False
        self._overload = 0.0
        self._depots = day.loading_depots(self.vehicle)
        for stop in route.stops:
            self._make(stop)
        self._finish()

    def _fault(self, rule: str, text: str, order: str | None = None, size: float = 0.0) -> None:
        message = f"{self.label} {text}"
        self.violations.append(Violation(rule, message, order, self.route.key, size))

    def _drive(self, place: str, until: float) -> float:
        """Drives on, with the break if it falls before `until`, and gives the arrival."""
        distance, minutes = self.legs.leg(self._here, place)
        if math.isinf(distance):
            self._fault("road", f"has no way from {self._here} to {place}")
            distance = minutes = 0.0
        self.figures.distance += distance
        self.figures.driving_minutes += minutes
        self._loaded_here &= place == self._here
        self._here = place
        rest, begins = self.vehicle.rest, self.route.break_start
        if (
            rest is None
            or begins is None
            or self._rested
            or not self._now - SLACK <= begins <= until - rest.minutes + SLACK
        ):
            return self._now + minutes
        self._rested = True
        return self._now + minutes + rest.minutes

    def _make(self, stop: Stop) -> None:
        arrival = self._drive(stop.place, stop.start)
        if arrival > stop.start + SLACK:
            text = f"cannot be at {stop.place} by {clock(stop.start)}"
            self._fault("travel", text, next(iter(stop.orders), None), arrival - stop.start)
        self.figures.arrivals.append(arrival)
        self.figures.waiting_minutes += max(0.0, stop.start - arrival)
        self._now = stop.start
        for name in stop.orders:
            self._handle(self.day.order[name], stop)
        self.figures.departures.append(self._now)
        if stop.action == "pickup":
            self._weigh()

    def _weigh(self) -> None:
        load = total_load([self.day.order[name].load for name in self._aboard])
        over = [part - limit for part, limit in zip(load, self.vehicle.capacity, strict=False)]
        self._overload = max(self._overload, *over, 0.0)

    def _handle(self, order: Order, stop: Stop) -> None:
        picking = stop.action == "pickup"
        if stop.transfer:
            if all(point.place != stop.place for point in self.day.transfer_points):
                self._fault("transfer", f"hands over at {stop.place}, no transfer point", order.id)
        elif order.pickup if picking else order.dropoff:
            self._visit(order, stop)
        else:
            self._use_depot(order, stop)
        if picking == (order.id in self._aboard):
            text = "picks up {} twice" if picking else "drops off {}, which is not aboard"
            self._fault("sequence", text.format(f"order {order.id}"), order.id)
        if picking:
            self._aboard[order.id] = self._carried[order.id] = None
            return
        self._aboard.pop(order.id, None)
        if order.due is not None and not stop.transfer:
            self.figures.late_minutes += max(0.0, stop.start - order.due)

    def _visit(self, order: Order, stop: Stop) -> None:
        visit = visit_made(order, stop)
        if visit is None:
            self._fault("place", f"has no {stop.action} of {order.id} at {stop.place}", order.id)
            return
        if off := _outside(stop.start, visit):
            side = "early" if stop.start < bounds(visit.window)[0] else "late"
            self._fault("window", f"is {off:.4g} min {side} for order {order.id}", order.id, off)
        self._now += visit.service
        self.figures.service_minutes += visit.service

    def _use_depot(self, order: Order, stop: Stop) -> None:
        usable = [depot.id for depot in self._depots if depot.place == stop.place]
        if not usable:
            self._fault("depot", f"has no depot to use at {stop.place}", order.id)
        elif order.depots is not None and not set(usable) & set(order.depots):
            self._fault("stock", f"uses {usable[0]}, which lacks order {order.id}", order.id)
        if stop.action == "pickup" and not self._loaded_here:
            self.figures.trips += 1
            self._loaded_here = True

    def _finish(self) -> None:
        vehicle, figures = self.vehicle, self.figures
        end = vehicle.end_place
        figures.finish = self._drive(end, math.inf) if end else self._now
        if vehicle.rest and self._rested and self.route.break_start is not None:
            figures.finish = max(figures.finish, self.route.break_start + vehicle.rest.minutes)
        own_trip = self.legs.leg(vehicle.start, end)[0] if end else 0.0
        own_trip = 0.0 if math.isinf(own_trip) else own_trip
        figures.cost = (
            vehicle.fixed_cost
            + vehicle.distance_cost * figures.distance
            - vehicle.own_trip_credit * own_trip
            + vehicle.order_cost * len(self._carried)
            + vehicle.wait_cost * figures.waiting_minutes
        )
        for name in self._aboard:
            self._fault("sequence", f"ends with order {name} aboard", name)
        self._check_limits(own_trip)
        self._check_break()
        self._check_orders()

    def _check_limits(self, own_trip: float) -> None:
        vehicle, figures, depart = self.vehicle, self.figures, self.route.depart
        opens, closes = bounds(vehicle.shift)
        limits = (
            ("shift", opens, depart, "leaves {:.4g} min before its shift"),
            ("shift", figures.finish, closes, "ends {:.4g} min after its shift"),
            ("capacity", self._overload, 0, "carries {:.4g} too much"),
            ("trips", figures.trips, vehicle.max_trips, "loads too often, by {:g}"),
            ("orders", len(self._carried), vehicle.max_orders, "takes too many orders, by {:g}"),
            ("distance", figures.distance, vehicle.max_distance, "drives {:.4g} too far"),
            ("detour", figures.distance - own_trip, vehicle.max_detour, "detours {:.4g} too far"),
            (
                "duration",
                figures.finish - depart,
                vehicle.max_minutes,
                "is out {:.4g} min too long",
            ),
        )
        for rule, value, limit, text in limits:
            if limit is not None and value > limit + SLACK:
                self._fault(rule, text.format(value - limit), size=value - limit)

    def _check_break(self) -> None:
        rest, begins = self.vehicle.rest, self.route.break_start
        if rest is None or not rest.owed(self.route.depart, self.figures.finish):
            return
        if begins is None or not self._rested or not within(begins, rest.window):
            self._fault(
                "break", f"has no room for its {rest.minutes:g} min break", None, rest.minutes
            )

    def _check_orders(self) -> None:
        vehicle = self.vehicle
        carrier = Carrier("vehicle", vehicle.id, self.route.unit)
        taken = [self.day.order[name] for name in self._carried if name not in vehicle.aboard]
        if taken and vehicle.id in self.day.barred:
            self._fault("forbidden", "is barred from work today")
        for order in taken:
            if missing := sorted(set(order.skills) - set(vehicle.skills)):
                self._fault("skills", f"lacks {', '.join(missing)} for order {order.id}", order.id)
            if not order.allows(carrier):
                rule = "forbidden" if vehicle.id in order.forbidden else "pin"
                self._fault(rule, f"takes order {order.id} against its pin or ban", order.id)
