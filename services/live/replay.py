"""Lives through a day's events with no window and no look ahead."""

import math
import threading
from collections.abc import Callable

from model.day import Day
from model.errors import Cancelled
from model.events.desk import DayLoaded
from model.live_state import Rules
from services.live.live_day import Book, LiveDay
from services.live.recording import Recording
from services.live.starting import Launch, opening_minute, start_day
from services.planning.job import Settings
from services.travel.router import Router

Report = Callable[[float], None]


def replay(
    day: Day,
    router: Router,
    settings: Settings,
    rules: Rules,
    report: Report = lambda fraction: None,
    stop: threading.Event | None = None,
) -> Recording:
    recording = Recording()
    recording.record("Open the day", DayLoaded(day), source="file", minute=None)
    start_day(recording, router, Launch(rules, opening_minute(day), simulated=True))
    run_out(recording, router, settings, report, stop)
    return recording


def run_out(
    book: Book,
    router: Router,
    settings: Settings,
    report: Report = lambda fraction: None,
    stop: threading.Event | None = None,
) -> None:
    """From wherever a started day stands to its end. The clock waits for each re-plan."""
    day = LiveDay(book, lambda _: router, settings)
    day.stop = stop or day.stop
    day.want_plan()
    minute = book.state.live.now
    while (moment := day.next_moment()) < math.inf:
        minute = max(minute, moment)
        day.catch_up(minute)
        if day.plan_due() <= minute and (proposal := day.propose(minute)):
            day.accept(proposal, minute)
        if day.stop.is_set():
            raise Cancelled
        live = book.state.live
        report(live.played / max(1, len(live.script)))
    day.finish()
