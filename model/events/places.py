"""The event that gives addresses their positions."""

from msgspec.structs import replace

from model.day import Place
from model.events.base import Event
from model.state import State
from model.units import Latitude, Longitude


class AddressesFound(Event, frozen=True, tag="addresses_found"):
    """Touches only places that still wait, so it may outlive an undo of what brought them."""

    positions: dict[str, tuple[Latitude, Longitude]]  # by address

    def apply(self, state: State) -> State:
        return replace(
            state, day=replace(state.day, places=tuple(map(self._put, state.day.places)))
        )

    def _put(self, place: Place) -> Place:
        if place.lat is not None or place.address not in self.positions:
            return place
        lat, lon = self.positions[place.address]
        return replace(place, lat=lat, lon=lon)
