"""Any day's places as points on a flat map, and back."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from model.day import Day, Matrix, Place
from services.travel.direct import EARTH_RADIUS_KM
from services.travel.router import Table

POLAR_LIMIT = 85.05  # degrees; Mercator has no poles
LANDMARKS = 60  # places that anchor the layout of a day without coordinates


@dataclass(frozen=True)
class Projection:
    """Mercator in kilometres about a centre, so that map tiles are upright squares.

    With no centre, the map's x and y are the places' own.
    """

    centre: tuple[float, float] | None = None  # lat, lon

    @property
    def on_earth(self) -> bool:
        return self.centre is not None

    def to_map(self, lat: ArrayLike, lon: ArrayLike) -> Table:
        """Points with x (east) and y (north) along the last axis."""
        centre_lat, centre_lon = self.centre or (0, 0)
        east = np.radians((np.asarray(lon, dtype=float) - centre_lon + 180) % 360 - 180)
        north = _stretched(lat) - _stretched(centre_lat)
        return np.stack([east, north], axis=-1) * self.radius_km

    def to_earth(self, x: float, y: float) -> tuple[float, float]:
        """The latitude and longitude of a point on the map."""
        centre_lat, centre_lon = self.centre or (0, 0)
        north = float(np.clip(y / self.radius_km + _stretched(centre_lat), -math.pi, math.pi))
        lon = (centre_lon + math.degrees(x / self.radius_km) + 180) % 360 - 180
        return math.degrees(math.atan(math.sinh(north))), lon

    def coordinates(self, x: float, y: float) -> dict[str, float]:
        """The fields that put a `Place` at a point on the map."""
        if not self.on_earth:
            return {"x": float(x), "y": float(y)}
        lat, lon = self.to_earth(x, y)
        return {"lat": round(lat, 6), "lon": round(lon, 6)}

    def points(self, places: tuple[Place, ...] | list[Place]) -> Table:
        """A row of x, y for each place; NaN where it has no coordinates."""
        if not self.on_earth:
            return np.array([(p.x, p.y) for p in places], dtype=float).reshape(-1, 2)
        degrees = np.array([(p.lat, p.lon) for p in places], dtype=float).reshape(-1, 2)
        return self.to_map(degrees[:, 0], degrees[:, 1])

    @property
    def radius_km(self) -> float:
        """Of the circle of latitude through the centre."""
        return EARTH_RADIUS_KM * math.cos(math.radians(self.centre[0] if self.centre else 0))


def _stretched(lat: ArrayLike) -> Table:
    degrees = np.clip(np.asarray(lat, dtype=float), -POLAR_LIMIT, POLAR_LIMIT)
    return np.arcsinh(np.tan(np.radians(degrees)))


def projection_for(day: Day) -> Projection:
    """Centred near the first place, so that it stays equal while the day is edited."""
    for place in day.places if day.travel.kind != "plane" else ():
        if place.lat is not None and place.lon is not None:
            lat = min(max(round(place.lat * 4) / 4, -80), 80)
            return Projection((lat, round(place.lon * 4) / 4))
    return Projection((0.0, 0.0) if day.travel.on_earth else None)


def positions(day: Day) -> Table:
    """A row of x, y for each of the day's places; NaN for one that waits for a position."""
    points = projection_for(day).points(day.places)
    if day.travel.kind == "matrix" and day.travel.distance and np.isnan(points).all():
        layout = _layout(_Same(day.travel.distance))[: len(points)]
        points[: len(layout)] = layout
    return points


@dataclass(frozen=True, eq=False)
class _Same:
    """A table as a cache key, without hashing its million cells."""

    rows: Matrix

    def __hash__(self) -> int:
        return id(self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.rows is self.rows


@lru_cache(maxsize=2)
def _layout(table: _Same) -> Table:
    """Points about as far apart as the table says: multidimensional scaling from landmarks."""
    rows = table.rows
    marks = np.unique(np.linspace(0, len(rows) - 1, LANDMARKS).astype(int)).tolist()
    out = np.array([rows[mark] for mark in marks], dtype=float)
    back = np.array([[row[mark] for row in rows] for mark in marks], dtype=float)
    distance = np.minimum(out, back)
    # A huge figure that stands for "no way" would fold all the other places into one dot.
    squared = np.minimum(distance, 10 * np.median(distance) or np.inf) ** 2
    among = squared[:, marks]
    centring = np.eye(len(marks)) - 1 / len(marks)
    spread, axes = np.linalg.eigh(-centring @ among @ centring / 2)
    points = np.zeros((len(rows), 2))
    for column, axis in enumerate(np.argsort(-spread)[:2]):
        if spread[axis] > 1e-9 * max(spread.max(), 1):
            offsets = among.mean(axis=1)[:, None] - squared
            points[:, column] = axes[:, axis] @ offsets / (2 * math.sqrt(spread[axis]))
    return points
