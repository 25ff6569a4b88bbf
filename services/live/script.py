"""Between a day file's `events` and the journal's."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from model.day import Bid, Day, Driver, Happening, Order, Vehicle
from model.events import live
from model.events.base import Event
from model.events.desk import Put, Removed
from model.state import State


def as_event(happening: Happening) -> Event | None:
    """None for a failure, which waits until someone gets to the stop."""
    at, kind = happening.at, happening.type
    match happening.order or happening.vehicle or happening.bid or happening.driver:
        case Order() as order:
            return (live.OrderAdded if kind == "order" else live.OrderChanged)(at, order)
        case Vehicle() as vehicle:
            return live.VehicleArrived(at, vehicle)
        case Bid() as bid:
            return live.BidPlaced(at, bid)
        case Driver() as driver:
            return live.DriverArrived(at, driver)
        case str(name) if kind == "announcement" and happening.visit:
            return live.Announced(at, name, happening.visit)
        case str(name) if kind == "cancel":
            return live.OrderCancelled(at, name)
        case str(name) if kind == "withdraw":
            return live.BidWithdrawn(at, name)
        case str(name) if kind in ("leave", "no_show"):
            return live.DriverLeft(at, name, kind == "no_show")
        case str(name) if kind == "delay":
            return live.VehicleLate(at, name, happening.minutes, happening.unit)
        case str(name) if kind == "breakdown":
            return live.VehicleBrokeDown(at, name, happening.unit)
    return None


def as_happenings(event: Event, before: State) -> Iterator[Happening]:
    """What came from outside. Decisions, and stops that went as planned, give nothing."""
    match event:
        case live.OrderAdded() | live.OrderChanged():
            yield from _put(Put(orders=(event.order,)), event.at, before.day)
        case live.VehicleArrived():
            yield from _put(Put(vehicles=(event.vehicle,)), event.at, before.day)
        case live.BidPlaced():
            yield from _put(Put(bids=(event.bid,)), event.at, before.day)
        case live.DriverArrived():
            yield Happening(event.at, "driver", driver=event.driver)
        case live.Announced():
            yield Happening(event.at, "announcement", order=event.order, visit=event.visit)
        case live.OrderCancelled():
            yield Happening(event.at, "cancel", order=event.order)
        case live.BidWithdrawn():
            yield Happening(event.at, "withdraw", bid=event.bid)
        case live.DriverLeft():
            yield Happening(event.at, "no_show" if event.no_show else "leave", driver=event.driver)
        case live.VehicleLate(at=at, vehicle=name, unit=unit):
            yield Happening(at, "delay", vehicle=name, unit=unit, minutes=event.minutes)
        case live.VehicleBrokeDown():
            yield Happening(event.at, "breakdown", vehicle=event.vehicle, unit=event.unit)
        case live.StopFailed() if event.order not in before.live.doomed:
            yield Happening(min(event.at, _planned(before, event)), "fail", order=event.order)
        case live.Played():
            yield from (Happening(event.at, "fail", order=name) for name in event.doomed)
        case Put() if not before.live.incidents:  # from a form, not from settling an incident
            yield from _put(event, before.live.now, before.day)
        case Removed() if not before.live.incidents:
            yield from (Happening(before.live.now, "cancel", order=name) for name in event.orders)
            yield from (Happening(before.live.now, "withdraw", bid=name) for name in event.bids)


def _planned(state: State, event: live.StopFailed) -> float:
    stops = (stop for route in (state.plan.routes if state.plan else ()) for stop in route.stops)
    own = (s.start for s in stops if s.action == event.action and event.order in s.orders)
    return max(own, default=event.at)


def _put(put: Put, at: float, day: Day) -> Iterator[Happening]:
    for driver in put.drivers:
        yield Happening(at, "driver", driver=driver)
    for vehicle in (v for v in put.vehicles if v.id not in day.vehicle):
        yield Happening(at, "vehicle", vehicle=vehicle)
    for order in put.orders:
        yield Happening(at, "change" if order.id in day.order else "order", order=order)
    for bid in put.bids:
        if bid.id in day.bid:
            yield Happening(at, "withdraw", bid=bid.id)
        yield Happening(at, "bid", bid=replace(bid, status="open"))


def day_with_events(events: Iterable[Event]) -> Day:
    """A stored day as a day file: the morning's day, with what happened and what is still to."""
    state, events = State(), iter(events)
    for event in events:
        if isinstance(event, live.DayStarted):
            happenings, last = happenings_after(event.apply(state), events)
            return replace(state.day, places=last.day.places, events=happenings)
        state = event.apply(state)
    return state.day


def happenings_after(state: State, events: Iterable[Event]) -> tuple[tuple[Happening, ...], State]:
    """What befell a running day from this state on, or was still to; and its last state."""
    first = state.day
    happened: list[Happening] = []
    for event in events:
        happened += as_happenings(event, state)
        state = event.apply(state)
    happened += state.live.script[state.live.played :]
    return tuple(_with_fresh_bid_ids(first, sorted(happened, key=lambda item: item.at))), state


def _with_fresh_bid_ids(morning: Day, happenings: list[Happening]) -> Iterator[Happening]:
    """A file uses an id once, while a driver may bid again under the same one."""
    current = {bid.id: bid.id for bid in morning.bids}
    for number, happening in enumerate(happenings):
        bid = happening.bid
        if isinstance(bid, Bid):
            current[bid.id] = f"{bid.id}-{number}" if bid.id in current else bid.id
            yield replace(happening, bid=replace(bid, id=current[bid.id]))
        elif bid is None or bid in current:
            yield replace(happening, bid=bid and current[bid])
