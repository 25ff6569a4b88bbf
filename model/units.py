"""The format's scalar types, each with its limits, and the base of every record."""

import math
from typing import Annotated

from msgspec import Meta, Struct

LARGEST = 1e9
SLACK = 1e-6  # rounding forgiven whenever a time or load is held against its limit

Id = Annotated[str, Meta(min_length=1, max_length=200)]
Text = Annotated[str, Meta(max_length=10_000)]
Amount = Annotated[float, Meta(ge=0, le=LARGEST)]
Positive = Annotated[float, Meta(ge=1e-6, le=LARGEST)]
Coordinate = Annotated[float, Meta(ge=-LARGEST, le=LARGEST)]
Latitude = Annotated[float, Meta(ge=-90, le=90)]
Longitude = Annotated[float, Meta(ge=-180, le=180)]
Count = Annotated[int, Meta(ge=0, le=100_000)]
Load = Annotated[tuple[Amount, ...], Meta(max_length=16)]

Window = tuple[Amount | None, Amount | None]
ALWAYS: Window = (None, None)


class Record(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """An immutable value that reads from and writes to JSON as it is declared."""


def bounds(window: Window) -> tuple[float, float]:
    """A window with both ends filled in."""
    opens, closes = window
    return opens or 0.0, math.inf if closes is None else closes


def within(minute: float, window: Window) -> bool:
    opens, closes = bounds(window)
    return opens - SLACK <= minute <= closes + SLACK


def fits(load: tuple[float, ...], capacity: tuple[float, ...]) -> bool:
    """Dimensions that the capacity does not name are unlimited."""
    return all(part <= limit + SLACK for part, limit in zip(load, capacity, strict=False))


def total_load(loads: list[tuple[float, ...]]) -> tuple[float, ...]:
    width = max(map(len, loads), default=0)
    return tuple(sum(load[axis] for load in loads if axis < len(load)) for axis in range(width))


def clock(minute: float) -> str:
    """Minutes from midnight as 24-hour time, with '+1' on the day after."""
    days, rest = divmod(round(minute), 1440)
    return f"{rest // 60:02}:{rest % 60:02}" + (f" +{days}" if days else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
