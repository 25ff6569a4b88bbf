"""Events that edit the day or adopt a plan."""

from typing import Literal, Protocol, TypeVar

from msgspec import UNSET, UnsetType
from msgspec.structs import asdict, replace

from model.day import Bid, Bundle, Day, Driver, Order, Place, Site, Traffic, Travel, Vehicle
from model.events.base import Event
from model.plan import Plan, Route
from model.state import State
from model.units import Amount, Id, Load, Text


class _Named(Protocol):
    @property
    def id(self) -> str: ...


Item = TypeVar("Item", bound=_Named)


def upserted(items: tuple[Item, ...], new: tuple[Item, ...]) -> tuple[Item, ...]:
    """Items with a known id take their namesake's position; the others go last."""
    fresh = {item.id: item for item in new}
    return (*[fresh.pop(item.id, item) for item in items], *fresh.values())


class DayLoaded(Event, frozen=True, tag="day_loaded"):
    """Replaces the whole day, and with it any plan."""

    day: Day

    def apply(self, state: State) -> State:
        return State(self.day)


class Put(Event, frozen=True, tag="put"):
    """Adds items, or replaces those with the same id."""

    places: tuple[Place, ...] = ()
    depots: tuple[Site, ...] = ()
    transfer_points: tuple[Site, ...] = ()
    vehicles: tuple[Vehicle, ...] = ()
    orders: tuple[Order, ...] = ()
    drivers: tuple[Driver, ...] = ()
    bundles: tuple[Bundle, ...] = ()
    bids: tuple[Bid, ...] = ()

    def apply(self, state: State) -> State:
        day = state.day
        lists = {key: upserted(getattr(day, key), new) for key, new in asdict(self).items() if new}
        return replace(state, day=replace(day, **lists))


class Removed(Event, frozen=True, tag="removed"):
    """Takes items away by id, with the bids, bundles, pins and locks that need them."""

    depots: tuple[Id, ...] = ()
    transfer_points: tuple[Id, ...] = ()
    vehicles: tuple[Id, ...] = ()
    orders: tuple[Id, ...] = ()
    drivers: tuple[Id, ...] = ()
    bundles: tuple[Id, ...] = ()
    bids: tuple[Id, ...] = ()

    def apply(self, state: State) -> State:
        day = state.day
        for key, names in asdict(self).items():
            if gone := set(names):
                day = replace(day, **{key: tuple(i for i in getattr(day, key) if i.id not in gone)})
        return replace(state, day=self._without_dependants(day))

    def _without_dependants(self, day: Day) -> Day:
        orders, drivers, vehicles = set(self.orders), set(self.drivers), set(self.vehicles)
        if orders or drivers or vehicles:
            bids = (b for b in day.bids if b.driver not in drivers and orders.isdisjoint(b.orders))
            locked = (r for r in day.locked if r.vehicle not in vehicles)
            day = replace(
                day,
                bids=tuple(bids),
                bundles=tuple(b for b in day.bundles if orders.isdisjoint(b.orders)),
                locked=tuple(route for route in locked if orders.isdisjoint(route.orders)),
            )
        if carriers := drivers | vehicles:
            free = (
                replace(o, pin=None) if o.pin and o.pin.id in carriers else o for o in day.orders
            )
            day = replace(day, orders=tuple(free))
        if self.depots:
            day = replace(
                day,
                orders=tuple(replace(o, depots=self._left(o.depots)) for o in day.orders),
                vehicles=tuple(replace(v, depots=self._left(v.depots)) for v in day.vehicles),
            )
        return day

    def _left(self, depots: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return depots and tuple(name for name in depots if name not in self.depots)


class TermsChanged(Event, frozen=True, tag="terms_changed"):
    """Sets the day's own fields. Those left unset stay as they are."""

    name: Text | UnsetType = UNSET
    travel: Travel | UnsetType = UNSET
    taxi_cost: Amount | UnsetType | None = UNSET
    late_cost: Amount | UnsetType = UNSET
    bundle_capacity: Load | UnsetType = UNSET
    traffic: Traffic | UnsetType | None = UNSET
    balance: Amount | UnsetType = UNSET
    barred: tuple[Id, ...] | UnsetType = UNSET
    locked: tuple[Route, ...] | UnsetType = UNSET

    def apply(self, state: State) -> State:
        given = {key: value for key, value in asdict(self).items() if value is not UNSET}
        return replace(state, day=replace(state.day, **given))


class BidsDecided(Event, frozen=True, tag="bids_decided"):
    bids: tuple[Id, ...]
    status: Literal["open", "accepted", "rejected"]

    def apply(self, state: State) -> State:
        chosen, day = set(self.bids), state.day
        bids = tuple(replace(b, status=self.status) if b.id in chosen else b for b in day.bids)
        return replace(state, day=replace(day, bids=bids))


class PlanAdopted(Event, frozen=True, tag="plan_adopted"):
    """A plan from the planner or from a hand edit. `vans_alone`, if unset, stays as it is."""

    plan: Plan
    vans_alone: Plan | UnsetType | None = UNSET

    def apply(self, state: State) -> State:
        alone = state.vans_alone if self.vans_alone is UNSET else self.vans_alone
        return replace(state, plan=self.plan, vans_alone=alone, planned_for=state.day)
