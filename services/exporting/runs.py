"""The plan as each carrier's list of calls. Every export is made from this."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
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
_End = tuple[Order, Visit]
LOOK_AHEAD = 50  # keeps a list of thousands of taxi orders from taking quadratic time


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
            calls = untimed_calls(day, taxis)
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
                task = task_of(order, stop)
                calls.append(Call(index + 1, task, order, day.place[here], window, *times, km))
        carrier = Carrier("vehicle", *route.key)
        label = day.carrier_label(carrier)
        if vehicle.kind == "fleet":
            return Run(carrier, label, "van", tuple(calls), figures.cost, route, figures)
        return Run(carrier, label, "crowd driver", tuple(calls), figures.cost, route, figures)

    def _won(self, bid: Bid) -> Run:
        carrier = Carrier("driver", bid.driver)
        label = self.day.carrier_label(carrier)
        return Run(
            carrier, label, "bidder", untimed_calls(self.day, bid.orders), bid.price, bid=bid
        )


def untimed_calls(day: Day, names: Sequence[str]) -> tuple[Call, ...]:
    """A way for a driver whom we do not route: take aboard, then the doors by deadline."""
    ends: dict[Task, list[_End]] = {"load": [], "collect": [], "deliver": [], "hand in": []}
    for order in map(day.order.__getitem__, names):
        depots = tuple(Visit(depot.place) for depot in day.stocking_depots(order))
        ends["collect" if order.pickup else "load"] += [
            (order, visit) for visit in (order.pickup or depots)[:1]
        ]
        ends["deliver" if order.dropoff else "hand in"] += [
            (order, visit) for visit in (order.dropoff or depots)[:1]
        ]
    calls: list[Call] = []
    for task, waiting in ends.items():
        for order, visit in _by_deadline(day, waiting, calls[-1].place if calls else None):
            same = bool(calls) and (calls[-1].task, calls[-1].place.id) == (task, visit.place)
            number = (calls[-1].stop if calls else 0) + (not same)
            calls.append(Call(number, task, order, day.place[visit.place], visit.window))
    return tuple(calls)


def _by_deadline(day: Day, ends: list[_End], here: Place | None) -> Iterator[_End]:
    """Among equal deadlines, the nearest comes next."""

    def closes(end: _End) -> float:
        return bounds(end[1].window)[1]

    ordered = sorted(ends, key=lambda end: (closes(end), end[1].place))
    for _, group in groupby(ordered, key=closes):
        left = list(group)
        while left:
            gaps = [_apart(here, day.place[visit.place]) for _, visit in left[:LOOK_AHEAD]]
            end = left.pop(gaps.index(min(gaps)))
            here = day.place[end[1].place]
            yield end


def _apart(one: Place | None, other: Place) -> float:
    """Good only for comparing short straight lines."""
    if one is None:
        return 0.0
    if one.lat is None or other.lat is None:
        return math.dist((one.x or 0, one.y or 0), (other.x or 0, other.y or 0))
    east = ((one.lon or 0) - (other.lon or 0)) * math.cos(math.radians(one.lat))
    return math.hypot(one.lat - other.lat, east)


def where(day: Day, place: Place) -> str:
    """A place as a driver would look for it."""
    site = next((s.id for s in day.depots + day.transfer_points if s.place == place.id), "")
    if place.address or site:
        return place.address or site
    return place.id if place.lat is None else f"{place.lat:.5f}, {place.lon:.5f}"


def task_of(order: Order, stop: Stop) -> Task:
    if stop.action == "pickup":
        return "take over" if stop.transfer else "collect" if order.pickup else "load"
    return "hand over" if stop.transfer else "deliver" if order.dropoff else "hand in"
