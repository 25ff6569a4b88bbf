"""The best plan for a tiny day of any kind, by trying every way to share out its orders.

Each way gets a lower bound from its cheapest stop sequences. Then, cheapest first, the ways are
timed by `model.timetable` and judged by the checker, until no bound is below the best plan.
About seven orders are within reach, or four with transfers.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from model.day import Day, Order
from model.errors import Unsupported
from model.legs import Legs
from model.plan import Plan, Route
from model.route_rules import RouteCheck
from model.timetable import synchronised
from services.planning.methods.commitments import Commitments
from services.planning.methods.sequences import Carry, Partial, Sequences
from services.travel.router import Router

TIE = 1e-9
Duty = tuple[int, tuple[Carry, ...]]  # a unit's index, and all that it carries


class Sharing(NamedTuple):
    """Who takes which order. Those left out go by taxi if they can."""

    duties: tuple[tuple[Carry, ...], ...]
    bids: tuple[str, ...] = ()
    unserved: int = 0
    cost: float = 0.0  # of bids and taxis, less revenue


def best_plan(day: Day, router: Router, tick: Callable[[], None] = lambda: None) -> Plan:
    """Fewest required orders unserved, then least cost. `tick` may raise, to give up."""
    return _Enumeration(day, router, tick).best()


class _KnownLegs:
    def __init__(self, legs: Legs) -> None:
        self._measure = cache(legs.leg)

    def leg(self, origin: str, target: str) -> tuple[float, float]:
        return self._measure(origin, target)


class _Enumeration:
    def __init__(self, day: Day, router: Router, tick: Callable[[], None]) -> None:
        self.day, self.legs, self.tick = day, _KnownLegs(router), tick
        self.open = Commitments(day, router)
        self.units = [(crew, unit) for crew in self.open.crews for unit in crew.units]
        self.points = list(dict.fromkeys(point.place for point in day.transfer_points))
        self.sequences = cache(self._sequences)
        self.alone = cache(lambda duty: self._best_routes([duty], math.inf))

    def best(self) -> Plan:
        empty = Sharing(((),) * len(self.units))
        ways = [(s.unserved, self._bound(s), s) for s in self._sharings(self.open.orders, empty)]
        best, rank = None, (math.inf, math.inf)
        for unserved, bound, sharing in sorted(way for way in ways if math.isfinite(way[1])):
            if (unserved, bound + TIE) >= rank:
                break
            cost, routes = self._driven(sharing, rank[1] - sharing.cost)
            if sharing.cost + cost < rank[1]:
                best, rank = (routes, sharing.bids), (unserved, sharing.cost + cost)
        if best is None:
            raise Unsupported("No plan brings every vehicle and every parcel aboard to its end")
        plan = self.open.plan(*best)
        return replace(plan, lower_bound=plan.cost)

    def _sharings(self, orders: list[Order], so_far: Sharing) -> Iterator[Sharing]:
        self.tick()
        if not orders:
            yield so_far
            return
        order, rest = orders[0], orders[1:]
        earning = so_far.cost - (order.revenue or 0)
        for duties in self._routed(order, so_far.duties):
            yield from self._sharings(rest, so_far._replace(duties=duties, cost=earning))
        if any(order.id in vehicle.aboard for vehicle in self.day.vehicles):
            return
        busy = {self.day.bid[name].driver for name in so_far.bids}
        for bid in self.open.bids:
            left = [other for other in rest if other.id not in bid.orders]
            free = order.id in bid.orders and len(orders) - len(left) == len(bid.orders)
            if free and bid.driver not in busy:
                cost = bid.price - sum(self.day.order[name].revenue or 0 for name in bid.orders)
                won = so_far._replace(bids=(*so_far.bids, bid.id), cost=so_far.cost + cost)
                yield from self._sharings(left, won)
        if self.open.by_taxi(order):
            so_far = so_far._replace(cost=earning + (self.day.taxi_cost or 0))
        elif not order.optional:
            so_far = so_far._replace(unserved=so_far.unserved + 1)
        yield from self._sharings(rest, so_far)

    def _routed(self, order: Order, duties: tuple[tuple[Carry, ...], ...]) -> Iterator[tuple]:
        yield from self._given(Carry(order.id), duties)
        for point in self.points if order.transferable else ():
            for half in self._given(Carry(order.id, to_point=point), duties):
                yield from self._given(Carry(order.id, from_point=point), half)

    def _given(self, carry: Carry, duties: tuple[tuple[Carry, ...], ...]) -> Iterator[tuple]:
        holders = [v.id for v in self.day.vehicles if carry.order in v.aboard]
        for index, (crew, unit) in enumerate(self.units):
            if unit != crew.units[0] and not duties[index - 1]:
                continue  # copies are alike, so they are put to work in turn
            if holders and not carry.from_point and crew.vehicle.id not in holders:
                continue
            if crew.takes(self.day, self.day.order[carry.order]):
                yield (*duties[:index], (*duties[index], carry), *duties[index + 1 :])

    def _duties(self, sharing: Sharing) -> list[Duty]:
        return [
            (index, carries)
            for index, carries in enumerate(sharing.duties)
            if carries or self.units[index][0].vehicle.underway
        ]

    def _sequences(self, name: str, carries: tuple[Carry, ...]) -> tuple[Sequences, Partial | None]:
        vehicle = self.day.vehicle[name]
        sequences = Sequences(self.day, self.legs, vehicle, carries, self.tick)
        too_many = vehicle.max_orders is not None and (
            len({carry.order for carry in carries}) > vehicle.max_orders
        )
        return sequences, None if too_many else sequences.cheapest()

    def _options(self, duty: Duty) -> tuple[Sequences, Partial | None]:
        return self.sequences(self.units[duty[0]][0].vehicle.id, duty[1])

    def _bound(self, sharing: Sharing) -> float:
        total = sharing.cost
        for duty in self._duties(sharing):
            if (cheapest := self._options(duty)[1]) is None:
                return math.inf
            total += cheapest.cost
        return total

    def _driven(self, sharing: Sharing, limit: float) -> tuple[float, tuple[Route, ...]]:
        """The true cost of a way's best routes; infinite, perhaps, if it is `limit` or more."""
        duties = self._duties(sharing)
        linked = [d for d in duties if any(carry.from_point or carry.to_point for carry in d[1])]
        parts = [self.alone(duty) for duty in duties if duty not in linked]
        apart = sum(cost for cost, _ in parts)
        if linked and math.isfinite(apart):
            parts.append(self._best_routes(linked, limit - apart))
        return sum(cost for cost, _ in parts), tuple(r for _, routes in parts for r in routes)

    def _best_routes(self, duties: list[Duty], limit: float) -> tuple[float, tuple[Route, ...]]:
        options = [self._options(duty) for duty in duties]
        cheapest = [partial for _, partial in options if partial]
        bound = sum(partial.cost for partial in cheapest)
        best = self._judged(duties, cheapest)

        def room() -> float:
            return min(limit, best[0]) - bound - TIE

        def rivals(index: int) -> Iterator[Partial]:
            return options[index][0].below(lambda: cheapest[index].cost + room())

        if room() <= 0:
            return best
        others = [list(rivals(index)) for index in range(1, len(duties))]
        for first in rivals(0):
            for rest in product(*others):
                self.tick()
                if first.cost + sum(partial.cost for partial in rest) < bound + room():
                    best = min(best, self._judged(duties, [first, *rest]), key=lambda b: b[0])
        return best

    def _judged(self, duties: list[Duty], chosen: list[Partial]) -> tuple[float, tuple[Route, ...]]:
        drafts = [
            Route(self.units[index][0].vehicle.id, 0, partial.stops, self.units[index][1])
            for (index, _), partial in zip(duties, chosen, strict=True)
        ]
        routes = synchronised(self.day, drafts, self.legs)
        walks = [RouteCheck(self.day, route, self.legs) for route in routes]
        handed = {
            (name, stop.action): stop.start
            for route in routes
            for stop in route.stops
            if stop.transfer
            for name in stop.orders
        }
        too_soon = any(handed[name, "pickup"] + TIE < handed[name, "dropoff"] for name, _ in handed)
        if too_soon or any(walk.violations for walk in walks):
            return math.inf, ()
        late_minutes = sum(walk.figures.late_minutes for walk in walks)
        return sum(walk.figures.cost for walk in walks) + self.day.late_cost * late_minutes, routes
