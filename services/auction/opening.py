"""What is still open to an auction."""

import time

from msgspec.structs import replace

from model.day import Day
from model.state import State
from services.live.remainder import Remainder
from services.travel.router import Router


def opening(state: State, router: Router) -> tuple[Day, float]:
    """The day and the first minute to leave: on a live day, what is left of it at this moment."""
    if not state.live.started:
        return state.day, 0.0
    now = state.live.minute(time.time())
    # Every bid stays in view, so that no id is used twice and no winner bids again.
    return replace(Remainder(state, router, now).day, bids=state.day.bids), now
