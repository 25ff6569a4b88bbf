"""The day that is left at a minute, as a day of its own that any planning method can take."""

from collections.abc import Collection, Iterator
from itertools import groupby

from msgspec.structs import replace

from model.checker import bid_obstacle, priced, taxi_takes
from model.day import Bid, Day, Order, Visit
from model.legs import Legs
from model.plan import Carrier, Plan, Route, RouteKey, Stop, Unserved
from model.state import State
from model.units import SLACK, bounds
from services.live.deadlines import last_departure, overdue
from services.live.fleet_left import StandIn, stand_ins, stretched
from services.live.past import Past, Progress
from services.live.sequences import drivable, mended, missed_windows

BREAKDOWN = "breakdown-"  # begins the id of a transfer point that is a broken-down vehicle
OVERDUE_COST = 1.0  # per minute past a missed window, on a day that puts no price on lateness
NOT_PLANNED = "Not planned yet"
NOT_COLLECTED = "It could not be collected"


class Remainder:
    """`day` is what is left to do, and `plan` the part of the present plan that does it."""

    def __init__(self, state: State, legs: Legs, minute: float) -> None:
        self.state, self.legs, self.minute = state, legs, minute
        self.past = Past(state, legs, minute)
        self._stand_ins = {s.vehicle.id: s for s in stand_ins(state, self.past, legs, minute)}
        self._key = {
            real: (name, unit)
            for name, stand_in in self._stand_ins.items()
            for unit, real in enumerate(stand_in.real)
        }
        self.day = self._strict = self._day_left()
        ahead = {key: replace(p.route, stops=p.ahead) for key, p in self.past.vehicles.items()}
        self.plan = self._plan_left(state.plan or Plan(), ahead)
        self.day = self._forgiving(self.day, self.plan)

    def _day_left(self) -> Day:
        day, gone = self.state.day, self.state.live.gone
        orders = {o.id: self._order_left(o) for o in day.orders if self.past.open(o.id)}
        return replace(
            day,
            vehicles=tuple(stand_in.vehicle for stand_in in self._stand_ins.values()),
            orders=tuple(orders.values()),
            transfer_points=tuple(p for p in day.transfer_points if not p.id.startswith(BREAKDOWN)),
            bids=tuple(self._bids_left(orders)),
            bundles=tuple(b for b in day.bundles if all(map(self._in_store, b.orders))),
            barred=self._renamed({*day.barred, *gone}),
            events=(),
            locked=(),
        )

    def _in_store(self, order: str) -> bool:
        return self.past.open(order) and not self.past.collected(order)

    def _order_left(self, order: Order) -> Order:
        if order.id in self.past.aboard:
            order = replace(order, revenue=None, pin=None, forbidden=())
        elif order.pin and order.pin.kind == "vehicle":
            key = self._key.get((order.pin.id, order.pin.unit))
            order = replace(order, pin=key and Carrier("vehicle", *key))
        if order.forbidden:
            order = replace(order, forbidden=self._renamed(order.forbidden))
        if order.id in self.past.transferred:
            order = replace(order, transferable=False, revenue=None)
        if left := self.past.left_at.get(order.id):
            order = replace(order, pickup=(Visit(left.place, (left.start, None)),))
        return order

    def _renamed(self, carriers: Collection[str]) -> tuple[str, ...]:
        units = (name for name, s in self._stand_ins.items() if s.real[0][0] in carriers)
        return tuple(sorted({*carriers, *units}))

    def _bids_left(self, orders: dict[str, Order]) -> Iterator[Bid]:
        """The open bids whose drivers are still here, and could still be on time."""
        day = self.state.day
        busy = self.state.live.gone.union(bid.driver for bid in self.past.won)
        busy |= {driver.id for driver in day.drivers if bounds(driver.available)[1] < self.minute}
        bids = [bid for bid in day.bids if bid.status == "open" and bid.driver not in busy]
        possible = {
            name
            for name in orders.keys() & {name for bid in bids for name in bid.orders}
            if self._in_store(name) and last_departure(day, orders[name], self.legs) >= self.minute
        }
        return (b for b in bids if possible.issuperset(b.orders) and not bid_obstacle(day, b))

    def _plan_left(self, plan: Plan, ahead: dict[RouteKey, Route]) -> Plan:
        day = self._strict
        routes = []
        for name, stand_in in self._stand_ins.items():
            for unit, key in enumerate(stand_in.real):
                if key in ahead or stand_in.vehicle.underway or stand_in.vehicle.aboard:
                    route = ahead.get(key, Route(name, 0, ()))
                    routes.append(self._route_left(stand_in, unit, route))
        routes = drivable(day, mended(day, routes), self.legs)
        taken = {name for route in routes for name in route.orders}
        bids = []
        for bid in (day.bid[name] for name in plan.accepted_bids if name in day.bid):
            if taken.isdisjoint(bid.orders):
                bids.append(bid.id)
                taken.update(bid.orders)
        free = (day.order[name] for name in plan.taxi if name in day.order and name not in taken)
        taxi = tuple(order.id for order in free if taxi_takes(day, order))
        taken.update(taxi)
        reason = {item.order: item.reason for item in plan.unserved}
        unserved = (
            Unserved(order.id, reason.get(order.id, NOT_PLANNED))
            for order in day.orders
            if order.id not in taken and (order.id in reason or not order.optional)
        )
        return Plan(accepted_bids=tuple(bids), taxi=taxi, unserved=(*unserved,), routes=(*routes,))

    def _route_left(self, stand_in: StandIn, unit: int, route: Route) -> Route:
        vehicle = stand_in.vehicle
        return Route(
            vehicle.id,
            bounds(vehicle.shift)[0] if vehicle.underway else route.depart,
            self._collecting(route.stops, as_transfer=False),
            unit,
            route.break_start if vehicle.rest else None,
        )

    def _collecting(self, stops: tuple[Stop, ...], as_transfer: bool) -> tuple[Stop, ...]:
        """Fetching a waiting parcel is a transfer in the whole day, a pickup in what is left."""
        waiting = self.past.left_at
        if not waiting:
            return stops
        return tuple(
            replace(stop, orders=(*names,), transfer=as_transfer if waits else stop.transfer)
            for stop in stops
            for waits, names in groupby(
                sorted(stop.orders, key=waiting.__contains__),
                key=lambda name: name in waiting and stop.action == "pickup",
            )
        )

    def _forgiving(self, day: Day, plan: Plan) -> Day:
        """What is bound to be late may be, at a price, so that there is always a plan."""
        late = {name for route in plan.routes for name in missed_windows(day, route, self.legs)}
        for order in (day.order[item.order] for item in plan.unserved):
            if not order.optional and last_departure(day, order, self.legs) < self.minute:
                late.add(order.id)
        if late:
            unpriced = (o if day.late_cost else replace(o, due=None) for o in day.orders)
            orders = tuple(overdue(order) if order.id in late else order for order in unpriced)
            day = replace(day, orders=orders, late_cost=day.late_cost or OVERDUE_COST)
        out = {
            route.vehicle: stretched(day, route, self.legs)
            for route in plan.routes
            if day.vehicle[route.vehicle].underway or day.vehicle[route.vehicle].aboard
        }
        locked = {self._key.get(route.key) for route in self.state.day.locked}
        return replace(
            day,
            vehicles=tuple(out.get(vehicle.id, vehicle) for vehicle in day.vehicles),
            locked=tuple(route for route in plan.routes if route.key in locked),
        )

    def missed(self, plan: Plan) -> int:
        """How many orders a plan for what is left reaches after their windows."""
        if self.day.orders is self._strict.orders:
            return 0
        return sum(len(missed_windows(self._strict, route, self.legs)) for route in plan.routes)

    def part_of(self, whole: Plan) -> Plan | None:
        """What another plan for the whole day has left to do; None if its past is not this one."""
        ahead = {route.key: route for route in whole.routes}
        for key, vehicle in self.past.vehicles.items():
            route = ahead.get(key, replace(vehicle.route, stops=()))
            if (stops := _after(vehicle, route.stops)) is None:
                return None
            ahead[key] = replace(route, stops=stops)
        return self._plan_left(whole, ahead)

    def joined(self, plan: Plan) -> Plan:
        """A plan for what is left, put after the past: the plan for the whole day."""
        day, past = self.state.day, self.past
        routes = {key: p.continued(()) for key, p in past.vehicles.items() if p.made}
        for route in plan.routes:
            stand_in = self._stand_ins[route.vehicle]
            key = stand_in.real[route.unit]
            stops = self._collecting(route.stops, as_transfer=True)
            if stand_in.out:
                idle = stand_in.idle_break if stops else None
                routes[key] = stand_in.out.continued(
                    stops, route.break_start if idle is None else idle
                )
            elif stops or stand_in.vehicle.underway:
                routes[key] = Route(key[0], route.depart, stops, key[1], route.break_start)
        for key, route in routes.items():
            if key in past.vehicles and _alike(route, past.vehicles[key].route):
                routes[key] = past.vehicles[key].route
        failed = sorted(past.not_collected & day.order.keys() - past.elsewhere)
        whole = Plan(
            accepted_bids=(*(bid.id for bid in past.won), *plan.accepted_bids),
            taxi=(*sorted(self.state.live.taxis_called & day.order.keys()), *plan.taxi),
            unserved=(*(Unserved(name, NOT_COLLECTED) for name in failed), *plan.unserved),
            routes=tuple(routes.values()),
        )
        return priced(day, whole, self.legs)


def _after(vehicle: Progress, stops: tuple[Stop, ...]) -> tuple[Stop, ...] | None:
    """The stops that follow those which the vehicle has made; None if those do not come first."""
    made = [stop for stop in vehicle.made if stop.orders]
    busy = tuple(stop for stop in stops if stop.orders)
    same = [replace(s, start=0) for s in made] == [replace(s, start=0) for s in busy[: len(made)]]
    return busy[len(made) :] if same else None


def _alike(one: Route, other: Route) -> bool:
    """Equal but for rounding."""
    return one == other or (
        len(one.stops) == len(other.stops)
        and abs(one.depart - other.depart) + abs((one.break_start or 0) - (other.break_start or 0))
        < SLACK / 100
        and all(
            abs(a.start - b.start) < SLACK / 100 and replace(a, start=b.start) == b
            for a, b in zip(one.stops, other.stops, strict=True)
        )
    )
