"""The base of all events, and the fold."""

from collections.abc import Iterable

from model.state import State
from model.units import Record


class Event(Record, frozen=True, tag_field="event"):
    """Stored for ever under its `tag`, so a released event may gain optional fields and no more.

    `apply` is pure and never fails: an undo may have taken away what the event refers to.
    """

    def apply(self, state: State) -> State:
        raise NotImplementedError


def fold(events: Iterable[Event], state: State | None = None) -> State:
    state = state or State()
    for event in events:
        state = event.apply(state)
    return state
