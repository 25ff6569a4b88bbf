"""What facts do to the plan whether or not anyone re-plans it."""

from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from model.day import Order, Site, Visit
from model.events.base import Event
from model.events.desk import Put, Removed
from model.events.live import Replanned
from model.legs import Legs
from model.live_state import Incident, route_name
from model.plan import Plan, Route, Stop
from model.plan_change import PlanChange, plan_change
from model.state import State
from services.live.past import Past, Progress, drive_minutes, progress, stop_end
from services.live.remainder import BREAKDOWN, Remainder

TOLERANCE = 5.0  # minutes that a report may lag the timetable without the van counting as late


def settle(state: State, legs: Legs) -> list[Event]:
    """The events that bring the plan into line with the oldest incident."""
    incident = state.live.incidents[0]
    settling = _Settling(state, legs, incident)
    getattr(settling, incident.kind)()
    if incident.kind != "done":
        settling.unload_the_broken()
    change = PlanChange(settling.plan.cost)
    if settling.events or incident.kind != "done":
        rest = Remainder(settling.state, legs, incident.at)
        change = plan_change(settling.plan, rest.joined(rest.plan))
    return [*settling.events, Replanned(incident.at, change, settled=1)]


class _Settling:
    """One method for each kind of incident. Routes are left rough: `Remainder` tidies them."""

    def __init__(self, state: State, legs: Legs, incident: Incident) -> None:
        self.state, self.legs, self.incident = state, legs, incident
        self.at, self.name = incident.at, incident.subject
        self.events: list[Event] = []

    @property
    def plan(self) -> Plan:
        return self.state.plan or Plan()

    def _record(self, event: Event) -> None:
        self.events.append(event)
        self.state = event.apply(self.state)

    def _note(self, **changes: Any) -> None:
        self._record(Replanned(self.at, PlanChange(self.plan.cost), **changes))

    def _reroute(self, route: Route, made: Iterable[Stop], ahead: Iterable[Stop]) -> None:
        made = tuple(made)
        new = replace(route, stops=(*made, *ahead))
        routes = tuple(new if old.key == route.key else old for old in self.plan.routes)
        change = plan_change(self.plan, replace(self.plan, routes=routes))
        self._record(Replanned(self.at, change, fixed=((route_name(route.key), len(made)),)))

    def _progress(self, route: Route) -> Progress:
        return progress(self.state, route, self.legs, self.at)

    def _find(self, action: str) -> tuple[Route, int] | None:
        """The order's own pickup or dropoff, if a vehicle makes it."""
        for route in self.plan.routes:
            for index, stop in enumerate(route.stops):
                if self.name in stop.orders and stop.action == action and not stop.transfer:
                    return (route, index) if route.vehicle in self.state.day.vehicle else None
        return None

    def done(self) -> None:
        if (found := self._find(self.incident.action)) is None:
            return
        route, index = found
        vehicle = self._progress(route)
        lag = self.at - stop_end(self.state.day, route.stops[index])
        if index >= len(vehicle.made) or not vehicle.made[index].orders:
            self._bring_forward(vehicle, route.stops[index])
        elif lag > TOLERANCE and not any(map(self._reported, route.stops[index + 1 :])):
            later = [replace(stop, start=stop.start + lag) for stop in vehicle.made[index:]]
            self._reroute(route, (*vehicle.made[:index], *later), vehicle.ahead)

    def _reported(self, stop: Stop) -> bool:
        return any(self.state.live.report(name, stop.action) for name in stop.orders)

    def _bring_forward(self, vehicle: Progress, stop: Stop) -> None:
        """The driver is ahead of the timetable, or has chosen another order of calls."""
        ahead = list(vehicle.ahead)
        needed = [s for s in ahead[: ahead.index(stop)] if self.name in s.orders]
        loaded_later = {
            n for s in ahead if s.action == "pickup" and s not in needed for n in s.orders
        }
        if stop.action == "dropoff" and loaded_later.intersection(stop.orders):
            ahead[ahead.index(stop)] = replace(stop, orders=(*(set(stop.orders) - {self.name}),))
            stop = replace(stop, orders=(self.name,))
        made, here, free = (
            list(vehicle.made),
            vehicle.place,
            max(vehicle.free, vehicle.route.depart),
        )
        for call in (*needed, stop):
            start = max(free + drive_minutes(self.legs, here, call.place), min(call.start, self.at))
            made.append(replace(call, start=start))
            here, free = call.place, stop_end(self.state.day, made[-1])
        # From another place the way may be longer, and must not seem to have begun already.
        later = [call for call in ahead if call not in (*needed, stop)]
        leaves = later[0].start - drive_minutes(self.legs, here, later[0].place) if later else free
        lost = max(0.0, max(free, self.at) - leaves)
        self._reroute(vehicle.route, made, (replace(s, start=s.start + lost) for s in later))

    def failed(self) -> None:
        self.done()
        if self.incident.action == "pickup":
            self._strike("pickup")
            self._strike("dropoff")
        elif self._find("dropoff") and self.name in self.state.day.order:
            self._send_back(self.state.day.order[self.name])

    def cancelled(self) -> None:
        order, past = self.state.day.order.get(self.name), Past(self.state, self.legs, self.at)
        if order is None or self.name in past.elsewhere:
            return
        pickup = self._find("pickup")
        about_to = pickup and pickup[0].stops[pickup[1]].start >= self.at
        if past.collected(self.name) and not about_to:
            self._send_back(order)
            return
        self._strike("pickup")
        self._strike("dropoff")
        self._record(Removed(orders=(self.name,)))

    def _strike(self, action: str) -> None:
        """Takes the order off its stop. A vehicle that has set off for it still goes there."""
        if found := self._find(action):
            vehicle = self._progress(found[0])

            def struck(stop: Stop) -> Stop:
                if stop.action != action or stop.transfer:
                    return stop
                return replace(stop, orders=tuple(n for n in stop.orders if n != self.name))

            self._reroute(found[0], map(struck, vehicle.made), map(struck, vehicle.ahead))

    def _send_back(self, order: Order) -> None:
        day, pickup = self.state.day, self._find("pickup")
        homes: tuple[Visit | Site, ...] = (*order.pickup, *day.stocking_depots(order), order.door)
        origin = pickup[0].stops[pickup[1]].place if pickup else homes[0].place
        self._strike("dropoff")
        back = replace(order, dropoff=(Visit(origin),), due=None, revenue=None, itinerary=False)
        self._record(Put(orders=(back,)))
        self._note(returning=(order.id,))

    def changed(self) -> None:
        order, was = self.state.day.order.get(self.name), self.incident.was
        if order is None or was is None:
            return
        live = self.state.live
        if Past(self.state, self.legs, self.at).collected(self.name):
            order = replace(order, pickup=was.pickup, depots=was.depots, load=was.load)
        if (found := self._find("dropoff")) and order.dropoff != was.dropoff:
            stop = found[0].stops[found[1]]
            if stop.start < self.at or (self._reported(stop) and self.name not in live.returning):
                order = replace(order, dropoff=was.dropoff)
            elif all(visit.place != stop.place for visit in order.dropoff):
                self._strike("dropoff")
        self._record(Put(orders=(order,)))
        sent_again = self.name in live.returning and order.dropoff != was.dropoff
        if sent_again or (self.name in live.pickups and not live.pickups[self.name].done):
            self._note(retried=(self.name,))

    def left(self) -> None:
        """The bids have lapsed and the vehicle is marked as gone: tidying is all that it takes."""

    def _vehicle(self) -> Progress | None:
        key = self.name, self.incident.unit
        routes = (
            r for r in self.plan.routes if r.key == key and self.name in self.state.day.vehicle
        )
        return next(map(self._progress, routes), None)

    def late(self) -> None:
        vehicle, minutes = self._vehicle(), self.incident.minutes
        if vehicle and vehicle.made and vehicle.made[-1].start >= self.at:
            last = vehicle.made[-1]
            made = (*vehicle.made[:-1], replace(last, start=last.start + minutes))
            self._reroute(vehicle.route, made, vehicle.ahead)
            return
        name = route_name((self.name, self.incident.unit))
        free = max(self.at, self.state.live.ready.get(name, 0.0))
        if vehicle:
            free = max(free, vehicle.free if vehicle.made else vehicle.route.depart)
        self._note(ready=((name, free + minutes),))

    def broken(self) -> None:
        """The vehicle ends the leg that it is on."""
        if vehicle := self._vehicle():
            self._reroute(vehicle.route, vehicle.made, ())

    def unload_the_broken(self) -> None:
        """A broken-down vehicle is a transfer point for whatever is, or stays, aboard."""
        if not self.state.live.broken:
            return
        past = Past(self.state, self.legs, self.at)
        for key in sorted(self.state.live.broken & past.vehicles.keys()):
            vehicle, orders = past.vehicles[key], self.state.day.order
            if parcels := tuple(name for name, carrier in past.aboard.items() if carrier == key):
                place = vehicle.made[-1].place if vehicle.made else vehicle.place
                free = stop_end(self.state.day, vehicle.made[-1]) if vehicle.made else self.at
                freed = tuple(replace(orders[n], transferable=True, pin=None) for n in parcels)
                point = Site(f"{BREAKDOWN}{route_name(key)}"[:200], place)
                self._record(Put(transfer_points=(point,), orders=freed))
                unload = Stop("dropoff", parcels, place, max(free, self.at), transfer=True)
                self._reroute(vehicle.route, (*vehicle.made, unload), ())
