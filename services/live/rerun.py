"""Forks a recorded day, and sets the outcomes side by side."""

import dataclasses
import threading
from collections.abc import Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from model.day import Day
from model.errors import BadInput, Cancelled
from model.events.desk import Put
from model.events.live import ClockSet, Replanned, RulesSet, Scripted
from model.hindsight import with_hindsight
from model.live_state import Rules
from model.plan import Plan
from model.state import State
from services.live.live_day import LIVE
from services.live.past import Past
from services.live.recording import Recording
from services.live.replay import Report, replay, run_out
from services.live.script import day_with_events, happenings_after
from services.planning.job import Job, Settings
from services.travel.choose import router_for
from services.travel.router import Router

HINDSIGHT_EFFORT = 30  # re-plans' worth of thinking


@dataclass(frozen=True)
class Fork:
    count: int  # how many of the recording's entries stay
    minute: float
    rules: Rules
    fleet: Mapping[str, int]  # how many there are of each vehicle


@dataclass(frozen=True)
class Comparison:
    router: Router
    rerun: Recording
    ends: dict[str, State]  # by title: the day and its plan as they finish
    curves: dict[str, list[tuple[float, float]]]  # by title: the day's expected cost by minute


def forked(recording: Recording, fork: Fork, router: Router) -> Recording:
    """The recording up to the fork, with what befell it afterwards as its script."""
    rerun = Recording()
    for entry in recording.entries[: fork.count]:
        rerun.record(entry.label, *entry.events, source=entry.source, minute=entry.minute)
    if not rerun.state.live.running:
        raise BadInput("The day is over by then. Go back to a moment while it runs.")
    later = (event for entry in recording.entries[fork.count :] for event in entry.events)
    script, last = happenings_after(rerun.state, later)
    out = [key for key, p in Past(rerun.state, router, fork.minute).vehicles.items() if p.made]
    fleet = tuple(
        replace(van, count=max([fork.fleet[van.id], *(n + 1 for name, n in out if name == van.id)]))
        for van in rerun.state.day.vehicles
        if van.id in fork.fleet
    )
    events = (
        ClockSet(fork.minute),
        Put(places=last.day.places, vehicles=fleet),
        RulesSet(replace(fork.rules, automatic=True)),
        Scripted(script),
    )
    rerun.record("Re-run from here", *events, source=LIVE, minute=fork.minute)
    return rerun


def compare(
    recording: Recording, fork: Fork, settings: Settings, report: Report, stop: threading.Event
) -> Comparison:
    """A day that has not ended is compared as far as it is planned."""
    router = router_for(recording.state.day)
    rerun = forked(recording, fork, router)
    run_out(rerun, router, settings, lambda part: report(0.7 * part), stop)
    day = day_with_events(recording.events())
    alone = Rules(drivers="none", announcements="ignore")
    home = replay(day, router, settings, alone, lambda part: report(0.7 + 0.2 * part), stop)
    ends = {
        "As recorded": recording.state,
        "Re-run": rerun.state,
        "With hindsight": hindsight(day, router, settings, stop),
        "Home only, vans alone": home.state,
    }
    if stop.is_set():
        raise Cancelled
    curves = {"As recorded": cost_curve(recording), "Re-run": cost_curve(rerun)}
    return Comparison(router, rerun, ends, curves)


def hindsight(day: Day, router: Router, settings: Settings, stop: threading.Event) -> State:
    """The day planned with all its events known in the morning, and without its mishaps."""
    from services.planning.search import search

    known = with_hindsight(day)
    patient = dataclasses.replace(
        settings,
        seconds=settings.seconds * HINDSIGHT_EFFORT,
        iterations=settings.iterations and settings.iterations * HINDSIGHT_EFFORT,
    )
    return State(known, search(Job(known, router, patient, stop=stop)))


def cost_curve(recording: Recording) -> list[tuple[float, float]]:
    begins, ends = recording.span
    morning = recording.state_after(recording.first).plan
    points = [(begins, morning.cost)] if morning else []
    for entry in recording.entries[recording.first :]:
        points += [(entry.minute, e.change.cost) for e in entry.events if isinstance(e, Replanned)]
    return [*points, (ends, (recording.state.plan or Plan()).cost)]
