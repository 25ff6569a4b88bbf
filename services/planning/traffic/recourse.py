"""What a driver does when running late: the five rules, and the default one for a real van."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from model.day import Day, Visit
from model.legs import Legs
from model.plan import Stop
from model.units import SLACK, bounds


class Rule(IntEnum):
    """R0 to R4. R2 and R4 know every delay in advance, so they serve simulation only."""

    DRIVE_ON = 0
    SKIP_NEXT = 1
    SKIP_BEST = 2
    FOLLOW_NEXT = 3
    FOLLOW_BEST = 4


@dataclass(frozen=True)
class Rescheduled:
    stops: tuple[Stop, ...]  # in the old order, with new times and perhaps new places
    missed: tuple[str, ...]  # orders with no stop left; a parcel that was aboard still is


def reschedule(day: Day, stops: Sequence[Stop], here: str, now: float, legs: Legs) -> Rescheduled:
    """Rule R3 for a van that is free to leave `here` at `now`, with `stops` still to make.

    A customer is met at the planned place if its window allows, else at the nearest of their
    other places that does, else passed over.
    """
    made: list[Stop] = []
    missed: list[str] = []
    for stop in stops:
        began = None  # when this stop's service began, once it has
        for name in (name for name in stop.orders if name not in missed):
            reachable = []
            for visit in _choices(day, stop, name):
                minutes = legs.leg(here, visit.place)[1]
                opens, closes = bounds(visit.window)
                joins = visit.place == here and began is not None and opens <= began <= closes
                start = began if joins and began is not None else max(opens, now + minutes)
                if start <= closes + SLACK and minutes < float("inf"):
                    reachable.append((visit.place != stop.place, minutes, start, joins, visit))
            if not reachable:
                missed.append(name)
                continue
            _, _, began, joins, visit = min(reachable, key=lambda option: option[:3])
            orders = (*made.pop().orders, name) if joins else (name,)
            made.append(Stop(stop.action, orders, visit.place, began, stop.transfer))
            here, now = visit.place, max(now, began) + visit.service
    return Rescheduled(tuple(made), tuple(missed))


def _choices(day: Day, stop: Stop, name: str) -> tuple[Visit, ...]:
    picking = stop.action == "pickup"
    if stop.transfer:
        return (Visit(stop.place, (stop.start if picking else None, None)),)
    order = day.order[name]
    return (order.pickup if picking else order.dropoff) or (Visit(stop.place),)
