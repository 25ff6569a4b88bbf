"""Hands orders to winning bidders and to taxis, and lets simulated stops report themselves."""

import math
from collections.abc import Iterator

from model.day import Bid, Day, Order
from model.events.live import StopDone, StopFailed
from model.live_state import Errand
from model.plan import TAXI, Carrier, Route, Stop
from model.state import State
from model.units import bounds
from services.auction.trip import trip_for
from services.live.deadlines import sources, taxi_minute
from services.live.past import drive_minutes
from services.travel.router import Router

HANDOVER_MINUTES = 5.0  # from winning a bid to leaving the store


def taxi_calls(state: State, router: Router) -> Iterator[tuple[float, Order]]:
    """Each taxi of the plan that is still to be called, and when."""
    day, live = state.day, state.live
    for name in state.plan.taxi if state.plan else ():
        if name not in live.taxis_called and name in day.order:
            order = day.order[name]
            yield max(live.now, taxi_minute(day, order, router, live.rules.margin_minutes)), order


def taxi_errand(day: Day, order: Order, router: Router, minute: float) -> Errand:
    source = (sources(day, order) or (order.door,))[0]
    doors = order.dropoff or sources(day, Order(order.id, (), depots=order.depots)) or (source,)
    door = next((visit for visit in doors if bounds(visit.window)[1] >= minute), doors[-1])
    leaves = max(minute, bounds(source.window)[0])
    arrives = max(leaves + drive_minutes(router, source.place, door.place), bounds(door.window)[0])
    names = (order.id,)
    return Errand(
        TAXI,
        (Stop("pickup", names, source.place, leaves), Stop("dropoff", names, door.place, arrives)),
    )


def unsent_winners(state: State) -> list[Bid]:
    sent = {errand.carrier.id for errand in state.live.errands if errand.carrier.kind == "driver"}
    return [bid for bid in state.day.bids if bid.status == "accepted" and bid.driver not in sent]


def winner_errand(day: Day, bid: Bid, router: Router, minute: float) -> Errand:
    driver = Carrier("driver", bid.driver)
    trip = trip_for(day, router, bid.orders, bid.driver, minute + HANDOVER_MINUTES)
    if trip is None:
        return Errand(driver, ())
    calls = (Stop("dropoff", (call.order,), call.visit.place, call.start) for call in trip.calls)
    return Errand(driver, (Stop("pickup", bid.orders, trip.origin, trip.depart), *calls))


def unreported(state: State, before: float = math.inf) -> Iterator[tuple[Stop, str]]:
    """Every call at a customer's that nobody has reported yet."""
    live, orders = state.live, state.day.order
    ways: tuple[Route | Errand, ...] = (*(state.plan.routes if state.plan else ()), *live.errands)
    for way in ways:
        for stop in way.stops:
            if stop.start >= before:
                break
            reports = live.dropoffs if stop.action == "dropoff" else live.pickups
            for name in stop.orders:
                if name in reports or stop.transfer or name in live.cancelled:
                    continue
                order = orders.get(name)
                if order and (stop.action == "dropoff" or order.pickup):
                    yield stop, name


def simulated_reports(state: State, minute: float) -> list[StopDone | StopFailed]:
    """The reports that are due before this minute, as far as the first failure."""
    reports: list[StopDone | StopFailed] = []
    for stop, name in sorted(unreported(state, minute), key=lambda call: call[0].start):
        if _fails(state, stop, name):
            return [*reports, StopFailed(stop.start, name, stop.action, "Nobody there")]
        if name not in state.live.pickups or state.live.pickups[name].done:
            reports.append(StopDone(stop.start, name, stop.action, as_planned=True))
    return reports


def next_failure(state: State) -> float:
    if not state.live.doomed:
        return math.inf
    calls = unreported(state)
    return min((stop.start for stop, name in calls if _fails(state, stop, name)), default=math.inf)


def _fails(state: State, stop: Stop, name: str) -> bool:
    at_the_door = (stop.action == "dropoff") == bool(state.day.order[name].dropoff)
    return at_the_door and name in state.live.doomed
