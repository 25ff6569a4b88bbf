"""Travel that needs no map: straight lines, great circles and given tables."""

import math

import numpy as np

from model.day import Day
from services.travel.router import Indices, Router, Table

EARTH_RADIUS_KM = 6371.0088


class PlaneRouter(Router):
    def __init__(self, day: Day) -> None:
        super().__init__(day)
        self.speed = day.travel.pace
        self.x = np.array([place.x for place in day.places], dtype=float)
        self.y = np.array([place.y for place in day.places], dtype=float)

    def _measure(self, origins: Indices, targets: Indices) -> tuple[Table, Table]:
        distance = np.square(self.x[origins, None] - self.x[targets])
        distance += np.square(self.y[origins, None] - self.y[targets])
        np.sqrt(distance, out=distance)
        distance[np.isnan(distance)] = np.inf
        return distance, distance / self.speed

    def _measure_leg(self, origin: int, target: int) -> tuple[float, float]:
        distance = math.hypot(self.x[origin] - self.x[target], self.y[origin] - self.y[target])
        return distance, distance / self.speed


class EarthRouter(Router):
    """Great circles, stretched by the day's detour factor."""

    def __init__(self, day: Day) -> None:
        super().__init__(day)
        self.speed = day.travel.pace
        self.diameter = 2 * EARTH_RADIUS_KM * day.travel.detour
        lat = np.radians(np.array([place.lat for place in day.places], dtype=float))
        lon = np.radians(np.array([place.lon for place in day.places], dtype=float))
        # On a sphere of diameter 1, a chord's length is the sine of half its angle.
        self.axes = (
            np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]) / 2
        )

    def _measure(self, origins: Indices, targets: Indices) -> tuple[Table, Table]:
        chord = np.sqrt(sum(np.square(axis[origins, None] - axis[targets]) for axis in self.axes))
        distance = self.diameter * np.arcsin(np.minimum(chord, 1))
        distance[np.isnan(distance)] = np.inf
        return distance, distance / self.speed

    def _measure_leg(self, origin: int, target: int) -> tuple[float, float]:
        chord = math.dist(self.axes[:, origin], self.axes[:, target])
        distance = self.diameter * math.asin(min(chord, 1))
        return distance, distance / self.speed


class MatrixRouter(Router):
    """The day's own tables. A place added beyond them has no way to it."""

    def __init__(self, day: Day) -> None:
        super().__init__(day)
        self.distance = self._padded(day.travel.distance)
        self.minutes = self._padded(day.travel.time) if day.travel.time else self.distance

    def _padded(self, rows: tuple[tuple[float, ...], ...] | None) -> Table:
        table = np.array(rows or np.empty((0, 0)), dtype=float)
        return np.pad(table, (0, max(0, len(self.places) - len(table))), constant_values=np.inf)

    def _measure(self, origins: Indices, targets: Indices) -> tuple[Table, Table]:
        cells = np.ix_(origins, targets)
        return self.distance[cells], self.minutes[cells]

    def _measure_leg(self, origin: int, target: int) -> tuple[float, float]:
        return float(self.distance[origin, target]), float(self.minutes[origin, target])
