"""Turns what the dispatcher enters in a form into events, or says what is wrong with it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeVar

import msgspec
from msgspec.structs import replace

from model.day import Day, Driver, Order, Place, Site, Vehicle
from model.errors import BadInput
from model.events.base import Event, fold
from model.events.desk import Put, Removed
from model.state import State
from model.validation import validate
from services.auction.ids import fresh_ids

Item = Order | Vehicle | Driver | Site
AnyEvent = TypeVar("AnyEvent", bound=Event)


class PlaceBook:
    """Gives ids to the places entered for one item, and collects those that are new or changed."""

    def __init__(self, day: Day, item: Item | None = None) -> None:
        self.day = day
        self.changed: dict[str, Place] = {}
        self._item = item

    def enter(self, place: Place) -> str:
        """`place.id` is that of the place that was edited, or empty.

        A depot takes its vans along when it moves. Anything else leaves a shared place behind.
        """
        old = self.day.place.get(place.id)
        if old == place:
            return place.id
        same_spot = old and replace(old, parking=place.parking) == place
        if not (old and (same_spot or self._may_move(old.id))):
            for known in (*self.changed.values(), *self.day.places):
                if replace(place, id=known.id) == known:
                    return known.id
            place = replace(place, id=next(fresh_ids("place-", {*self.day.place, *self.changed})))
        self.changed[place.id] = place
        return place.id

    def _may_move(self, name: str) -> bool:
        if isinstance(self._item, Site):
            return self._item.place == name
        return name not in self.changed and Counter(_places_in_use(self.day))[name] <= 1


def _places_in_use(day: Day) -> Iterator[str | None]:
    yield from (site.place for site in day.depots + day.transfer_points)
    yield from (visit.place for order in day.orders for visit in order.pickup + order.dropoff)
    yield from (name for vehicle in day.vehicles for name in {vehicle.start, vehicle.end_place})
    yield from (driver.home for driver in day.drivers)


def entered(book: PlaceBook, key: str, item: Item, new: bool) -> list[Event]:
    """The event that adds or changes an item in the day's list called `key`."""
    day = book.day
    # Pins and bans name vehicles and drivers alike, so the two share their ids.
    rivals = day.vehicles + day.drivers if key in ("vehicles", "drivers") else getattr(day, key)
    if new and any(rival.id == item.id for rival in rivals):
        raise BadInput(f"There is already a '{item.id}'. Give this one another name or number.")
    event = within_limits(Put(places=tuple(book.changed.values()), **{key: (item,)}))  # type: ignore[arg-type]
    _check(day, event)
    return [event]


def within_limits(event: AnyEvent) -> AnyEvent:
    try:
        return msgspec.convert(msgspec.to_builtins(event), type(event))
    except msgspec.ValidationError as error:
        raise BadInput(f"This cannot be saved: {error}") from error


def _check(day: Day, put: Put) -> None:
    """Looks at the entered item alone, so that it is quick on the largest day."""
    vehicles = tuple(replace(vehicle, aboard=()) for vehicle in put.vehicles)
    bare = replace(day, orders=(), vehicles=(), drivers=(), bundles=(), bids=(), events=())
    validate(fold([replace(put, vehicles=vehicles)], State(bare)).day)


def removal(day: Day, key: str, names: Sequence[str]) -> list[Event]:
    """Takes items out of the day's list called `key`."""
    if key == "orders":
        for vehicle in day.vehicles:
            if aboard := set(vehicle.aboard).intersection(names):
                raise BadInput(f"Order {min(aboard)} is aboard {vehicle.label()}.")
    return [Removed(**{key: tuple(names)})]


def next_id(day: Day, key: str, noun: str) -> str:
    """The next order number, or 'Van 2' and the like."""
    if key == "orders":
        numbers = [int(name) for name in day.order if name.isdecimal() and len(name) < 19]
        return str(max(numbers, default=0) + 1)
    taken = {site.id for site in day.depots + day.transfer_points}
    taken.update(name for each in day.vehicles + day.drivers for name in (each.id, each.name))
    return next(fresh_ids(f"{noun} ", taken))
