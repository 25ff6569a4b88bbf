"""The base of every way to measure travel."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from model.day import Day

Table = NDArray[np.float64]
Indices = NDArray[np.intp]


class Router(ABC):
    """Travel between one day's places. Where there is no way, distance and time are infinite."""

    def __init__(self, day: Day) -> None:
        self.places = day.places
        self.row = {place.id: row for row, place in enumerate(day.places)}
        self.parking = np.array([place.parking for place in day.places], dtype=float)

    @abstractmethod
    def _measure(self, origins: Indices, targets: Indices) -> tuple[Table, Table]:
        """Fresh tables of distances and driving minutes between rows of `places`."""

    def _measure_leg(self, origin: int, target: int) -> tuple[float, float]:
        distance, minutes = self._measure(np.array([origin]), np.array([target]))
        return float(distance[0, 0]), float(minutes[0, 0])

    def tables(
        self, origins: Sequence[str], targets: Sequence[str] | None = None
    ) -> tuple[Table, Table]:
        """Distances and minutes, parking included, from each origin to each target."""
        rows = np.array([self.row[name] for name in origins], dtype=np.intp)
        columns = rows if targets is None else np.array([self.row[n] for n in targets], np.intp)
        distance, minutes = self._measure(rows, columns)
        if self.parking.any():
            minutes = minutes + self.parking[columns] * (rows[:, None] != columns)
        return distance, minutes

    def leg(self, origin: str, target: str) -> tuple[float, float]:
        start, end = self.row[origin], self.row[target]
        distance, minutes = self._measure_leg(start, end)
        if math.isnan(distance):
            return math.inf, math.inf
        return distance, minutes + (self.places[end].parking if start != end else 0.0)

    def bends(self, origin: str, target: str) -> Table:
        """The (lat, lon) points that the way passes between two places; none if it is straight."""
        return np.empty((0, 2))
