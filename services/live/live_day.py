"""Moves a running day on: plays its script, settles its incidents and re-plans it."""

import dataclasses
import math
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Protocol

from msgspec.structs import replace

from model.checker import check
from model.day import Day, Happening
from model.errors import BadInput
from model.events.base import Event
from model.events.live import DayEnded, Played, Replanned, SentOff
from model.state import State
from model.units import SLACK, counted
from services.live import errands
from services.live.facts import report_label, vetted
from services.live.incidents import settle
from services.live.policies.choose import decide, is_plain, next_look, next_round
from services.live.policies.consensus import Pool
from services.live.policies.thinking import Thinking
from services.live.proposal import Proposal, adoption, proposed
from services.live.remainder import Remainder
from services.live.script import as_event
from services.planning.job import Settings
from services.travel.router import Router

ROAD = "road"  # the source of a fact's step
LIVE = "live"  # of a step that changes routes, which undo cannot pass
QUIET = "Bookkeeping"  # the label of a step that is of no interest in a feed
MORNING_EFFORT = 10  # the first plan starts from nothing, so it gets this many re-plans' budget


class Book(Protocol):
    """Where the day is written down: a stored day, or a recording in memory."""

    state: State

    def locked(self) -> AbstractContextManager[State]: ...

    def record(self, label: str, *events: Event, source: str, minute: float) -> object: ...


def closing_minute(state: State, router: Router) -> float:
    """When the last vehicle is back, as far as is known."""
    routes = check(state.day, state.plan, router).routes.values() if state.plan else ()
    calls = (stop.start for errand in state.live.errands for stop in errand.stops)
    return max([state.live.now, *calls, *(route.finish for route in routes)])


class LiveDay:
    """For one thread. Others may record in the book meanwhile."""

    def __init__(self, book: Book, routing: Callable[[Day], Router], settings: Settings) -> None:
        self.book, self.settings = book, settings
        self.stop = threading.Event()
        self._routing = routing
        self._pool = Pool()
        self._thought_at = -math.inf
        state = book.state
        planned = replace(state, day=state.planned_for or state.day)
        content = state.plan and not state.plan.unserved and is_plain(state.live.rules)
        self._wanted_at = math.inf if content else -math.inf
        self._seen, self._seen_places = _outlook(planned), planned.day.places
        self._seen_bids = {bid.id for bid in planned.day.bids}

    @property
    def router(self) -> Router:
        return self._routing(self.book.state.day)

    def catch_up(self, minute: float) -> None:
        """Records everything that has happened by this minute, in its order."""
        while self.book.state.live.running and not self.stop.is_set():
            self._settle()
            live = self.book.state.live
            coming = live.script[live.played].at if live.played < len(live.script) else math.inf
            until = min(minute, coming)
            if self._send_off(until) or self._report(until):
                continue
            if coming > minute:
                return
            self._play(coming)

    def _settle(self) -> None:
        while self.book.state.live.incidents:
            router = self.router
            with self.book.locked() as state:
                if len(state.day.places) > len(router.places) or not state.live.incidents:
                    continue
                incident, events = state.live.incidents[0], settle(state, router)
                moved = any(isinstance(e, Replanned) and not e.change.empty for e in events)
                label = "Routes updated" if moved else QUIET
                self.book.record(label, *events, source=LIVE if moved else ROAD, minute=incident.at)
            if moved or incident.kind != "done":
                self.want_plan()

    def _send_off(self, minute: float) -> bool:
        state, router = self.book.state, self.router
        day, now = state.day, state.live.now
        if winners := errands.unsent_winners(state):
            sent = tuple(errands.winner_errand(day, bid, router, now) for bid in winners)
            names = ", ".join(day.carrier_label(errand.carrier) for errand in sent)
            count = counted(sum(len(bid.orders) for bid in winners), "order")
            self.book.record(f"{count} for {names}", SentOff(now, sent), source=ROAD, minute=now)
            return True
        at, order = min(
            errands.taxi_calls(state, router), key=lambda c: c[0], default=(minute, None)
        )
        if order is None or at >= minute:
            return False
        event = SentOff(at, (errands.taxi_errand(day, order, router, at),))
        self.book.record(f"Call a taxi for order {order.id}", event, source=ROAD, minute=at)
        return True

    def _report(self, minute: float) -> bool:
        with self.book.locked() as state:
            reports = errands.simulated_reports(state, minute) if state.live.simulated else []
            for report in reports:
                self.book.record(report_label(report), report, source=ROAD, minute=report.at)
        return bool(reports)

    def _play(self, at: float) -> None:
        """The script's next happening, and the bids that come with it."""
        with self.book.locked() as state:
            live = state.live
            end = live.played + 1
            while end < len(live.script) and _joins(live.script[end], live.script[live.played]):
                end += 1
            labels, events, doomed = [], [], []
            for happening in live.script[live.played : end]:
                event = as_event(happening)
                if event is None:
                    doomed.append(str(happening.order))
                elif label := _label(state, event, happening):
                    labels.append(label)
                    events.append(event)
                    state = event.apply(state)
            label = labels[0] if labels else QUIET
            if len(labels) > 1:
                label += f": {counted(sum(map(_is_bid, live.script[live.played : end])), 'bid')}"
            played = Played(at, end - live.played, tuple(doomed))
            self.book.record(label, *events, played, source=ROAD, minute=at)

    def want_plan(self) -> None:
        self._wanted_at = -math.inf

    def plan_due(self) -> float:
        """When a re-plan is next called for. However much happens before it, there is one."""
        state = self.book.state
        moved = state.day.places[: len(self._seen_places)] != self._seen_places
        if moved or _outlook(state) != self._seen:
            self._seen = _outlook(state)
            self.want_plan()
        self._seen_places = state.day.places
        bids = {bid.id for bid in state.day.bids if bid.status == "open"}
        if not bids <= self._seen_bids:
            self._wanted_at = min(self._wanted_at, next_round(state.live.rules, state.live.now))
        self._seen_bids = bids
        return min(self._wanted_at, next_look(state, self._thought_at))

    def propose(self, minute: float) -> Proposal | None:
        """Slow. Keeps whatever a vehicle has set off for by this minute."""
        self.plan_due()
        state = self.book.state
        self._wanted_at, self._thought_at = math.inf, minute
        router = self._routing(state.day)
        rest = Remainder(state, router, minute)
        effort = 1 if state.plan else MORNING_EFFORT
        settings = dataclasses.replace(
            self.settings,
            seconds=min(86_400, self.settings.seconds * effort),
            iterations=self.settings.iterations and self.settings.iterations * effort,
            seed=self.settings.seed + (int(minute) if state.plan else 0),
        )
        decision = decide(Thinking(rest, router, settings, self.stop), self._pool)
        return proposed(rest, decision.plan, decision.held)

    def accept(self, proposal: Proposal, minute: float) -> bool:
        """False if it came too late; then another is called for."""
        router = self.router
        with self.book.locked() as state:
            self.plan_due()
            known = len(state.day.places) <= len(router.places)
            events = adoption(proposal, state, router, minute) if known else None
            if events is None:
                self.want_plan()
                return False
            self.book.record(proposal.label, *events, source=LIVE, minute=minute)
            self._seen = _outlook(self.book.state)
        return True

    def next_moment(self) -> float:
        """When something next happens that may call for a decision."""
        state = self.book.state
        live = state.live
        coming = live.script[live.played].at if live.played < len(live.script) else math.inf
        return min(coming, self.plan_due(), errands.next_failure(state) + SLACK)

    def finish(self) -> None:
        """Lets the plan run out, and ends the day."""
        self.catch_up(1e9)
        minute = closing_minute(self.book.state, self.router)
        self.book.record("The day ends", DayEnded(minute), source=LIVE, minute=minute)


def _outlook(state: State) -> tuple:
    """What a plan depends on, apart from open bids."""
    day = replace(state.day, bids=(), drivers=(), bundles=(), places=(), events=(), name="")
    awards = {bid.id for bid in state.day.bids if bid.status == "accepted"}
    return day, awards, state.live.rules


def _is_bid(happening: Happening) -> bool:
    return happening.type == "bid"


def _joins(happening: Happening, first: Happening) -> bool:
    return _is_bid(happening) and happening.at == first.at and first.type in ("bid", "driver")


def _label(state: State, event: Event, happening: Happening) -> str | None:
    """None if the day, as it went this time, leaves no room for the event."""
    if happening.type == "announcement" and state.live.rules.announcements == "ignore":
        return None
    try:
        return vetted(state, event)
    except BadInput:
        return None
