"""Starts a day."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from model.day import Day, Happening
from model.errors import BadInput
from model.events.base import Event, fold
from model.events.desk import BidsDecided, Put
from model.events.live import DayStarted, Replanned, RulesSet, Scripted
from model.live_state import Rules
from model.plan_change import plan_change
from model.units import bounds
from services.auction.bids import recommended
from services.live.live_day import LIVE, Book
from services.live.remainder import Remainder
from services.live.simulator import Mix, simulated
from services.travel.choose import router_for
from services.travel.router import Router


@dataclass(frozen=True)
class Launch:
    rules: Rules
    minute: float
    speed: float = 0
    simulated: bool = False
    left_on_time: bool = False  # else vehicles that were due to leave earlier leave now
    mix: Mix | None = None  # what the simulator is to make up


def opening_minute(day: Day) -> float:
    """When the first shift begins, or the first event comes if that is sooner."""
    shifts = min((bounds(vehicle.shift)[0] for vehicle in day.vehicles), default=0.0)
    return min(shifts, day.events[0].at) if day.events else shifts


def launch(book: Book, chosen: Launch, last_check: Callable[[], None] = lambda: None) -> None:
    """Starts the day, after the simulator has done its part. `last_check` may raise to stop it."""
    day, preparations = book.state.day, []
    if chosen.mix:
        known = len(day.places)
        day = simulated(day, chosen.mix, chosen.minute)
        preparations = [Put(places=day.places[known:], bundles=day.bundles)]
    router = router_for(day)
    last_check()
    start_day(book, router, chosen, preparations, day.events if chosen.mix else None)


def start_day(
    book: Book,
    router: Router,
    chosen: Launch,
    preparations: Sequence[Event] = (),
    script: tuple[Happening, ...] | None = None,
) -> None:
    """Awards the plan's bids and sets the clock going."""
    minute, speed = chosen.minute, chosen.speed
    with book.locked() as state:
        if state.live.started:
            raise BadInput("This day has already been started.")
        events = [*preparations, RulesSet(chosen.rules)]
        if chosen.rules.drivers != "none" and (bids := recommended(state.day, state.plan)):
            events.append(BidsDecided(tuple(bid.id for bid in bids), "accepted"))
        events.append(DayStarted(minute, time.time() if speed else 0, speed, chosen.simulated))
        if script is not None:
            events.append(Scripted(script))
        plan = state.plan
        if plan and not chosen.left_on_time and any(route.depart < minute for route in plan.routes):
            rest = Remainder(replace(fold(events, state), plan=None), router, minute)
            from_now = rest.joined(rest.part_of(plan) or rest.plan)
            events.append(Replanned(minute, plan_change(plan, from_now)))
        book.record("The day starts", *events, source=LIVE, minute=minute)
