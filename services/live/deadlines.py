"""How long an order can wait, and what becomes of one that cannot be on time."""

import math

from msgspec.structs import replace

from model.day import Day, Order, Visit
from model.legs import Legs
from model.units import bounds
from services.live.past import drive_minutes


def sources(day: Day, order: Order) -> tuple[Visit, ...]:
    return order.pickup or tuple(Visit(depot.place) for depot in day.stocking_depots(order))


def last_departure(day: Day, order: Order, legs: Legs) -> float:
    """The last minute at which someone who drives straight there can collect the order."""

    def by_way_of(source: Visit) -> float:
        in_time = (
            bounds(door.window)[1] - drive_minutes(legs, source.place, door.place) - source.service
            for door in order.dropoff
        )
        return min(bounds(source.window)[1], max(in_time, default=math.inf))

    return max(map(by_way_of, sources(day, order)), default=math.inf)


def taxi_minute(day: Day, order: Order, legs: Legs, margin: float) -> float:
    """When to stop hoping for something cheaper: in time for the window and the due time."""
    latest = last_departure(day, order, legs)
    if order.due is not None and (origins := sources(day, order)):
        latest = min(latest, order.due - drive_minutes(legs, origins[0].place, order.door.place))
    shift_ends = [bounds(vehicle.shift)[1] for vehicle in day.vehicles if vehicle.kind == "fleet"]
    latest = min(latest, max(shift_ends, default=math.inf))
    return 0.0 if math.isinf(latest) else latest - margin


def overdue(order: Order) -> Order:
    """The order with its last windows left open, and due when the last one closed."""
    closes = max((bounds(visit.window)[1] for visit in order.dropoff), default=math.inf)
    due = min(closes, math.inf if order.due is None else order.due)
    return replace(
        order,
        pickup=_last_left_open(order.pickup),
        dropoff=_last_left_open(order.dropoff),
        due=None if math.isinf(due) else due,
    )


def _last_left_open(visits: tuple[Visit, ...]) -> tuple[Visit, ...]:
    last = max(visits, key=lambda visit: bounds(visit.window)[1], default=None)
    return tuple(replace(v, window=(v.window[0], None)) if v is last else v for v in visits)
