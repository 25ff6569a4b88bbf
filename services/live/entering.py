"""Turns what the dispatcher enters in the ordinary forms into facts of a running day."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from model.day import Day, Order, Place
from model.errors import BadInput
from model.events import live
from model.events.base import Event
from model.events.desk import BidsDecided, PlanAdopted, Put, Removed
from model.order_status import order_statuses
from model.state import State
from services.auction.ids import fresh_ids
from services.live.facts import vetted

HOLDS = "An accepted bid holds once the day runs. If its driver does not come, report a no-show."


def as_facts(state: State, events: Sequence[Event], minute: float) -> list[Event] | None:
    """None if they are no facts, and may be recorded as they are. Raises BadInput."""
    translated = [fact for event in events for fact in _translated(state, event, minute)]
    facts = [event for event in translated if isinstance(event, live.LiveEvent)]
    if not facts:
        return None
    ground = [event for event in translated if not isinstance(event, live.LiveEvent)]
    for event in ground:
        state = event.apply(state)
    for fact in facts:
        vetted(state, fact)
    return [live.Played(minute, count=0), *ground, *facts]


def _translated(state: State, event: Event, minute: float) -> Iterator[Event]:
    if isinstance(event, Put):
        yield from _put(state, event, minute)
    elif isinstance(event, Removed):
        yield from _removed(state, event, minute)
    elif isinstance(event, PlanAdopted):
        raise BadInput("The day is running, so its plan changes only by re-planning.")
    else:
        if isinstance(event, BidsDecided):
            _check_decision(state, event, minute)
        yield event


def _put(state: State, put: Put, minute: float) -> Iterator[Event]:
    day = state.day
    routed = {route.vehicle for route in state.plan.routes} if state.plan else set()
    for vehicle in (van for van in put.vehicles if van.id in routed and van.id in day.vehicle):
        was = day.vehicle[vehicle.id]
        if vehicle.start != was.start or vehicle.count < was.count:
            raise BadInput(f"{was.name or was.id} is at work: its start stays, and its number.")
    places, orders = _with_moves_as_new_places(day, put)
    yield replace(
        put,
        places=places,
        orders=(),
        vehicles=tuple(van for van in put.vehicles if van.id in day.vehicle),
        drivers=tuple(driver for driver in put.drivers if driver.id in day.driver),
    )
    yield from (live.DriverArrived(minute, d) for d in put.drivers if d.id not in day.driver)
    yield from (live.VehicleArrived(minute, v) for v in put.vehicles if v.id not in day.vehicle)
    for order in orders:
        yield (live.OrderChanged if order.id in day.order else live.OrderAdded)(minute, order)


def _with_moves_as_new_places(day: Day, put: Put) -> tuple[tuple[Place, ...], list[Order]]:
    """A van may be on its way to an order's old address, so that has to stay on the map."""
    ids = fresh_ids("moved-", day.place)
    named = {visit.place for order in put.orders for visit in order.pickup + order.dropoff}
    new_id = {
        place.id: next(ids)
        for place in put.places
        if place.id in named
        and place.id in day.place
        and _spot(place) != _spot(day.place[place.id])
    }
    orders = [
        replace(
            order,
            pickup=tuple(replace(v, place=new_id.get(v.place, v.place)) for v in order.pickup),
            dropoff=tuple(replace(v, place=new_id.get(v.place, v.place)) for v in order.dropoff),
        )
        for order in put.orders
    ]
    return tuple(replace(p, id=new_id.get(p.id, p.id)) for p in put.places), orders


def _spot(place: Place) -> tuple[float | None, ...]:
    return place.x, place.y, place.lat, place.lon


def _removed(state: State, removed: Removed, minute: float) -> Iterator[Event]:
    if removed.depots or removed.transfer_points:
        raise BadInput("Depots and transfer points stay while the day runs: vans have used them.")
    if any(state.day.bid[n].status == "accepted" for n in removed.bids if n in state.day.bid):
        raise BadInput(HOLDS)
    yield Removed(bundles=removed.bundles, bids=removed.bids)
    yield from (live.OrderCancelled(minute, name) for name in removed.orders)
    yield from (live.DriverLeft(minute, name) for name in removed.drivers + removed.vehicles)


def _check_decision(state: State, decided: BidsDecided, minute: float) -> None:
    statuses = order_statuses(state, minute)
    for bid in (state.day.bid[name] for name in decided.bids if name in state.day.bid):
        if bid.status == "accepted" and decided.status != "accepted":
            raise BadInput(HOLDS)
        gone = [name for name in bid.orders if statuses[name] not in ("unplanned", "waiting")]
        if gone and decided.status == "accepted" and bid.status != "accepted":
            raise BadInput(f"Order {gone[0]} has already left the store.")
