"""What a request asks to have recorded, and the types that request bodies share."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Self

from msgspec import Meta
from msgspec.structs import replace

from model.day import Bid, Day, Place
from model.errors import BadInput, WaysideError
from model.events.base import Event
from model.portal_state import Link
from model.state import State
from model.units import Coordinate, Id, Latitude, Longitude, Record
from services.portal.handouts import holder_name
from services.travel.addresses.finder import with_found_addresses

Json = dict[str, Any]
_NO_CONTROLS = r"^[^\x00-\x1f\x7f\u202a-\u202e\u2066-\u2069]*\Z"  # nor changes of direction
Line = Annotated[str, Meta(max_length=300, pattern=_NO_CONTROLS)]
Name = Annotated[str, Meta(max_length=60, pattern=_NO_CONTROLS)]
Note = Annotated[str, Meta(max_length=1000)]
Minute = Annotated[float, Meta(ge=0, le=7 * 1440)]


@dataclass(frozen=True)
class Caller:
    """Who asks, and how the day stands as they do."""

    link: Link
    state: State
    minute: float

    @property
    def name(self) -> str:
        return holder_name(self.state.day, self.link)

    @cached_property
    def bids(self) -> list[Bid]:
        driver = self.link.subject
        return [bid for bid in self.state.day.bids if bid.driver == driver]


@dataclass(frozen=True)
class Act:
    label: str  # for the dispatcher's history
    events: tuple[Event, ...]
    reply: Json


class Spot(Record, frozen=True, kw_only=True):
    """A place as a request gives it."""

    place: Id | None = None
    address: Line = ""
    lat: Latitude | None = None
    lon: Longitude | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None

    def looked_up(self, day: Day) -> Self:
        """With a position, if its bare address is remembered or on the day's map. May be slow."""
        if self.address and (self.place, self.lat, self.lon) == (None, None, None):
            alone = replace(day, places=(Place("spot", address=self.address),))
            with suppress(WaysideError):  # a lost map is the dispatcher's to mend
                [place] = with_found_addresses(alone).places
                return replace(self, lat=place.lat, lon=place.lon)
        return self

    def as_new_place(self, day: Day, name: str) -> Place:
        """With only an address, it waits for a position."""
        if day.travel.kind == "matrix":
            raise BadInput("place: this day's travel table covers only the places it knows")
        keys = ("lat", "lon") if day.travel.on_earth else ("x", "y")
        given: Json = {key: getattr(self, key) for key in ("lat", "lon", "x", "y")}
        given = {key: value for key, value in given.items() if value is not None}
        if tuple(given) != keys and (given or not self.address.strip()):
            raise BadInput(f"Give `{keys[0]}` and `{keys[1]}`, or an `address`.")
        return Place(name, address=self.address.strip(), **given)
