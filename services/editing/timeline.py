"""The plan as rows of time: what each vehicle does from minute to minute."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from model.day import Day
from model.plan import TAXI, Carrier, Plan, Route, RouteKey, Stop
from model.route_rules import visit_made
from model.units import ALWAYS, SLACK, Window, bounds
from model.verdict import RouteFigures, Verdict, Violation

IDLE_COPIES = 3  # rows for the unused copies of one vehicle, of which there may be thousands


@dataclass(frozen=True)
class Span:
    kind: Literal["driving", "waiting", "break"]
    begins: float
    ends: float


@dataclass(frozen=True)
class Halt:
    number: int  # in its route
    stop: Stop
    kind: Literal["door", "depot", "transfer"]
    ends: float
    window: Window
    minutes_late: float  # past its window, or past the time it was due


@dataclass
class Lane:
    """A vehicle's row; or, with no times, that of a bidder, the taxis or the unserved orders."""

    day: Day
    carrier: Carrier | None
    orders: tuple[str, ...] = ()
    route: Route | None = None
    figures: RouteFigures | None = None
    violations: tuple[Violation, ...] = ()

    @property
    def timed(self) -> bool:
        return self.carrier is not None and self.carrier.kind == "vehicle"

    @cached_property
    def halts(self) -> list[Halt]:
        if not (self.route and self.figures):
            return []
        stops = zip(self.route.stops, self.figures.departures, strict=True)
        return [self._halt(number, stop, ends) for number, (stop, ends) in enumerate(stops)]

    @cached_property
    def spans(self) -> list[Span]:
        """All that lies between the stops. The break is drawn over the driving that it cuts."""
        route, figures = self.route, self.figures
        if not (route and figures):
            return []
        left = [route.depart, *figures.departures]
        spans = [
            Span("driving", begins, ends)
            for begins, ends in zip(left, [*figures.arrivals, figures.finish], strict=True)
        ]
        for arrival, stop in zip(figures.arrivals, route.stops, strict=True):
            spans.append(Span("waiting", arrival, stop.start))
        rest = self.day.vehicle[route.vehicle].rest
        if rest and route.break_start is not None:
            spans.append(Span("break", route.break_start, route.break_start + rest.minutes))
        return [span for span in spans if span.ends > span.begins + SLACK]

    def gap_at(self, minute: float) -> int:
        """The number of the stop that something dropped at this minute would go before."""
        return sum((halt.stop.start + halt.ends) / 2 <= minute for halt in self.halts)

    def _halt(self, number: int, stop: Stop, ends: float) -> Halt:
        orders = [self.day.order[name] for name in stop.orders]
        visits = [visit for order in orders if (visit := visit_made(order, stop))]
        window = min((v.window for v in visits), key=lambda w: bounds(w)[1], default=ALWAYS)
        limits = [bounds(window)[1]]
        if stop.action == "dropoff" and not stop.transfer:
            limits += [order.due for order in orders if order.due is not None]
        late = stop.start - min(limits)
        late = late if late > SLACK else 0.0
        if stop.transfer:
            return Halt(number, stop, "transfer", ends, window, late)
        return Halt(number, stop, "door" if visits else "depot", ends, window, late)


def lanes(day: Day, plan: Plan, verdict: Verdict) -> list[Lane]:
    """Vehicles in the day's order, then the unserved orders, the taxis and the winning bidders."""
    routes = {route.key: route for route in plan.routes if route.key in verdict.routes}
    faults: dict[RouteKey | None, list[Violation]] = defaultdict(list)
    for violation in verdict.violations:
        faults[violation.route].append(violation)
    found = []
    for vehicle in day.vehicles:
        idle = 0
        for key in ((vehicle.id, unit) for unit in range(vehicle.count)):
            carrier = Carrier("vehicle", *key)
            if route := routes.get(key):
                orders = tuple(route.orders)
                found.append(
                    Lane(day, carrier, orders, route, verdict.routes[key], (*faults[key],))
                )
            elif (idle := idle + 1) <= IDLE_COPIES:
                found.append(Lane(day, carrier))
    bids = [day.bid[name] for name in plan.accepted_bids if name in day.bid]
    others = [Lane(day, Carrier("driver", bid.driver), bid.orders) for bid in bids]
    if day.taxi_cost is not None or plan.taxi:
        others.insert(0, Lane(day, TAXI, tuple(name for name in plan.taxi if name in day.order)))
    carried = {name for lane in found + others for name in lane.orders}
    loose = tuple(order.id for order in day.orders if order.id not in carried)
    return [*found, Lane(day, None, loose), *others]


def extent(rows: list[Lane]) -> tuple[float, float]:
    """The minutes that the routes span; with no routes, those of the shifts."""
    spans = [(row.route.depart, row.figures.finish) for row in rows if row.route and row.figures]
    if not spans:
        shifts = (vehicle.shift for row in rows[:1] for vehicle in row.day.vehicles)
        spans = [(opens or 0.0, closes) for opens, closes in shifts if closes] or [(480.0, 1080.0)]
    return min(begins for begins, _ in spans), max(ends for _, ends in spans)
