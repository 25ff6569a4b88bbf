"""The way that a winning driver should drive a bundle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from model.day import Day, Visit
from model.units import LARGEST
from services.auction.arrays import NOWHERE, Ints, Parcels
from services.auction.market import Market
from services.travel.router import Router


@dataclass(frozen=True)
class Call:
    order: str
    visit: Visit
    start: float


@dataclass(frozen=True)
class Trip:
    origin: str  # the place where the orders are collected
    depart: float
    calls: tuple[Call, ...]
    distance: float  # to the last door
    on_time: bool


def trip_for(
    day: Day, router: Router, orders: Sequence[str], driver: str | None = None, now: float = 0.0
) -> Trip | None:
    """The shortest trip that keeps the windows, towards the driver's home if that is known.

    If none keeps them, the orders go as their windows close. None if no order has a position.
    """
    from services.auction.kernel.trips import shortest_trip

    known = day.driver.get(driver or "")
    homes = [known.home] if known and known.home and day.located(known.home) else []
    now = max(now, (known and known.available[0]) or 0.0)
    market = Market(day, router, [day.order[n] for n in orders if n in day.order], homes, now=now)
    if not market.orders:
        return None
    parcels, home = market.parcels, market.node[homes[0]] if homes else NOWHERE
    numbers = np.argsort(parcels.closes, kind="stable").astype(np.int64)
    leaves = float(parcels.ready.max())
    stocked = set.intersection(*(set(row[row >= 0].tolist()) for row in parcels.origins))
    trips = {
        origin: shortest_trip(parcels, numbers, origin, home, leaves, np.inf, LARGEST)
        for origin in sorted(stocked) or [int(parcels.origins[0, 0])]
    }
    origin = min(trips, key=lambda origin: trips[origin][0])
    length, sequence = trips[origin]
    depart, starts, distance = _timed(parcels, origin, sequence, leaves)
    calls = tuple(
        Call(market.orders[number].id, market.doors[number], start)
        for number, start in zip(sequence, starts, strict=True)
    )
    return Trip(market.places[origin], depart, calls, distance, bool(length < np.inf))


def _timed(
    parcels: Parcels, origin: int, sequence: Ints, leaves: float
) -> tuple[float, list[float], float]:
    """The departure, which spares a wait at the first door, each start, and the distance."""
    legs = np.array([origin, *sequence[:-1]]), sequence
    distances, minutes = (
        np.nan_to_num(table[legs], posinf=0) for table in (parcels.distance, parcels.minutes)
    )
    depart = clock = max(leaves, float(parcels.opens[sequence[0]] - minutes[0]))
    starts = []
    for order, drive in zip(sequence, minutes, strict=True):
        starts.append(float(max(clock + drive, parcels.opens[order])))
        clock = starts[-1] + parcels.service[order]
    return depart, starts, float(distances.sum())
