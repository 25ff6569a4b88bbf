"""A plan seen from the orders' side."""

from dataclasses import dataclass

from model.day import Day
from model.plan import TAXI, Carrier, Plan


@dataclass(frozen=True, slots=True)
class Assignment:
    carrier: Carrier  # whoever makes the last leg
    start: float | None = None  # of the stop at the customer's, on a route
    place: str | None = None
    bid: str | None = None
    first_leg: Carrier | None = None  # if the order is transferred


def assignments(day: Day, plan: Plan) -> dict[str, Assignment]:
    """Who carries each served order. Parts of the plan that the day has lost are passed over."""
    found = {name: Assignment(TAXI) for name in plan.taxi}
    for name in plan.accepted_bids:
        if bid := day.bid.get(name):
            won = Assignment(Carrier("driver", bid.driver), bid=name)
            found.update(dict.fromkeys(bid.orders, won))
    first_legs: dict[str, Carrier] = {}
    last_legs: dict[str, Carrier] = {}
    doors: dict[str, tuple[float, str]] = {}
    for route in plan.routes:
        carrier = Carrier("vehicle", route.vehicle, route.unit)
        for stop in route.stops:
            for name in stop.orders:
                if stop.action == "dropoff":
                    (first_legs if stop.transfer else last_legs)[name] = carrier
                order = day.order.get(name)
                if (
                    order
                    and not stop.transfer
                    and (stop.action == "dropoff") == bool(order.dropoff)
                ):
                    doors[name] = stop.start, stop.place
    for name, carrier in last_legs.items():
        start, place = doors.get(name, (None, None))
        found[name] = Assignment(carrier, start, place, first_leg=first_legs.get(name))
    return found
