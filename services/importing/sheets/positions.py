"""Each row's coordinates, with those that are swapped, 0,0 or far off caught."""

import math
from contextlib import suppress
from statistics import median

from model.day import Day
from model.errors import BadInput
from services.importing.sheets import numbers
from services.importing.sheets.choices import RowFault
from services.importing.sheets.fields import words_of
from services.importing.sheets.table import Row, Table

Point = tuple[float, float]  # lat, lon; or x, y on a plane

_NEAR_KM = 100  # no point this close to the rest is doubted
_FAR_SPREADS = 8  # beyond that, in multiples of the usual distance from the middle
_A_TOWN = 3  # doors
_KM_PER_DEGREE = 111.2
_AXES = {"lat-lon": "Latitude first, as it is", "lon-lat": "They are swapped: longitude first"}


class Positions:
    def __init__(self, table: Table, day: Day) -> None:
        self.table = table
        on_plane = any(key.endswith("_x") or key == "x" for key in table.column)
        in_degrees = any(key.endswith(("lat", "position")) for key in table.column)
        self.on_earth = day.travel.on_earth if day.places else in_degrees or not on_plane
        if in_degrees and not on_plane and not self.on_earth:
            raise BadInput(
                "The sheet has latitudes and longitudes, but this day is not on a real map. "
                "Import it into a new day."
            )
        self._axes = ("x", "y")
        if self.on_earth:
            self._axes = ("y", "x") if on_plane and not in_degrees else ("lat", "lon")
        self._swapped, self._middle, self._reach = False, (0.0, 0.0), math.inf
        self._surveyed: set[Point] = set()
        self._company: dict[Point, int] = {}
        if self.on_earth:
            self._survey([(p.lat, p.lon) for p in day.places if p.lat and p.lon])

    def of(self, row: Row, side: str, has_address: bool) -> Point | None:
        point = self._written(row, side)
        if point is None or not self.on_earth:
            return point
        table = self.table
        column = table.column.get(side + self._axes[0], table.column.get(side + "position"))
        if point == (0, 0):
            if not has_address:
                raise RowFault("The position is 0, 0, which stands for none.", column)
            table.warn(row, "The position is 0, 0, so the address will be looked up.", column)
            return None
        point = point[::-1] if self._swapped else point
        if _on_globe(point) and _km(point, self._middle) <= self._reach:
            return point
        turned = point[::-1]
        if _on_globe(turned) and _km(turned, self._middle) <= self._reach:
            table.warn(row, "Latitude and longitude were swapped, and are put right.", column)
            return turned
        if not _on_globe(point):
            raise RowFault(f"{point[0]:g}, {point[1]:g} is no latitude and longitude.", column)
        if self._has_company(point):
            return point
        far = f"The position is {_km(point, self._middle):,.0f} km from the others."
        options = {"skip": "Leave them out", "keep": "They are right: import them"}
        if table.ask("far", "Some positions are far from the rest.", options, "skip") == "skip":
            raise RowFault(far, column)
        table.warn(row, far, column)
        return point

    def _has_company(self, point: Point) -> bool:
        """Several different doors in one area are a second town, not a slip."""
        area = round(point[0], 1), round(point[1], 1)
        if area not in self._company:
            self._company[area] = sum(_km(area, other) < _NEAR_KM for other in self._surveyed)
        return self._company[area] >= _A_TOWN

    def _written(self, row: Row, side: str) -> Point | None:
        table = self.table
        one, other = table.column.get(side + self._axes[0]), table.column.get(side + self._axes[1])
        first = table.parse(row, one, numbers.coordinate)
        second = table.parse(row, other, numbers.coordinate)
        if first is not None and second is not None:
            return first, second
        if first is not None or second is not None:
            missing = table.fields[side + self._axes[second is None]].label.lower()
            raise RowFault(f"The {missing} is missing.", other if second is None else one)
        return table.parse(row, table.column.get(side + "position"), numbers.coordinate_pair)

    def _survey(self, known: list[Point]) -> None:
        """Finds which way round the sheet is, where its middle lies, and how far it spreads."""
        points = []
        for row in self.table.rows[:: 1 + len(self.table.rows) // 2000]:
            for side in ("", "pickup_"):
                with suppress(RowFault):
                    if (point := self._written(row, side)) and any(point):
                        points.append(point)
        if not points:
            return
        self._swapped = self._is_swapped(points, known)
        points = [point[::-1] if self._swapped else point for point in points]
        self._surveyed = set(points)
        if known and (apart := _km(_middle(points), _middle(known))) > 5 * _NEAR_KM:
            self.table.remark(f"These places are {apart:,.0f} km from the rest of the day.")
        if len(points) < 3:  # too few to tell the odd one out by themselves
            points += known[:100]
        if len(points) >= 3:
            self._middle = _middle(points)
            spread = median(_km(point, self._middle) for point in points)
            self._reach = max(_NEAR_KM, _FAR_SPREADS * spread)

    def _is_swapped(self, points: list[Point], known: list[Point]) -> bool:
        table, middle = self.table, _middle(points)
        likely: str | None = "lat-lon"
        title = (
            words_of(table.titles[table.column["position"]]) if "position" in table.column else ()
        )
        if "".join(title).endswith(("lnglat", "lonlat")) or abs(middle[0]) > 90 >= abs(middle[1]):
            likely = "lon-lat"
            table.remark("Latitude and longitude are the other way round, and are put right.")
        elif known and _km(middle[::-1], _middle(known)) < _NEAR_KM < _km(middle, _middle(known)):
            likely = None
        text = f"The places lie around {middle[0]:.2f}, {middle[1]:.2f}"
        text += ", and near the day's only if swapped. Which is right?" if not likely else "."
        return table.ask("coordinates", text, _AXES, likely) == "lon-lat"


def _on_globe(point: Point) -> bool:
    return abs(point[0]) <= 90 and abs(point[1]) <= 180


def _middle(points: list[Point]) -> Point:
    return median(point[0] for point in points), median(point[1] for point in points)


def _km(point: Point, other: Point) -> float:
    """Roughly: enough to tell the next town from the next country."""
    east = (point[1] - other[1] + 180) % 360 - 180
    east *= math.cos(math.radians(point[0] + other[0]) / 2)
    return math.hypot(point[0] - other[0], east) * _KM_PER_DEGREE
