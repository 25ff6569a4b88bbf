"""What the events of a running day share."""

from typing import Any

from msgspec.structs import replace

from model.events.base import Event
from model.live_state import Incident
from model.state import State
from model.units import Amount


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
