"""The difference between two plans, small enough to store at every re-plan."""

from typing import TypeVar

from model.plan import Plan, Route, RouteKey, Stop, Unserved
from model.units import Amount, Count, Id, Record

Item = TypeVar("Item")


class RouteChange(Record, frozen=True):
    vehicle: Id
    depart: Amount
    stops: tuple[Stop | int, ...]  # a number stands for that stop of the old route
    unit: Count = 0
    break_start: Amount | None = None

    def applied(self, old: tuple[Stop, ...]) -> Route:
        known = (s for s in self.stops if not isinstance(s, int) or s < len(old))
        stops = tuple([old[stop] if isinstance(stop, int) else stop for stop in known])
        return Route(self.vehicle, self.depart, stops, self.unit, self.break_start)


class PlanChange(Record, frozen=True):
    cost: float
    routes: tuple[RouteChange, ...] = ()
    closed: tuple[RouteKey, ...] = ()
    bids_in: tuple[Id, ...] = ()
    bids_out: tuple[Id, ...] = ()
    taxi_in: tuple[Id, ...] = ()
    taxi_out: tuple[Id, ...] = ()
    unserved_in: tuple[Unserved, ...] = ()
    unserved_out: tuple[Unserved, ...] = ()

    @property
    def empty(self) -> bool:
        return self == PlanChange(self.cost)

    def applied(self, plan: Plan) -> Plan:
        routes = {(route.vehicle, route.unit): route for route in plan.routes}
        for key in self.closed:
            routes.pop(key, None)
        for change in self.routes:
            old = routes.get((change.vehicle, change.unit))
            routes[change.vehicle, change.unit] = change.applied(old.stops if old else ())
        return Plan(
            cost=self.cost,
            accepted_bids=_edited(plan.accepted_bids, self.bids_in, self.bids_out),
            taxi=_edited(plan.taxi, self.taxi_in, self.taxi_out),
            unserved=_edited(plan.unserved, self.unserved_in, self.unserved_out),
            routes=tuple(routes.values()),
        )


def plan_change(old: Plan, new: Plan) -> PlanChange:
    before = {route.key: route for route in old.routes}
    after = {route.key for route in new.routes}
    return PlanChange(
        new.cost,
        tuple(_route_change(before.get(r.key), r) for r in new.routes if before.get(r.key) != r),
        tuple(key for key in before if key not in after),
        _without(new.accepted_bids, old.accepted_bids),
        _without(old.accepted_bids, new.accepted_bids),
        _without(new.taxi, old.taxi),
        _without(old.taxi, new.taxi),
        _without(new.unserved, old.unserved),
        _without(old.unserved, new.unserved),
    )


def _route_change(old: Route | None, new: Route) -> RouteChange:
    number = {stop: index for index, stop in enumerate(old.stops if old else ())}
    stops = tuple(number.get(stop, stop) for stop in new.stops)
    return RouteChange(new.vehicle, new.depart, stops, new.unit, new.break_start)


def _without(items: tuple[Item, ...], others: tuple[Item, ...]) -> tuple[Item, ...]:
    gone = set(others)
    return tuple(item for item in items if item not in gone) if gone else items


def _edited(
    items: tuple[Item, ...], added: tuple[Item, ...], removed: tuple[Item, ...]
) -> tuple[Item, ...]:
    return _without(items, added + removed) + added
