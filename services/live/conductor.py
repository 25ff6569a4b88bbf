"""Runs a stored day against the clock, in a thread of its own."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from model.day import Day
from model.errors import Cancelled, WaysideError
from model.events.live import ClockSet, DayEnded, Replanned
from services.live.live_day import LIVE, QUIET, ROAD, LiveDay, closing_minute
from services.live.proposal import Proposal
from services.planning.job import Settings
from services.store.errors import Closed
from services.store.open_day import OpenDay
from services.store.step import DESK, Step
from services.travel.choose import router_for
from services.travel.router import Router

TICK_SECONDS = 0.2
RETRY_SECONDS = 5.0  # after a full disk, or a map server that did not answer
UNDO_MINUTES = 2.0  # a hand edit stands after this, since vans act on it


def thinking_time(day: Day) -> Settings:
    """Leaves room for the rest of a re-plan within 0.5 s at 200 orders, and 2 s at 1,000."""
    return Settings(seconds=min(1.5, 0.1 + len(day.orders) / 1500))


def set_speed(open_day: OpenDay, speed: float, minute: float | None = None) -> None:
    with open_day.locked() as state:
        wall = time.time()
        minute = state.live.minute(wall) if minute is None else minute
        open_day.record(QUIET, ClockSet(minute, wall, speed), source=ROAD, minute=minute)


def end_day(open_day: OpenDay) -> None:
    with open_day.locked() as state:
        minute = state.live.minute(time.time())
        open_day.record("The day ends", DayEnded(minute), source=LIVE, minute=minute)


class Conductor:
    """`changed` is called, on the conductor's thread, when a public field has changed.

    Events that come in during a re-plan are all answered by the next one.
    """

    def __init__(
        self,
        open_day: OpenDay,
        changed: Callable[[], object],
        prepare: Callable[[], object] = lambda: None,
        budget: Callable[[Day], Settings] = thinking_time,
        stop: threading.Event | None = None,
    ) -> None:
        self.proposal: Proposal | None = None  # that waits for the dispatcher
        self.thinking = False
        self.problem = ""
        self._open_day, self._changed = open_day, changed
        self._prepare, self._budget = prepare, budget
        self._day = LiveDay(open_day, self._router_for, budget(open_day.state.day))
        self._day.stop = self._stop = stop or threading.Event()
        self._measured: tuple[Day, Router] | None = None
        self._accepted: Proposal | None = None
        self._asked = False
        self._edited_at = math.inf
        self._wake = threading.Event()
        self._unsubscribe = open_day.subscribe(self._note)
        self._thread = threading.Thread(target=self._run, name="live day", daemon=True)
        self._thread.start()

    def replan(self) -> None:
        self._asked = True
        self._wake.set()

    def accept(self) -> None:
        self._accepted, self.proposal = self.proposal, None
        self._wake.set()

    def dismiss(self) -> None:
        self.proposal = None

    def close(self) -> None:
        self._unsubscribe()
        self._stop.set()
        self._wake.set()
        self._thread.join(2)

    def _note(self, step: Step) -> None:
        if step.source == DESK and any(isinstance(event, Replanned) for event in step.events):
            self._edited_at = self._minute()
        self._wake.set()

    def _minute(self) -> float:
        return self._open_day.state.live.minute(time.time())

    def _router_for(self, day: Day) -> Router:
        known = self._measured
        if not (known and known[0].places is day.places and known[0].travel is day.travel):
            known = self._measured = day, router_for(day)
        return known[1]

    def _run(self) -> None:
        with suppress(Closed, Cancelled):
            self._prepare()
            while not self._stop.is_set() and self._open_day.state.live.running:
                self._wake.clear()
                self._turn_safely()
                self._wake.wait(TICK_SECONDS)

    def _turn_safely(self) -> None:
        """Whatever goes wrong, the day goes on being followed."""
        try:
            self._turn()
            self._show(problem="")
        except (Closed, Cancelled):
            raise
        except Exception as error:
            problem = str(error) if isinstance(error, WaysideError) else "Re-planning has failed."
            if problem != self.problem and not isinstance(error, WaysideError):
                details = (type(error), error, error.__traceback__, self._thread)
                threading.excepthook(threading.ExceptHookArgs(details))
            self._show(problem=problem, thinking=False)
            self._day.want_plan()
            self._stop.wait(RETRY_SECONDS)

    def _show(self, **fields: object) -> None:
        if any(getattr(self, name) is not value for name, value in fields.items()):
            vars(self).update(fields)
            self._changed()

    def _turn(self) -> None:
        day, minute = self._day, self._minute()
        day.catch_up(minute)
        if minute > self._edited_at + UNDO_MINUTES:
            self._edited_at = math.inf
            self._open_day.record(QUIET, source=LIVE)
        if accepted := self._accepted:
            self._accepted = None
            day.accept(accepted, minute)
        if self._asked:
            self._asked = False
            day.want_plan()
        state = self._open_day.state
        day.settings = self._budget(state.day)
        # On a fast clock, vans drive on while the planner thinks: it plans for when it is done.
        ready = minute + state.live.clock.speed * (2 * day.settings.seconds + TICK_SECONDS) / 60
        if (due := day.plan_due()) <= ready:
            self._think(due if due >= minute else ready)
        elif state.live.simulated and not self.proposal and self._is_over(minute):
            day.finish()

    def _think(self, minute: float) -> None:
        self._show(thinking=True, proposal=None)
        proposal = self._day.propose(minute)
        if proposal and self._open_day.state.live.rules.automatic and not self._stop.is_set():
            now = self._minute()
            self._day.catch_up(now)
            self._day.accept(proposal, now)
            proposal = None
        self._show(thinking=False, proposal=proposal)

    def _is_over(self, minute: float) -> bool:
        state = self._open_day.state
        routes = state.plan.routes if state.plan else ()
        busy = any(route.stops and route.stops[-1].start > minute for route in routes)
        if busy or self._day.next_moment() < math.inf:
            return False
        return minute > closing_minute(state, self._day.router)
