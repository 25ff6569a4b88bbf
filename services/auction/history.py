"""Where real drivers went on earlier days, kept in the user's data folder.

Each day has a small file of its own, so noting a day again replaces what it said before.
"""

import hashlib
from contextlib import suppress
from pathlib import Path

import msgspec
import numpy as np

from model.day import Day, Place
from services.auction.arrays import Floats
from services.auction.crowd import nearest, order_points
from services.folders import data_folder
from services.travel.projection import positions, projection_for

DAYS_KEPT = 90


class Destinations(msgspec.Struct, frozen=True):
    depots: tuple[Place, ...]
    places: tuple[Place, ...]  # one for each driver


def _folder() -> Path:
    folder = data_folder() / "destinations"
    folder.mkdir(exist_ok=True)
    return folder


def _bare(place: Place) -> Place:
    """A place without its address. Its id is kept only where it has no position."""
    placed = place.x is not None or place.lat is not None
    return Place("-" if placed else place.id, place.x, place.y, place.lat, place.lon)


def _depots(day: Day) -> tuple[Place, ...]:
    return tuple(_bare(day.place[depot.place]) for depot in day.depots)


def destinations_of(day: Day) -> Destinations:
    """Each real driver's home if they gave one, or else the far end of the bundle they won."""
    ends = {d.id: d.home for d in day.drivers if d.home and not d.simulated}
    won = [b for b in day.bids if b.status == "accepted" and not b.simulated]
    at = dict(zip(day.place, np.nan_to_num(positions(day)), strict=True)) if won else {}
    for bid in won:
        driver, first = day.driver.get(bid.driver), day.order[bid.orders[0]]
        origins = first.pickup or day.stocking_depots(first)
        if origins and not (driver and driver.simulated):
            doors = [day.order[name].door.place for name in bid.orders]
            away = [np.hypot(*(at[door] - at[origins[0].place])) for door in doors]
            ends.setdefault(bid.driver, doors[int(np.argmax(away))])
    places = (_bare(day.place[name]) for name in ends.values() if day.located(name))
    return Destinations(_depots(day), tuple(places))


def remember_destinations(day_file: Path, day: Day) -> None:
    """History only sharpens a guess, so a failure to keep it is passed over."""
    found = destinations_of(day)
    name = hashlib.sha256(str(day_file.resolve()).encode()).hexdigest()[:16]
    with suppress(OSError):
        file = _folder() / f"{name}.json"
        if not found.places:
            file.unlink(missing_ok=True)
            return
        file.with_suffix(".new").write_bytes(msgspec.json.encode(found))
        file.with_suffix(".new").replace(file)
        for old in sorted(_folder().glob("*.json"), key=lambda f: -f.stat().st_mtime)[DAYS_KEPT:]:
            old.unlink()


def forget_destinations() -> None:
    for file in _folder().glob("*.json"):
        file.unlink(missing_ok=True)


def _remembered() -> list[Destinations]:
    days = []
    with suppress(OSError):
        for file in sorted(_folder().glob("*.json")):
            with suppress(OSError, msgspec.DecodeError):
                days.append(msgspec.json.decode(file.read_bytes(), type=Destinations))
    return days


def past_destinations(day: Day) -> Floats:
    """The remembered destinations in this day's area, as points on its map."""
    projection, orders = projection_for(day), order_points(day)[1]
    # Only latitude and longitude mean the same on all days; the rest need a depot in common.
    places = [
        place
        for earlier in _remembered()
        if projection.on_earth or set(earlier.depots) & set(_depots(day))
        for place in earlier.places
    ]
    if not (places and len(orders)):
        return np.zeros((0, 2))
    points, own = projection.points(places), dict(zip(day.place, positions(day), strict=True))
    for row, place in enumerate(places):
        if place.x is None and place.lat is None and place.id in own:
            points[row] = own[place.id]
    points = points[~np.isnan(points[:, 0])]
    return points[nearest(points, orders)[1] <= max(1.0, np.ptp(orders, axis=0).max())]
