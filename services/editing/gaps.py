"""A quick estimate of every way to add an order to a route, so that few need timing in full."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from msgspec.structs import replace

from model.day import Day, Order, Visit
from model.legs import Legs
from model.plan import Route, Stop
from model.route_rules import RouteCheck, visit_made
from model.units import SLACK, bounds, total_load

Action = Literal["pickup", "dropoff"]
NO_WAY = 1e9  # stands in for an infinite leg, so that differences stay numbers


class Slot(NamedTuple):
    """Gap number g lies just before stop number g. Slots sort from the most promising."""

    trouble: float  # minutes, load and trips beyond the limits
    cost: float  # the least that it can add
    pickup_gap: int
    dropoff_gap: int
    pickup_place: str | None  # None: the order is aboard already
    dropoff_place: str


@dataclass(frozen=True)
class _End:
    """One choice of pickup or dropoff, and its legs from and to each gap's two sides."""

    place: str
    opens: float
    closes: float
    service: float
    inward: list[tuple[float, float]]
    onward: list[tuple[float, float]]


class Gaps:
    def __init__(self, day: Day, route: Route, order: Order, legs: Legs) -> None:
        self.day, self.route, self.order, self.legs = day, route, order, legs
        self.vehicle = day.vehicle[route.vehicle]
        places = [stop.place for stop in route.stops]
        self.before = [self.vehicle.start, *places]
        self.after = [*places, self.vehicle.end_place]
        self.skipped = [self._leg(*sides) for sides in zip(self.before, self.after, strict=True)]
        self.service = [self._service(stop) for stop in route.stops]
        self.leave, self.latest = self._times()
        self.overload = self._overloads()
        self.trips_left = self.vehicle.max_trips - RouteCheck(day, route, legs).figures.trips

    def slots(self, exactly: tuple[Action, int] | None, tolerance: float) -> Iterator[Slot]:
        """Those with no more trouble than `tolerance`. `exactly` fixes the gap of one end."""
        dropoffs = self._ends(self.order.dropoff)
        if self.order.id in self.vehicle.aboard:
            choices = (slot for end in dropoffs for slot in self._follow(None, 0, end, tolerance))
        else:
            gaps = [exactly[1]] if exactly and exactly[0] == "pickup" else range(len(self.before))
            choices = (
                slot
                for pickup in self._ends(self.order.pickup)
                for gap in gaps
                for dropoff in dropoffs
                for slot in self._follow(pickup, gap, dropoff, tolerance)
            )
        if exactly and exactly[0] == "dropoff":
            return (slot for slot in choices if slot.dropoff_gap == exactly[1])
        return choices

    def filled(self, slot: Slot) -> Route:
        """The route with the order in this slot, not yet timed."""
        stops = list(self.route.stops)
        self._add(stops, slot.dropoff_gap, Stop("dropoff", (self.order.id,), slot.dropoff_place, 0))
        if slot.pickup_place is not None:
            pickup = Stop("pickup", (self.order.id,), slot.pickup_place, 0)
            self._add(stops, slot.pickup_gap, pickup)
        return replace(self.route, stops=tuple(stops))

    def _add(self, stops: list[Stop], gap: int, new: Stop) -> None:
        """Parcels loaded or handed in at a depot share one stop."""
        for index in range(max(0, gap - 1), min(len(stops), gap + 1)):
            old = stops[index]
            alike = (old.action, old.place) == (new.action, new.place)
            if alike and self._at_depot(old) and self._at_depot(new):
                stops[index] = replace(old, orders=old.orders + new.orders)
                return
        stops.insert(gap, new)

    def _at_depot(self, stop: Stop) -> bool:
        orders = (self.day.order[name] for name in stop.orders)
        return not stop.transfer and not any(getattr(order, stop.action) for order in orders)

    def _follow(
        self, pickup: _End | None, first: int, dropoff: _End, tolerance: float
    ) -> Iterator[Slot]:
        """Carries the order on from one pickup gap, and tries its dropoff in each later gap."""
        now, trouble, detour = self.leave[first], 0.0, 0.0
        inward, onward = dropoff.inward[first], self.skipped[first]
        if pickup:
            start = max(now + pickup.inward[first][1], pickup.opens)
            trouble = max(0.0, start - pickup.closes) + self._extra_trip(pickup.place, first)
            now = start + pickup.service
            inward, onward = self._leg(pickup.place, dropoff.place), pickup.onward[first]
            detour = pickup.inward[first][0] + onward[0] - self.skipped[first][0]
        overload, due = 0.0, math.inf if self.order.due is None else self.order.due
        for gap in range(first, len(self.before)):
            if gap > first:
                opens, closes, minutes = self.service[gap - 1]
                start = max(now + onward[1], opens)
                trouble += max(0.0, start - max(closes, self.leave[gap] - minutes))
                now, inward, onward = start + minutes, dropoff.inward[gap], self.skipped[gap]
            overload = max(overload, self.overload[gap])
            if trouble + overload > tolerance:
                return
            start = max(now + inward[1], dropoff.opens)
            late = max(0.0, start - dropoff.closes)
            late += max(0.0, start + dropoff.service + dropoff.onward[gap][1] - self.latest[gap])
            if (total := trouble + overload + late) <= tolerance:
                distance = detour + inward[0] + dropoff.onward[gap][0] - onward[0]
                cost = self.vehicle.distance_cost * distance
                cost += self.day.late_cost * max(0.0, start - due)
                place = pickup.place if pickup else None
                yield Slot(total * (total > SLACK), cost, first, gap, place, dropoff.place)

    def _extra_trip(self, place: str, gap: int) -> bool:
        """Whether loading here is a trip more than the vehicle may make."""
        if self.order.pickup or self.trips_left > 0:
            return False
        stops = self.route.stops
        for indices in (range(gap - 1, -1, -1), range(gap, len(stops))):
            for stop in map(stops.__getitem__, indices):
                if stop.place != place:
                    break
                if stop.action == "pickup" and self._at_depot(stop):
                    return False
        return True

    def _ends(self, visits: tuple[Visit, ...]) -> list[_End]:
        if not visits:
            usable, stocked = (
                self.day.loading_depots(self.vehicle),
                self.day.stocking_depots(self.order),
            )
            depots = [depot for depot in usable if depot in stocked] or stocked
            visits = tuple(Visit(depot.place) for depot in depots)
        return [
            _End(
                visit.place,
                *bounds(visit.window),
                visit.service,
                [self._leg(place, visit.place) for place in self.before],
                [self._leg(visit.place, place) for place in self.after],
            )
            for visit in visits
        ]

    def _leg(self, origin: str, target: str | None) -> tuple[float, float]:
        distance, minutes = self.legs.leg(origin, target) if target else (0.0, 0.0)
        return min(distance, NO_WAY), min(minutes, NO_WAY)

    def _service(self, stop: Stop) -> tuple[float, float, float]:
        """When the stop's window opens and closes, and how long it takes."""
        made = (visit_made(self.day.order[name], stop) for name in stop.orders)
        visits = [visit for visit in made if visit]
        return (
            max((bounds(visit.window)[0] for visit in visits), default=0.0),
            min((bounds(visit.window)[1] for visit in visits), default=math.inf),
            sum(visit.service for visit in visits),
        )

    def _times(self) -> tuple[list[float], list[float]]:
        """For each gap: the earliest that it can be entered, and the latest it can be left."""
        opens, closes = bounds(self.vehicle.shift)
        leave = [opens]
        for (_, driving), (earliest, _, minutes) in zip(self.skipped, self.service, strict=False):
            leave.append(max(leave[-1] + driving, earliest) + minutes)
        latest = [max(closes, leave[-1] + self.skipped[-1][1])]
        for index in reversed(range(len(self.service))):
            _, limit, minutes = self.service[index]
            limit = max(limit, leave[index + 1] - minutes)  # a late stop may stay as late
            latest.append(min(limit, latest[-1] - self.skipped[index + 1][1] - minutes))
        return leave, latest[::-1]

    def _overloads(self) -> list[float]:
        """For each gap, by how much the order would overfill the vehicle."""
        order, capacity = self.day.order, self.vehicle.capacity
        aboard = {self.order.id, *self.vehicle.aboard}
        load = total_load([order[name].load for name in aboard])
        loads = [load]
        for stop in self.route.stops:
            sign = 1 if stop.action == "pickup" else -1
            moved = [tuple(sign * part for part in order[name].load) for name in stop.orders]
            loads.append(total_load([loads[-1], *moved]))
        return [
            max([0.0, *(part - limit for part, limit in zip(load, capacity, strict=False))])
            for load in loads
        ]
