"""Events of a running day. Each carries its minute, and moves the day's clock on to it.

They record facts. What a fact does to the routes is worked out afterwards, and recorded as
`Replanned`.
"""

from typing import Any

from msgspec.structs import replace

from model.day import Bid, Driver, Happening, Order, Place, Vehicle, Visit
from model.events.base import Event
from model.events.desk import Put, Removed
from model.live_state import Action, Clock, Errand, Incident, Report, Rules, Speed
from model.plan import Carrier, Plan
from model.plan_change import PlanChange
from model.state import State
from model.units import Amount, Count, Id, Text


class LiveEvent(Event, frozen=True):
    at: Amount

    def _with(self, state: State, **changes: Any) -> State:
        live = state.live
        return replace(state, live=replace(live, now=max(live.now, self.at), **changes))

    def _noting(self, state: State, incident: Incident, **changes: Any) -> State:
        """Only a running day has a past for the incident to alter."""
        live = state.live
        incidents = (*live.incidents, incident) if live.running else live.incidents
        return self._with(state, incidents=incidents, **changes)


def _placed(state: State, new: tuple[Place, ...], visits: tuple[Visit, ...]) -> bool:
    """An undo may have taken away the places that a fact refers to."""
    given = {place.id for place in new}
    return all(visit.place in given or visit.place in state.day.place for visit in visits)


class DayStarted(LiveEvent, frozen=True, tag="day_started"):
    """The day file's `events` become the script, out of the planner's sight."""

    wall: float = 0
    speed: Speed = 0
    simulated: bool = False

    def apply(self, state: State) -> State:
        live = replace(
            state.live,
            started=True,
            ended=False,
            now=self.at,
            clock=Clock(self.at, self.wall, self.speed),
            script=state.live.script + state.day.events,
            simulated=self.simulated,
        )
        return replace(state, day=replace(state.day, events=()), live=live)


class ClockSet(LiveEvent, frozen=True, tag="clock_set"):
    wall: float = 0
    speed: Speed = 0

    def apply(self, state: State) -> State:
        return self._with(state, clock=Clock(self.at, self.wall, self.speed))


class DayEnded(LiveEvent, frozen=True, tag="day_ended"):
    def apply(self, state: State) -> State:
        return self._with(state, ended=True, clock=Clock(self.at))


class RulesSet(Event, frozen=True, tag="rules_set"):
    rules: Rules

    def apply(self, state: State) -> State:
        return replace(state, live=replace(state.live, rules=self.rules))


class Scripted(Event, frozen=True, tag="scripted"):
    """Sets what is still to happen, and lets stops report themselves from now on."""

    happenings: tuple[Happening, ...]

    def apply(self, state: State) -> State:
        live = replace(state.live, script=self.happenings, played=0, simulated=True)
        return replace(state, live=live)


class Played(LiveEvent, frozen=True, tag="played"):
    """Recorded beside the events that the script's next `count` happenings became."""

    count: int = 1
    doomed: tuple[Id, ...] = ()

    def apply(self, state: State) -> State:
        live = state.live
        doomed = live.doomed.union(self.doomed)
        return self._with(state, played=live.played + self.count, doomed=doomed)


class DriverArrived(LiveEvent, frozen=True, tag="driver_arrived"):
    driver: Driver
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        state = Put(places=self.places, drivers=(self.driver,)).apply(state)
        return self._with(state, gone=state.live.gone - {self.driver.id})


class VehicleArrived(LiveEvent, frozen=True, tag="vehicle_arrived"):
    """A van, or a crowd driver whom we route, signs on."""

    vehicle: Vehicle
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        state = Put(places=self.places, vehicles=(self.vehicle,)).apply(state)
        return self._with(state, gone=state.live.gone - {self.vehicle.id})


class DriverLeft(LiveEvent, frozen=True, tag="driver_left"):
    """A bidder or a vehicle takes no more work. A no-show also forfeits a won bid not yet begun."""

    driver: Id
    no_show: bool = False

    def apply(self, state: State) -> State:
        live = state.live

        def lapses(bid: Bid) -> bool:
            begun = any(name in live.pickups or name in live.dropoffs for name in bid.orders)
            return not begun and (self.no_show or bid.status != "accepted")

        bids = tuple(b.id for b in state.day.bids if b.driver == self.driver and lapses(b))
        if any(state.day.bid[name].status == "accepted" for name in bids):
            errands = (e for e in live.errands if e.carrier != Carrier("driver", self.driver))
            state = self._with(state, errands=tuple(errands))
        planned = state.plan is not None and not set(bids).isdisjoint(state.plan.accepted_bids)
        state = self._with(Removed(bids=bids).apply(state), gone=live.gone | {self.driver})
        if planned or self.driver in state.day.vehicle:
            return self._noting(state, Incident(self.at, "left", self.driver))
        return state


class BidPlaced(LiveEvent, frozen=True, tag="bid_placed"):
    bid: Bid

    def apply(self, state: State) -> State:
        day = state.day
        if not all(name in day.order for name in self.bid.orders):
            return state
        state = self._with(Put(bids=(self.bid,)).apply(state))
        vars(state.day)["order"] = day.order  # bids come in floods: spare indexing the orders anew
        return state


class BidWithdrawn(LiveEvent, frozen=True, tag="bid_withdrawn"):
    """An accepted bid holds."""

    bid: Id

    def apply(self, state: State) -> State:
        bids = tuple(b for b in state.day.bids if b.id != self.bid or b.status == "accepted")
        return self._with(replace(state, day=replace(state.day, bids=bids)))


class OrderAdded(LiveEvent, frozen=True, tag="order_added"):
    order: Order
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        if not _placed(state, self.places, self.order.pickup + self.order.dropoff):
            return state
        return self._with(Put(places=self.places, orders=(self.order,)).apply(state))


class OrderChanged(LiveEvent, frozen=True, tag="order_changed"):
    """A failed or cancelled order that is still aboard is tried again."""

    order: Order
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        name = self.order.id
        was = state.day.order.get(name)
        if was is None or not _placed(state, self.places, self.order.pickup + self.order.dropoff):
            return state
        state = Put(places=self.places, orders=(self.order,)).apply(state)
        return self._noting(state, Incident(self.at, "changed", name, was=was))


class OrderCancelled(LiveEvent, frozen=True, tag="order_cancelled"):
    """A parcel that has left stays in the day until it is brought back."""

    order: Id

    def apply(self, state: State) -> State:
        if not state.live.running:
            state = Removed(orders=(self.order,)).apply(state)
        incident = Incident(self.at, "cancelled", self.order)
        return self._noting(state, incident, cancelled=state.live.cancelled | {self.order})


class Announced(LiveEvent, frozen=True, tag="announced"):
    """A customer says where the car is or will be parked: one more dropoff to choose from."""

    order: Id
    visit: Visit
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        order = state.day.order.get(self.order)
        if order is None or not order.dropoff or self.order in state.live.returning:
            return self._with(state)
        if not _placed(state, self.places, (self.visit,)):
            return state
        order = replace(order, dropoff=(*order.dropoff, self.visit))
        return self._with(Put(places=self.places, orders=(order,)).apply(state))


class _StopReported(LiveEvent, frozen=True):
    order: Id
    action: Action = "dropoff"
    note: Text = ""
    as_planned: bool = False  # said by the simulator, from the timetable

    def _reported(self, state: State, done: bool) -> State:
        key = "pickups" if self.action == "pickup" else "dropoffs"
        reports = getattr(state.live, key)
        if not (done and self.order in state.live.returning):  # the failure's note stands
            reports = reports.copy()
            reports[self.order] = Report(self.at, done, self.note)
        if self.as_planned:
            return self._with(state, **{key: reports})
        if self.order in state.live.doomed:
            state = self._with(state, doomed=state.live.doomed - {self.order})
        incident = Incident(self.at, "done" if done else "failed", self.order, action=self.action)
        return self._noting(state, incident, **{key: reports})


class StopDone(_StopReported, frozen=True, tag="stop_done"):
    def apply(self, state: State) -> State:
        return self._reported(state, True)


class StopFailed(_StopReported, frozen=True, tag="stop_failed"):
    def apply(self, state: State) -> State:
        return self._reported(state, False)


class VehicleLate(LiveEvent, frozen=True, tag="vehicle_late"):
    vehicle: Id
    minutes: Amount
    unit: Count = 0

    def apply(self, state: State) -> State:
        return self._noting(state, Incident(self.at, "late", self.vehicle, self.unit, self.minutes))


class VehicleBrokeDown(LiveEvent, frozen=True, tag="vehicle_broke_down"):
    vehicle: Id
    unit: Count = 0

    def apply(self, state: State) -> State:
        broken = state.live.broken | {(self.vehicle, self.unit)}
        incident = Incident(self.at, "broken", self.vehicle, self.unit)
        return self._noting(state, incident, broken=broken)


class SentOff(LiveEvent, frozen=True, tag="sent_off"):
    """Winning bidders and taxis are given their orders."""

    errands: tuple[Errand, ...]

    def apply(self, state: State) -> State:
        live = state.live
        by_taxi = (e.stops[-1].orders[0] for e in self.errands if e.carrier.kind == "taxi")
        called = live.taxis_called.union(by_taxi)
        return self._with(state, errands=live.errands + self.errands, taxis_called=called)


class Replanned(LiveEvent, frozen=True, tag="replanned"):
    """A decision, or what the first `settled` incidents did to the plan."""

    change: PlanChange
    settled: int = 0
    fixed: tuple[tuple[str, int], ...] = ()
    returning: tuple[Id, ...] = ()
    retried: tuple[Id, ...] = ()
    ready: tuple[tuple[str, Amount], ...] = ()
    held: tuple[Id, ...] = ()

    def apply(self, state: State) -> State:
        live = state.live
        changes: dict[str, Any] = {"incidents": live.incidents[self.settled :]}
        if self.fixed:
            changes["fixed"] = live.fixed | dict(self.fixed)
        if self.returning or self.retried:
            again = set(self.retried)
            changes["returning"] = live.returning.union(self.returning) - again
            changes["cancelled"] = live.cancelled - again
            changes["dropoffs"] = {k: v for k, v in live.dropoffs.items() if k not in again}
            changes["pickups"] = {k: v for k, v in live.pickups.items() if v.done or k not in again}
        if self.ready:
            changes["ready"] = live.ready | dict(self.ready)
        if self.held:
            changes["held"] = live.held.union(self.held)
        plan = self.change.applied(state.plan or Plan())
        return self._with(replace(state, plan=plan, planned_for=state.day), **changes)
