"""Makes stored days in the dispatcher's folder."""

import itertools
import re
from pathlib import Path

from msgspec.structs import replace

from model.day import Day
from services.folders import days_folder
from services.importing.dayfile import Tell, read_day
from services.store.open_day import SUFFIX, OpenDay


def store_day(day: Day) -> OpenDay:
    """A new file named after the day, beside any namesakes."""
    stem = " ".join(re.sub(r"[^\w ,()-]", " ", day.name).split())[:60] or "Day"
    names = (f"{stem} ({n}){SUFFIX}" if n > 1 else stem + SUFFIX for n in itertools.count(1))
    path = next(path for name in names if not (path := days_folder() / name).exists())
    return OpenDay.create(path, day)


def open_any(path: Path, tell: Tell) -> OpenDay:
    """Opens a stored day. A day file is left as it is, and a stored day is made of it."""
    if path.suffix.lower() not in (".json", ".gz", ".txt", ".vrp"):
        return OpenDay.open(path)
    day = read_day(path, tell)
    return store_day(replace(day, name=day.name or path.name.split(".")[0]))


def next_day(day: Day) -> Day:
    """What carries over to another day: depots, vans, real drivers, travel and costs."""
    vehicles = tuple(
        replace(v, underway=False, aboard=()) for v in day.vehicles if v.kind == "fleet"
    )
    drivers = tuple(driver for driver in day.drivers if not driver.simulated)
    used = {site.place for site in day.depots + day.transfer_points}
    used.update(name for v in vehicles for name in (v.start, v.end_place) if name)
    used.update(driver.home for driver in drivers if driver.home)
    places = tuple(p for p in day.places if p.id in used or day.travel.kind == "matrix")
    kept = replace(day, places=places, vehicles=vehicles, drivers=drivers)
    return replace(kept, orders=(), bundles=(), bids=(), events=(), barred=(), locked=())
