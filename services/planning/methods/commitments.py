"""What the dispatcher has already decided, and what is left for a method to decide."""

from collections.abc import Iterable
from dataclasses import dataclass

from model.checker import bid_obstacle, priced, taxi_takes
from model.day import Day, Order, Vehicle
from model.errors import Unsupported
from model.legs import Legs
from model.plan import Carrier, Plan, Route, Unserved
from model.timetable import synchronised


@dataclass(frozen=True)
class Crew:
    """Copies of one vehicle that are free to plan and that no pin tells apart."""

    vehicle: Vehicle
    units: tuple[int, ...]

    def takes(self, day: Day, order: Order) -> bool:
        vehicle = self.vehicle
        return order.id in vehicle.aboard or (
            vehicle.id not in day.barred
            and set(order.skills) <= set(vehicle.skills)
            and order.allows(Carrier("vehicle", vehicle.id, self.units[0]))
        )


class Commitments:
    """Accepted bids and locked routes stand; `orders`, `bids` and `crews` are still open."""

    def __init__(self, day: Day, legs: Legs) -> None:
        self.day, self.legs = day, legs
        self.accepted = [bid for bid in day.bids if bid.status == "accepted"]
        handed = [n for r in day.locked for stop in r.stops if stop.transfer for n in stop.orders]
        if len(handed) != 2 * len(set(handed)):
            raise Unsupported("This method cannot take a transfer with only one route locked")
        taken = {name for bid in self.accepted for name in bid.orders}
        taken.update(name for route in day.locked for name in route.orders)
        self.orders = [order for order in day.orders if order.id not in taken]
        taken.update(name for vehicle in day.vehicles for name in vehicle.aboard)
        busy = {bid.driver for bid in self.accepted}
        self.bids = [
            bid
            for bid in day.bids
            if bid.driver not in busy
            and taken.isdisjoint(bid.orders)
            and not bid_obstacle(day, bid)
        ]
        self.crews = [crew for vehicle in day.vehicles for crew in self._crews(vehicle)]

    def _crews(self, vehicle: Vehicle) -> list[Crew]:
        locked = {route.unit for route in self.day.locked if route.vehicle == vehicle.id}
        pinned = {o.pin.unit for o in self.orders if o.pin and o.pin.id == vehicle.id}
        free = [unit for unit in range(vehicle.count) if unit not in locked]
        alike = tuple(unit for unit in free if unit not in pinned)[: 2 * len(self.orders) + 1]
        groups = [alike, *((unit,) for unit in free if unit in pinned)]
        return [Crew(vehicle, units) for units in groups if units]

    def by_taxi(self, order: Order) -> bool:
        """Whether a taxi gets this order when no route or bid has it."""
        pays = order.revenue is None or order.revenue > (self.day.taxi_cost or 0)
        return pays and taxi_takes(self.day, order)

    def plan(self, routes: Iterable[Route], bids: Iterable[str]) -> Plan:
        """The whole priced plan: these timed routes and bids, the commitments, and taxis."""
        day = self.day
        driven = (*synchronised(day, day.locked, self.legs), *routes)
        won = (*(bid.id for bid in self.accepted), *bids)
        served = {name for route in driven for name in route.orders}
        served.update(name for bid in won for name in day.bid[bid].orders)
        rest = [order for order in self.orders if order.id not in served]
        unserved = tuple(
            Unserved(order.id, "No vehicle, bid or taxi has room or time for it")
            for order in rest
            if not order.optional and not self.by_taxi(order)
        )
        taxi = tuple(order.id for order in rest if self.by_taxi(order))
        plan = Plan(accepted_bids=won, taxi=taxi, unserved=unserved, routes=driven)
        return priced(day, plan, self.legs)
