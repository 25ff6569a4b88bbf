"""What the four kinds of sheet share: a row goes in, and an item of the day comes out."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, TypeVar

from msgspec.structs import replace

from model.day import Day, Site
from model.units import Record
from services.importing.sheets.choices import RowFault
from services.importing.sheets.hours import Hours
from services.importing.sheets.places import Places
from services.importing.sheets.table import Row, Table

Item = TypeVar("Item", bound=Record)


class Builder(ABC):
    needs: tuple[tuple[str, set[str]], ...]  # in words, and the fields of which one will do

    def __init__(self, table: Table, day: Day) -> None:
        self.table, self.day = table, day
        self.places, self.hours = Places(table, day), Hours(table)
        self.lists: dict[str, dict[str, Any]] = {
            key: {} for key in ("depots", "vehicles", "orders", "drivers", "bids")
        }
        self.taken: dict[int, tuple[Any, list[str]]] = {}  # each row's item and places
        self._first_rows: dict[str, Row] = {}

    @abstractmethod
    def add(self, row: Row) -> None:
        """Takes the row, or raises RowFault."""

    def take(self, row: Row, key: str, item: Any, places: list[str]) -> None:
        """Puts the row's item in the day's list of this name."""
        self.lists[key][item.id] = item
        self.taken[row.number] = item, places

    def claim(self, name: str, row: Row) -> None:
        """Refuses an id that an earlier row has."""
        first = self._first_rows.setdefault(name, row)
        if first is not row:
            self.refuse_copy(name, row)
            column = self.table.column.get("id")
            raise RowFault(
                f"'{name}' is already in row {first.number}, with other details.", column
            )

    def refuse_copy(self, name: str, row: Row) -> None:
        if (first := self._first_rows[name]).cells == row.cells:
            raise RowFault(f"It repeats row {first.number}.", mendable=False)

    def depot_named(self, row: Row, name: str) -> Site:
        for depot in (*self.day.depots, *self.lists["depots"].values()):
            if depot.id.casefold() == name.casefold():
                return depot
        raise self.table.fault(row, self.table.column["depot"], "is no depot of this day")

    def given(self, **fields: tuple[Any, ...]) -> dict[str, Any]:
        """Of `field=(value, column keys...)`, the values that the sheet has a column for."""
        has = self.table.column.keys()
        return {name: value for name, (value, *keys) in fields.items() if not has.isdisjoint(keys)}


def updated(known: Mapping[str, Item], fresh: Item, name: str, details: dict[str, Any]) -> Item:
    """An item that the day already has keeps whatever the sheet does not speak of."""
    return replace(known.get(name, fresh), **details)
