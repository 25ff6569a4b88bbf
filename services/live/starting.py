"""Starts a day."""

import time

from msgspec.structs import replace

from model.day import Day
from model.errors import BadInput
from model.events.base import Event, fold
from model.events.desk import BidsDecided
from model.events.live import DayStarted, Replanned, RulesSet
from model.live_state import Rules
from model.plan_change import plan_change
from model.units import bounds
from services.auction.bids import recommended
from services.live.live_day import LIVE, Book
from services.live.remainder import Remainder
from services.travel.router import Router


def opening_minute(day: Day) -> float:
    """When the first shift begins, or the first event comes if that is sooner."""
    shifts = min((bounds(vehicle.shift)[0] for vehicle in day.vehicles), default=0.0)
    return min(shifts, day.events[0].at) if day.events else shifts


def start_day(
    book: Book,
    router: Router,
    rules: Rules,
    minute: float,
    *,
    speed: float = 0,
    simulated: bool = False,
    left_on_time: bool = False,
    preparations: tuple[Event, ...] = (),
) -> None:
    """Awards the plan's bids and sets the clock going.

    Vehicles that were due to leave earlier leave now, unless they have `left_on_time`.
    """
    with book.locked() as state:
        if state.live.started:
            raise BadInput("This day has already been started.")
        events = [*preparations, RulesSet(rules)]
        if rules.drivers != "none" and (bids := recommended(state.day, state.plan)):
            events.append(BidsDecided(tuple(bid.id for bid in bids), "accepted"))
        events.append(DayStarted(minute, time.time() if speed else 0, speed, simulated))
        plan = state.plan
        if plan and not left_on_time and any(route.depart < minute for route in plan.routes):
            rest = Remainder(replace(fold(events, state), plan=None), router, minute)
            from_now = rest.joined(rest.part_of(plan) or rest.plan)
            events.append(Replanned(minute, plan_change(plan, from_now)))
        book.record("The day starts", *events, source=LIVE, minute=minute)
