"""Gives rows their places: one for each door, shared with those that the day already has."""

import re
from functools import lru_cache

from model.day import Day, Place
from services.importing.sheets.choices import RowFault
from services.importing.sheets.positions import Point, Positions
from services.importing.sheets.table import Row, Table

_WORD = re.compile(r"\w+")


@lru_cache(maxsize=1)
def _spelling(address: str) -> str:
    return " ".join(_WORD.findall(address.casefold()))


class Places:
    def __init__(self, table: Table, day: Day) -> None:
        self.table = table
        self.positions = Positions(table, day)
        self.by_id = dict(day.place)
        self._by_point: dict[Point, str] = {}
        self._by_address: dict[str, str] = {}
        self._sides = {key.rpartition("_")[0] for key in table.column}
        self._in_parts = any(key.endswith(("house", "postcode", "city")) for key in table.column)
        for place in day.places:
            self._index(place)

    def of(self, row: Row, side: str = "") -> Place | None:
        """None if the row names no place. `side` is the prefix of the fields, like 'pickup_'."""
        if side[:-1] not in self._sides:
            return None
        address = self.address(row, side)
        point = self.positions.of(row, side, bool(address))
        if point is None and not address:
            return None
        if point and (name := self._by_point.get(_rounded(point))):
            return self.by_id[name]
        namesake = self.by_id.get(self._by_address.get(_spelling(address), ""))
        if namesake and point is None:
            return namesake
        if point is None and not self.positions.on_earth:
            raise RowFault("It needs an x and a y, as this day is not on a real map.")
        waiting = namesake.id if namesake and self.point(namesake) is None else None
        return self._add(waiting or self._new_id(address, point), address, point)

    def address(self, row: Row, side: str = "") -> str:
        table = self.table
        street = table.text(row, side + "address").replace("\n", ", ")
        if not street:
            return ""
        if len(street) > 1000:
            raise table.fault(row, table.column[side + "address"], "is too long for an address")
        street = " ".join(street.split())
        if not self._in_parts:
            return street
        street = f"{street} {table.line(row, side + 'house')}".rstrip()
        parts = (table.line(row, side + "postcode"), table.line(row, side + "city"))
        given = street.partition(",")[2]
        town = " ".join(part for part in parts if part and part not in given)
        return f"{street}, {town}" if town else street

    def point(self, place: Place) -> Point | None:
        first, second = (place.lat, place.lon) if self.positions.on_earth else (place.x, place.y)
        return None if first is None or second is None else (first, second)

    def _new_id(self, address: str, point: Point | None) -> str:
        base = address[:150] or ", ".join(f"{part:.9g}" for part in point or ())
        if base in self.by_id:
            base = f"{base} ({len(self.by_id)})"
        while base in self.by_id:
            base += "+"
        return base

    def _add(self, name: str, address: str, point: Point | None) -> Place:
        first, second = point or (None, None)
        parking = self.by_id[name].parking if name in self.by_id else 0
        if self.positions.on_earth:
            place = Place(name, lat=first, lon=second, address=address, parking=parking)
        else:
            place = Place(name, x=first, y=second, address=address, parking=parking)
        self.by_id[name] = place
        self._index(place)
        return place

    def _index(self, place: Place) -> None:
        if point := self.point(place):
            self._by_point.setdefault(_rounded(point), place.id)
        if spelling := _spelling(place.address):
            self._by_address.setdefault(spelling, place.id)


def _rounded(point: Point) -> Point:
    return round(point[0], 6), round(point[1], 6)
