"""Travel that is dear to measure, so that each pair of positions is measured once."""

import io
import math
import threading
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from model.day import Day
from model.errors import Unsupported
from services.travel.keeping import keep_file
from services.travel.maps.atlas import Point
from services.travel.router import Indices, Router, Table

REACH_KM = 1.0  # a place further than this from any street has no road to it
MOST_POSITIONS = 15_000
SPARE_CELLS = 30_000_000  # of earlier days' tables, kept in memory
WORTH_SAVING = 200  # new positions


class Surveyor(Protocol):
    def tables(self, origins: list[Point], targets: list[Point]) -> np.ndarray:
        """The table of km and that of minutes, stacked; infinite where there is no way."""

    def path(self, origin: Point, target: Point) -> Table: ...


class Sheet(NamedTuple):
    """Never changed once made, so any thread may read it."""

    row: dict[Point, int]
    cells: np.ndarray  # km or minutes, origin, target


class Survey:
    """The sheets measured lately. A new position costs one row and one column."""

    def __init__(self, surveyor: Surveyor, file: Path | None = None) -> None:
        self.surveyor, self.file = surveyor, file
        self._sheets = [self._saved()]
        self._measuring = threading.Lock()

    def sheet(self, points: list[Point]) -> Sheet:
        """One that holds all of these distinct points."""
        if len(points) > MOST_POSITIONS:
            raise Unsupported(
                f"Road distances serve up to {MOST_POSITIONS:,} positions, and this day has "
                f"{len(points):,}. Split the day, or choose estimates in Map settings."
            )
        sheet, fresh = self._closest(points)
        if not fresh:
            return sheet
        with self._measuring:
            sheet, fresh = self._closest(points)  # another thread may just have measured them
            if fresh:
                sheet = self._extended(sheet, [p for p in points if p in sheet.row], fresh)
                self._keep(sheet, save=len(fresh) >= WORTH_SAVING)
        return sheet

    def _closest(self, points: list[Point]) -> tuple[Sheet, list[Point]]:
        lacks = ((sheet, [p for p in points if p not in sheet.row]) for sheet in self._sheets)
        return min(lacks, key=lambda pair: len(pair[1]))

    def _extended(self, old: Sheet, known: list[Point], fresh: list[Point]) -> Sheet:
        points, split = known + fresh, len(known)
        cells = np.empty((2, len(points), len(points)), np.float32)
        cells[:, split:] = self.surveyor.tables(fresh, points)
        if known:
            cells[:, :split, split:] = self.surveyor.tables(known, fresh)
            rows = np.array([old.row[point] for point in known])
            for table, old_table in zip(cells, old.cells, strict=True):
                table[:split, :split] = old_table[np.ix_(rows, rows)]
        for table in cells:
            np.fill_diagonal(table, 0)
        return Sheet({point: row for row, point in enumerate(points)}, cells)

    def _keep(self, sheet: Sheet, save: bool) -> None:
        others = [old for old in self._sheets if not old.row.keys() <= sheet.row.keys()]
        # The largest stays longest: it is the whole day's, and the dearest to measure again.
        others.sort(key=lambda old: -len(old.row))
        others = others[:4]
        while sum(len(old.row) ** 2 for old in others) > SPARE_CELLS:
            others.pop()
        self._sheets = [sheet, *others]
        if save and self.file:
            content = io.BytesIO()
            np.savez(content, points=np.array(list(sheet.row)), cells=sheet.cells)
            with suppress(OSError):
                keep_file(self.file, content.getvalue())

    def _saved(self) -> Sheet:
        if self.file:
            damage = (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile)
            with suppress(*damage), np.load(self.file) as saved:
                points = enumerate(saved["points"].tolist())
                return Sheet({(lat, lon): row for row, (lat, lon) in points}, saved["cells"])
        return Sheet({}, np.empty((2, 0, 0), np.float32))


class MeasuredRouter(Router):
    """Measures all of the day's places when it is made; from then on it only looks them up."""

    def __init__(self, day: Day, survey: Survey) -> None:
        super().__init__(day)
        self.surveyor = survey.surveyor
        self.points = [
            None if place.lat is None or place.lon is None else (place.lat, place.lon)
            for place in day.places
        ]
        sheet = survey.sheet(list(dict.fromkeys(filter(None, self.points))))
        self.km, self.minutes = sheet.cells
        self.lines = [sheet.row[point] if point else -1 for point in self.points]
        self._lines = np.array(self.lines, dtype=np.intp)

    def _measure(self, origins: Indices, targets: Indices) -> tuple[Table, Table]:
        rows, columns = self._lines[origins], self._lines[targets]

        def picked(table: np.ndarray) -> Table:
            if not table.size:
                return np.full((len(rows), len(columns)), np.inf)
            cells = table[np.ix_(rows, columns)].astype(float)
            cells[rows < 0] = cells[:, columns < 0] = np.inf
            return cells

        return picked(self.km), picked(self.minutes)

    def _measure_leg(self, origin: int, target: int) -> tuple[float, float]:
        row, column = self.lines[origin], self.lines[target]
        if row < 0 or column < 0:
            return math.inf, math.inf
        return self.km.item(row, column), self.minutes.item(row, column)

    def bends(self, origin: str, target: str) -> Table:
        """Searches the map or asks the server, the first time: not for the window's thread."""
        start, end = self.points[self.row[origin]], self.points[self.row[target]]
        if not start or not end or start == end or math.isinf(self.leg(origin, target)[0]):
            return super().bends(origin, target)
        return self.surveyor.path(start, end)
