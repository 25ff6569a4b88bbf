"""Checks a fact against the day before it is recorded, and words it for the feed."""

from typing import Any

from msgspec.structs import replace

from model.day import Day, Place
from model.errors import BadInput
from model.events import live as facts
from model.events.base import Event
from model.plan import Carrier
from model.state import State
from model.units import bounds
from model.validation import validate


def vetted(state: State, event: Event) -> str:
    """The label to record the event under. Raises BadInput if it cannot have happened."""
    if state.live.ended:
        raise BadInput("The day has ended.")
    day = state.day
    match event:
        case facts.OrderAdded(order=order):
            _require(order.id not in day.order, f"There is already an order {order.id}.")
            _valid(day, event.places, orders=(order,))
            return f"New order {order.id}"
        case facts.OrderChanged(order=order):
            _undelivered(state, order.id)
            _valid(day, event.places, orders=(order,))
            return f"Order {order.id} is changed"
        case facts.OrderCancelled(order=name):
            _undelivered(state, name)
            _require(name not in state.live.returning, f"Order {name} is on its way back already.")
            return f"Order {name} is cancelled"
        case facts.Announced(order=name, visit=visit):
            _undelivered(state, name)
            _require(day.order[name].dropoff, f"Order {name} is a return: it has no dropoff.")
            _require(name not in state.live.returning, f"Order {name} is on its way back.")
            _require(bounds(visit.window)[1] >= event.at, "That time has already passed.")
            _valid(day, event.places, orders=(replace(day.order[name], dropoff=(visit,)),))
            return f"The customer of order {name} announces a parking place"
        case facts.StopDone() | facts.StopFailed():
            return _report(state, event)
        case facts.VehicleLate() | facts.VehicleBrokeDown():
            return _trouble(state, event)
    return _crowd(state, event)


def _crowd(state: State, event: Event) -> str:
    day = state.day
    match event:
        case facts.DriverArrived(driver=driver):
            _valid(day, event.places, drivers=(driver,))
            return f"{driver.name or driver.id} arrives"
        case facts.VehicleArrived(vehicle=vehicle):
            _require(vehicle.id not in day.vehicle, f"There is already a vehicle {vehicle.id}.")
            _valid(day, event.places, vehicles=(vehicle,))
            return f"{vehicle.name or vehicle.id} signs on"
        case facts.DriverLeft(driver=name):
            known = name in day.driver or name in day.vehicle
            _require(
                known or any(b.driver == name for b in day.bids), f"There is no driver {name}."
            )
            who = (day.vehicle[name].name or name) if name in day.vehicle else _driver(day, name)
            return f"{who} does not show up" if event.no_show else f"{who} leaves"
        case facts.BidPlaced(bid=bid):
            for name in bid.orders:
                _require(name in day.order, f"There is no order {name}.")
            earlier = day.bid.get(bid.id)
            _require(not earlier or earlier.status != "accepted", "That bid is already accepted.")
            return f"{_driver(day, bid.driver)} bids"
        case facts.BidWithdrawn(bid=name):
            _require(name in day.bid, f"There is no bid {name}.")
            _require(day.bid[name].status != "accepted", "That bid is accepted, and holds.")
            return f"{_driver(day, day.bid[name].driver)} withdraws a bid"
    raise TypeError(f"{type(event).__name__} is not a fact from the road")


def _report(state: State, event: facts.StopDone | facts.StopFailed) -> str:
    name, done, live = event.order, isinstance(event, facts.StopDone), state.live
    _require(name in state.day.order, f"There is no order {name}.")
    if name in live.returning and event.action == "dropoff":
        _require(done, f"Order {name} is on its way back already.")
        return f"Order {name} is brought back"
    if said := live.report(name, event.action):
        mistake = event.action == "dropoff" and said.done != done  # which may be put right
        _require(mistake, f"That stop of order {name} is already reported.")
    _require(event.action == "dropoff" or not live.report(name), f"Order {name} is already closed.")
    unserved = state.plan is None or any(item.order == name for item in state.plan.unserved)
    awarded = any(bid.status == "accepted" and name in bid.orders for bid in state.day.bids)
    _require(awarded or not unserved, f"Nobody carries order {name}.")
    return report_label(event)


def report_label(event: facts.StopDone | facts.StopFailed) -> str:
    name, done = event.order, isinstance(event, facts.StopDone)
    verb = "collected" if event.action == "pickup" else "delivered"
    label = f"Order {name} is {verb}" if done else f"Order {name} could not be {verb}"
    return f"{label}: {event.note}" if event.note else label


def _trouble(state: State, event: facts.VehicleLate | facts.VehicleBrokeDown) -> str:
    vehicle = state.day.vehicle.get(event.vehicle)
    if vehicle is None or event.unit >= vehicle.count:
        raise BadInput(f"There is no vehicle {event.vehicle} number {event.unit + 1}.")
    _require(state.live.started, "The day has not started.")
    label = vehicle.label(event.unit)
    _require((vehicle.id, event.unit) not in state.live.broken, f"{label} has broken down.")
    if isinstance(event, facts.VehicleLate):
        return f"{label} is {event.minutes:.0f} min late"
    return f"{label} breaks down"


def _require(holds: object, problem: str) -> None:
    if not holds:
        raise BadInput(problem)


def _undelivered(state: State, name: str) -> None:
    _require(name in state.day.order, f"There is no order {name}.")
    report = state.live.report(name)
    _require(not (report and report.done), f"Order {name} is already delivered.")


def _driver(day: Day, name: str) -> str:
    return day.carrier_label(Carrier("driver", name))


def _valid(day: Day, new_places: tuple[Place, ...], **items: Any) -> None:
    """Validates the items alone, beside the places that they name."""
    if day.travel.kind == "matrix":
        listed = all(place.id in day.place for place in new_places)
        _require(listed, "This day's travel table has no row for a new place.")
    visits = (visit for order in items.get("orders", ()) for visit in order.pickup + order.dropoff)
    named = {site.place for site in (*day.depots, *visits)}
    named.update(driver.home for driver in items.get("drivers", ()))
    named.update(end for van in items.get("vehicles", ()) for end in (van.start, van.end_place))
    places = {name: day.place[name] for name in named if name in day.place}
    places.update((place.id, place) for place in new_places)
    alone = Day(day.format, day.travel, (*places.values(),), depots=day.depots, **items)
    validate(replace(alone, places=day.places) if day.travel.kind == "matrix" else alone)
