"""Every order in which one vehicle can make a given set of carries."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Literal, NamedTuple

from model.day import Day, Order, Vehicle, Visit
from model.legs import Legs
from model.plan import Stop
from model.units import SLACK, bounds, fits, total_load

WAITING, ABOARD, DONE = range(3)
Spot = tuple[Literal["pickup", "dropoff"], str, bool]  # action, place, whether a transfer
Work = tuple[int, Visit]  # a carry's index, and the visit that moves it on


class Carry(NamedTuple):
    """An order's whole way, or its half before or after a transfer point."""

    order: str
    from_point: str = ""
    to_point: str = ""


class Partial(NamedTuple):
    """The first stops of a route, each as early as it can be."""

    place: str
    stages: tuple[int, ...]
    trips: int
    loaded_here: bool
    minute: float
    cost: float
    distance: float
    stops: tuple[Stop, ...]


class Sequences:
    """Costs here are lower bounds: they ignore waiting, breaks, time out and other vehicles."""

    def __init__(
        self,
        day: Day,
        legs: Legs,
        vehicle: Vehicle,
        carries: tuple[Carry, ...],
        tick: Callable[[], None],
    ) -> None:
        self.day, self.legs, self.vehicle, self.carries = day, legs, vehicle, carries
        self.tick = tick
        self.orders = [day.order[carry.order] for carry in carries]
        self.spots = [list(map(self._spots, carries, [action] * len(carries))) for action in (0, 1)]
        own_trip = legs.leg(vehicle.start, vehicle.end_place or vehicle.start)[0]
        own_trip = own_trip if vehicle.end_place and math.isfinite(own_trip) else 0.0
        detour = None if vehicle.max_detour is None else own_trip + vehicle.max_detour
        limits = [limit for limit in (vehicle.max_distance, detour) if limit is not None]
        self.reach = min(limits, default=math.inf) + SLACK
        cost = vehicle.fixed_cost - vehicle.own_trip_credit * own_trip
        cost += vehicle.order_cost * len({carry.order for carry in carries})
        stages = tuple(int(c.order in vehicle.aboard and not c.from_point) for c in carries)
        self.first = Partial(vehicle.start, stages, 0, False, bounds(vehicle.shift)[0], cost, 0, ())

    def cheapest(self) -> Partial | None:
        """By dynamic programming over what is done and where the vehicle stands."""
        layers: list[dict[tuple, list[Partial]]] = [{} for _ in range(2 * len(self.carries) + 1)]
        layers[sum(self.first.stages)][()] = [self.first]
        for layer in layers[:-1]:
            for partial in (partial for rivals in layer.values() for partial in rivals):
                for longer in self._longer(partial):
                    rivals = layers[sum(longer.stages)].setdefault(longer[:4], [])
                    if not any(_beats(rival, longer) for rival in rivals):
                        rivals[:] = [*(r for r in rivals if not _beats(longer, r)), longer]
        ended = (self._ended(partial) for rivals in layers[-1].values() for partial in rivals)
        return min(filter(None, ended), key=lambda partial: partial.cost, default=None)

    def below(self, limit: Callable[[], float], start: Partial | None = None) -> Iterator[Partial]:
        """All whole sequences that cost less than `limit`, which may fall meanwhile."""
        partial = start or self.first
        if all(stage == DONE for stage in partial.stages):
            if (whole := self._ended(partial)) and whole.cost < limit():
                yield whole
            return
        for longer in sorted(self._longer(partial), key=lambda longer: longer.cost):
            if longer.cost < limit():
                yield from self.below(limit, longer)

    def _spots(self, carry: Carry, stage: int) -> list[tuple[Spot, Visit]]:
        order = self.day.order[carry.order]
        action: Literal["pickup", "dropoff"] = "dropoff" if stage else "pickup"
        if point := carry.to_point if stage else carry.from_point:
            return [((action, point, True), Visit(point))]
        stocking = self.day.stocking_depots(order)
        depots = {d.place: None for d in self.day.loading_depots(self.vehicle) if d in stocking}
        visits = (order.dropoff if stage else order.pickup) or map(Visit, depots)
        return [((action, visit.place, False), visit) for visit in visits]

    def _longer(self, partial: Partial) -> Iterator[Partial]:
        self.tick()
        open_work: dict[Spot, list[Work]] = defaultdict(list)
        for index, stage in enumerate(partial.stages):
            # Both halves on one vehicle are neighbours, and the second waits for the first.
            second = index and self.carries[index - 1].order == self.carries[index].order
            if stage != DONE and not (second and partial.stages[index - 1] != DONE):
                for spot, visit in self.spots[stage][index]:
                    open_work[spot].append((index, visit))
        for spot, work in open_work.items():
            for size in range(1, len(work) + 1):
                for chosen in combinations(work, size):
                    distinct = len({index for index, _ in chosen}) == size
                    if distinct and (longer := self._after(partial, spot, chosen)):
                        yield longer

    def _after(self, partial: Partial, spot: Spot, work: tuple[Work, ...]) -> Partial | None:
        action, place, transfer = spot
        orders = [self.orders[index] for index, _ in work]
        stages = list(partial.stages)
        for index, _ in work:
            stages[index] += 1
        loads = action == "pickup" and not transfer and any(not order.pickup for order in orders)
        loaded = partial.loaded_here and place == partial.place
        trips = partial.trips + (loads and not loaded)
        if action == "pickup" and not self._may_load(stages, trips, place if loads else None):
            return None
        distance, minutes = self.legs.leg(partial.place, place)
        windows = [bounds(visit.window) for _, visit in work]
        start = max(partial.minute + minutes, *(opens for opens, _ in windows))
        latest = min(bounds(self.vehicle.shift)[1], *(closes for _, closes in windows))
        if start > latest + SLACK or partial.distance + distance > self.reach or math.isinf(start):
            return None
        late = _minutes_late(orders, start) if action == "dropoff" and not transfer else 0.0
        return Partial(
            place,
            tuple(stages),
            trips,
            loaded or loads,
            start + sum(visit.service for _, visit in work),
            partial.cost + self.vehicle.distance_cost * distance + self.day.late_cost * late,
            partial.distance + distance if math.isfinite(self.reach) else 0.0,
            (*partial.stops, Stop(action, tuple(o.id for o in orders), place, start, transfer)),
        )

    def _may_load(self, stages: list[int], trips: int, depot: str | None) -> bool:
        aboard = [o.load for o, stage in zip(self.orders, stages, strict=True) if stage == ABOARD]
        if trips > self.vehicle.max_trips or not fits(total_load(aboard), self.vehicle.capacity):
            return False
        if depot is None or trips < self.vehicle.max_trips:
            return True
        # The last loading leaves nothing behind, unless a dropoff on the spot can still make room.
        return any(spot[1] == depot for spots in self.spots[ABOARD] for spot, _ in spots) or all(
            stage != WAITING or order.pickup or carry.from_point
            for stage, order, carry in zip(stages, self.orders, self.carries, strict=True)
        )

    def _ended(self, partial: Partial) -> Partial | None:
        end = self.vehicle.end_place
        distance, minutes = self.legs.leg(partial.place, end) if end else (0.0, 0.0)
        in_time = partial.minute + minutes <= bounds(self.vehicle.shift)[1] + SLACK
        if math.isinf(distance) or partial.distance + distance > self.reach or not in_time:
            return None
        return partial._replace(cost=partial.cost + self.vehicle.distance_cost * distance)


def _minutes_late(orders: list[Order], start: float) -> float:
    return sum(max(0.0, start - order.due) for order in orders if order.due is not None)


def _beats(one: Partial, other: Partial) -> bool:
    return one.cost <= other.cost and one.minute <= other.minute and one.distance <= other.distance
