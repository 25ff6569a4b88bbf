"""The plan as each carrier's list of calls. Every export is made from this."""

from dataclasses import dataclass
from typing import Literal

from model.checker import check
from model.day import Bid, Day, Order, Place, Visit
from model.errors import BadInput
from model.legs import Legs
from model.plan import TAXI, Carrier, Plan, Route, Stop
from model.route_rules import visit_made
from model.units import ALWAYS, Window, bounds
from model.verdict import RouteFigures
from services.editing.board import tidied

Task = Literal["load", "collect", "deliver", "hand in", "hand over", "take over"]


@dataclass(frozen=True)
class Call:
    """One order at one stop. Only vehicles that we route have times."""

    stop: int  # from 1
    task: Task
    order: Order
    place: Place
    window: Window = ALWAYS
    arrival: float | None = None
    start: float | None = None
    departure: float | None = None
    km: float | None = None  # driven since the vehicle set off

    @property
    def at_door(self) -> bool:
        return self.task in ("collect", "deliver")

    @property
    def takes_aboard(self) -> bool:
        return self.task in ("load", "collect", "take over")


@dataclass(frozen=True)
class Run:
    carrier: Carrier
    label: str
    kind: Literal["van", "crowd driver", "bidder", "taxi"]
    calls: tuple[Call, ...]
    cost: float
    route: Route | None = None
    figures: RouteFigures | None = None
    bid: Bid | None = None

    @property
    def orders(self) -> list[str]:
        return list(dict.fromkeys(call.order.id for call in self.calls))


class Dispatch:
    """A day's plan, ready to export."""

    def __init__(self, day: Day, plan: Plan | None, legs: Legs) -> None:
        if plan is None:
            raise BadInput("This day has no plan yet. Plan it first.")
        self.day, self.plan, self.legs = day, tidied(day, plan), legs
        self.verdict = check(day, self.plan, legs)
        self.runs = [self._routed(route) for route in self.plan.routes]
        self.runs += [self._won(day.bid[name]) for name in self.plan.accepted_bids]
        if taxis := self.plan.taxi:
            calls = self._untimed(taxis)
            self.runs.append(Run(TAXI, "Taxi", "taxi", calls, self.verdict.costs.taxis))

    def _routed(self, route: Route) -> Run:
        day, figures = self.day, self.verdict.routes[route.key]
        vehicle = day.vehicle[route.vehicle]
        calls: list[Call] = []
        here, km = vehicle.start, 0.0
        for index, stop in enumerate(route.stops):
            km += self.legs.leg(here, stop.place)[0]
            here = stop.place
            times = figures.arrivals[index], stop.start, figures.departures[index]
            for order in map(day.order.__getitem__, stop.orders):
                visit = visit_made(order, stop)
                window = visit.window if visit else ALWAYS
                task = _task(order, stop)
                calls.append(Call(index + 1, task, order, day.place[here], window, *times, km))
        carrier = Carrier("vehicle", *route.key)
        label = day.carrier_label(carrier)
        if vehicle.kind == "fleet":
            return Run(carrier, label, "van", tuple(calls), figures.cost, route, figures)
        return Run(carrier, label, "crowd driver", tuple(calls), figures.cost, route, figures)

    def _won(self, bid: Bid) -> Run:
        carrier = Carrier("driver", bid.driver)
        label = self.day.carrier_label(carrier)
        return Run(carrier, label, "bidder", self._untimed(bid.orders), bid.price, bid=bid)

    def _untimed(self, names: tuple[str, ...]) -> tuple[Call, ...]:
        """The driver chooses the way: first what to take aboard, then the doors by deadline."""
        orders = [self.day.order[name] for name in names]
        ends: list[tuple[Task, Order, Visit]] = []
        for order in orders:
            depots = [Visit(depot.place) for depot in self.day.stocking_depots(order)[:1]]
            first: Task = "collect" if order.pickup else "load"
            last: Task = "deliver" if order.dropoff else "hand in"
            ends += [(first, order, visit) for visit in order.pickup[:1] or depots]
            ends += [(last, order, visit) for visit in order.dropoff[:1] or depots]
        phases = ("load", "collect", "deliver", "hand in")
        ends.sort(key=lambda end: (phases.index(end[0]), bounds(end[2].window)[1], end[2].place))
        calls: list[Call] = []
        for task, order, visit in ends:
            same = bool(calls) and (calls[-1].task, calls[-1].place.id) == (task, visit.place)
            number = (calls[-1].stop if calls else 0) + (not same)
            calls.append(Call(number, task, order, self.day.place[visit.place], visit.window))
        return tuple(calls)

    def where(self, place: Place) -> str:
        """A place as a driver would look for it."""
        sites = self.day.depots + self.day.transfer_points
        site = next((site.id for site in sites if site.place == place.id), "")
        if place.address or site:
            return place.address or site
        return place.id if place.lat is None else f"{place.lat:.5f}, {place.lon:.5f}"


def _task(order: Order, stop: Stop) -> Task:
    if stop.action == "pickup":
        return "take over" if stop.transfer else "collect" if order.pickup else "load"
    return "hand over" if stop.transfer else "deliver" if order.dropoff else "hand in"
