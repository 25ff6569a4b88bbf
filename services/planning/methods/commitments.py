"""What the dispatcher has already decided, and what is left for a method to decide."""

from collections.abc import Iterable
from dataclasses import dataclass

from model.checker import taxi_takes
from model.day import Day, Order, Vehicle
from model.errors import Unsupported
from model.plan import Carrier, Plan, Route, Unserved
from services.planning.finishing import finished
from services.planning.job import Job
from services.planning.settled import remainder
from services.travel.router import Router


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

    def __init__(self, day: Day, router: Router) -> None:
        self.day, self.router = day, router
        handed = [n for r in day.locked for stop in r.stops if stop.transfer for n in stop.orders]
        if len(handed) != 2 * len(set(handed)):
            raise Unsupported("This method cannot take a transfer with only one route locked")
        self._rest = remainder(day)
        self.orders, self.bids = self._rest.orders, self._rest.bids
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
        pays = not order.optional or (order.revenue or 0) > (self.day.taxi_cost or 0)
        return pays and taxi_takes(self.day, order)

    def plan(self, routes: Iterable[Route], bids: Iterable[str]) -> Plan:
        """The whole priced plan: these timed routes and bids, the commitments, and taxis."""
        driven, won = tuple(routes), tuple(bids)
        served = {name for route in driven for name in route.orders}
        served.update(name for bid in won for name in self.day.bid[bid].orders)
        left = [order for order in self.orders if order.id not in served]
        taxi = tuple(order.id for order in left if self.by_taxi(order))
        unserved = tuple(Unserved(o.id) for o in left if not o.optional and o.id not in taxi)
        plan = Plan(accepted_bids=won, taxi=taxi, unserved=unserved, routes=driven)
        return finished(Job(self.day, self.router), self._rest, plan)
