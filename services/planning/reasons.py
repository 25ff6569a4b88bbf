"""Says in one line why an order is left out."""

import math

from model.day import Day, Order, Vehicle
from model.legs import Legs
from model.plan import Carrier, Route, Stop
from model.route_rules import RouteCheck
from model.timetable import timetable
from model.units import fits
from model.verdict import Violation

MOST_ASKED = 30  # vehicles; the first few say what the rest would
# From the most telling to the least. The vehicle that comes nearest to serving it gives the reason.
_PHRASES = {
    "duration": "too long a trip for any vehicle's longest route",
    "distance": "too far for any vehicle's longest route",
    "detour": "too far out of every driver's way",
    "break": "it leaves no room for the driver's break",
    "shift": "it cannot be served within any vehicle's shift",
    "window": "window unreachable: no vehicle can be there in time",
    "orders": "no vehicle may take another order",
    "trips": "no vehicle may load again",
    "road": "no road reaches it",
    "capacity": "too heavy or too large for every vehicle that may take it",
    "stock": "no vehicle loads at a depot that stocks it",
    "skills": "no vehicle has the skills it needs",
    "forbidden": "pins and bans leave no vehicle that may take it",
}


def solo_routes(day: Day, order: Order, vehicle: Vehicle, legs: Legs, unit: int = 0) -> list[Route]:
    """Every way for a vehicle to carry this order alone, timed but not checked."""
    stocked = day.stocking_depots(order)
    depots = [depot.place for depot in day.loading_depots(vehicle) if depot in stocked]
    sources = dict.fromkeys([visit.place for visit in order.pickup] or depots)
    targets = dict.fromkeys([visit.place for visit in order.dropoff] or depots)
    ways = (
        (Stop("pickup", (order.id,), source, 0), Stop("dropoff", (order.id,), target, 0))
        for source in sources
        for target in targets
    )
    return [timetable(day, Route(vehicle.id, 0, stops, unit), legs) for stops in ways]


def obstacles(day: Day, order: Order, vehicle: Vehicle, legs: Legs) -> list[Violation]:
    """What stops a vehicle from carrying this order even alone; nothing if it could."""
    unit = order.pin.unit if order.pin else 0
    if vehicle.id in day.barred or not order.allows(Carrier("vehicle", vehicle.id, unit)):
        return [Violation("forbidden", f"{vehicle.label(unit)} may not take it", order.id)]
    routes = solo_routes(day, order, vehicle, legs, unit)
    if not routes:
        return [Violation("stock", f"{vehicle.label(unit)} loads at no depot for it", order.id)]
    found = (RouteCheck(day, route, legs).violations for route in routes)
    own = ([fault for fault in faults if fault.order in (None, order.id)] for faults in found)
    return min(own, key=lambda faults: (_depth(faults), sum(fault.size for fault in faults)))


def _depth(faults: list[Violation]) -> int:
    rules = list(_PHRASES)
    return max((rules.index(fault.rule) for fault in faults if fault.rule in rules), default=-1)


def reason_for(day: Day, order: Order, legs: Legs) -> str:
    for visits in filter(None, (order.pickup, order.dropoff)):
        place = day.place[visits[0].place]
        if not any(day.located(visit.place) for visit in visits):
            return f"its address has no position yet: {place.address}"
    if order.pin and order.pin.kind != "vehicle":
        return f"pinned to {day.carrier_label(order.pin)}, who cannot take it"
    vehicles = [vehicle for vehicle in day.vehicles if vehicle.count]
    if not vehicles:
        return "there is no van, and no bid or taxi takes it"
    if not day.depots and not (order.pickup and order.dropoff):
        return "the day has no depot"
    vehicles.sort(key=lambda v: (not fits(order.load, v.capacity), not order.allows(_carrier(v))))
    nearest = math.inf
    for vehicle in vehicles[:MOST_ASKED]:
        nearest = min(nearest, _depth(obstacles(day, order, vehicle, legs)))
        if nearest < 0:
            return "no van free: every vehicle that could take it is full or out of time"
    rule = list(_PHRASES)[int(nearest)]
    where = day.place[order.door.place]
    detail = {"skills": ", ".join(order.skills), "road": where.address or where.id}.get(rule)
    return _PHRASES[rule] + (f" ({detail})" if detail else "")


def _carrier(vehicle: Vehicle) -> Carrier:
    return Carrier("vehicle", vehicle.id)
