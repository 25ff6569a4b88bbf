"""Rows as vans and as drivers."""

from typing import Any

from model.day import Break, Driver, Site, Vehicle
from model.units import LARGEST, Window
from services.importing.sheets.builder import Builder, updated
from services.importing.sheets.choices import RowFault
from services.importing.sheets.table import Row

_NAMED = (("an id or a name", {"id", "name"}),)
_KINDS = {"": "fleet", "fleet": "fleet", "van": "fleet", "own": "fleet", "crowd": "crowd"}
_RATES = ("fixed_cost", "distance_cost", "order_cost", "own_trip_credit")
_LIMITS = ("max_distance", "max_minutes", "max_detour")


class _Crew(Builder):
    needs = _NAMED

    def identity(self, row: Row) -> str:
        if name := self.table.line(row, "id") or self.table.line(row, "name"):
            return name
        column = self.table.column.get("id", self.table.column.get("name"))
        raise RowFault("It has no id and no name.", column)

    def shared_details(self, row: Row) -> dict[str, Any]:
        table = self.table
        capacity = [LARGEST if limit is None else limit for limit in table.loads(row)]
        while capacity and capacity[-1] == LARGEST:
            capacity.pop()
        return self.given(
            name=(table.line(row, "name"), "name"),
            skills=(table.names(row, "skills"), "skills"),
            capacity=(tuple(capacity), "load", "weight", "volume", "quantity"),
        )

    def working_hours(self, row: Row) -> tuple[Window, str, str, str]:
        first, *more = self.hours.windows(row)
        if more:
            raise self.table.fault(row, self.table.column["window"], "is more than one shift")
        return first, "from", "to", "window"


class Vans(_Crew):
    def add(self, row: Row) -> None:
        table, name = self.table, self.identity(row)
        figures = {key: table.number(row, key) for key in (*_RATES, *_LIMITS)}
        figures |= {key: table.whole(row, key) for key in ("count", "max_trips", "max_orders")}
        details: dict[str, Any] = {
            key: value for key, value in figures.items() if value is not None
        }
        details |= self.shared_details(row) | self.given(
            shift=self.working_hours(row),
            kind=(self._kind(row), "kind"),
            rest=(self._break(row), "break_minutes"),
        )
        start = self._start(row, name)
        if end := self.places.of(row, "end_"):
            details["end"] = end.id
        self.claim(name, row)
        van = updated(
            self.day.vehicle, Vehicle(name, "fleet", start), name, details | {"start": start}
        )
        if van.kind == "fleet" and not self.day.depots:
            self._found_depot(start)
        self.take(row, "vehicles", van, [start, *([end.id] if end else [])])

    def _kind(self, row: Row) -> str:
        if kind := _KINDS.get(self.table.text(row, "kind").lower()):
            return kind
        raise self.table.fault(row, self.table.column["kind"], "is neither fleet nor crowd")

    def _break(self, row: Row) -> Break | None:
        if not (minutes := self.table.number(row, "break_minutes")):
            return None
        opens, closes = self.hours.windows(row, "break_")[0]
        if opens is None or closes is None:
            column = self.table.column.get("break_window", self.table.column["break_minutes"])
            raise RowFault("A break needs a window to start in, like 11:30-13:00.", column)
        return Break((opens, closes), minutes)

    def _start(self, row: Row, name: str) -> str:
        if place := self.places.of(row):
            return place.id
        if depot := self.table.line(row, "depot"):
            return self.depot_named(row, depot).place
        if name in self.day.vehicle:
            return self.day.vehicle[name].start
        for site in (*self.day.depots, *self.lists["depots"].values()):
            return site.place
        raise RowFault("It has no address to start from, and the day has no depot yet.")

    def _found_depot(self, place: str) -> None:
        """A day without a depot gets one wherever its own vans start."""
        depots = self.lists["depots"]
        if all(depot.place != place for depot in depots.values()):
            name = f"Depot {len(depots) + 1}" if depots else "Depot"
            depots[name] = Site(name, place)
            self.table.remark("The day had no depot, so there is now one where the vans start.")


class Drivers(_Crew):
    def add(self, row: Row) -> None:
        table, name = self.table, self.identity(row)
        figures = {key: table.number(row, key) for key in ("max_detour", "willingness")}
        if figures["willingness"] is not None and figures["willingness"] < 1e-6:
            raise table.fault(row, table.column["willingness"], "must be more than 0")
        details = {key: value for key, value in figures.items() if value is not None}
        details |= self.shared_details(row) | self.given(
            available=self.working_hours(row), phone=(table.line(row, "phone"), "phone")
        )
        home = self.places.of(row)
        self.claim(name, row)
        lives = {"home": home.id} if home else {}
        driver = updated(self.day.driver, Driver(name), name, details | lives)
        self.take(row, "drivers", driver, [*lives.values()])
