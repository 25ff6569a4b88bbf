"""Rows as orders."""

from itertools import count
from typing import Any

from msgspec.structs import replace

from model.day import Day, Order, Place, Site, Visit
from model.units import LARGEST, total_load
from services.importing.sheets.builder import Builder, updated
from services.importing.sheets.choices import RowFault
from services.importing.sheets.columns import ROLES
from services.importing.sheets.fields import UNUSED, words_of
from services.importing.sheets.table import Row, Table

_OVER = {"done", "delivered", "completed", "complete", "fulfilled", "finished", "closed"}
_OVER |= {"cancelled", "canceled", "void", "voided", "refunded", "deleted", "storniert", "annule"}
_NO = {"", "no", "n", "false", "0", "-", "null"}
_PRIORITIES = {"": 0, "low": 0, "l": 0, "normal": 0, "medium": 0, "m": 0, "standard": 0, "no": 0}
_PRIORITIES |= {"high": 50, "h": 50, "yes": 50, "urgent": 100, "critical": 100, "c": 100}
_LONGEST_NOTES = 10_000
_LONG_SERVICE_MINUTES = 240
_WHERE = {"address", "lat", "position", "x"}


class Orders(Builder):
    needs = (("an address or coordinates", _WHERE | {f"pickup_{key}" for key in _WHERE}),)

    def __init__(self, table: Table, day: Day) -> None:
        super().__init__(table, day)
        self.orders: dict[str, Order] = self.lists["orders"]
        self._over: dict[str, str] = {}  # why each finished order is left out, by its id
        self._has_states = "status" in table.column or "cancelled" in table.column
        due = [row for row in table.rows if not (self._has_states and self._why_over(row))]
        self._date = self.hours.chosen_date(due)
        taken = {*day.order, *(table.text(row, "id").removesuffix(".0") for row in table.rows)}
        self._free_ids = (name for name in map(str, count(1)) if name not in taken)
        self._twins: dict[Any, list[str]] = {}
        for order in reversed(day.orders):
            self._twins.setdefault(_likeness(order), []).append(order.id)
        self._unused = [n for n in table.columns.get(UNUSED, ()) if any(table.distinct(n))]

    def add(self, row: Row) -> None:
        name = self.table.line(row, "id")
        self._leave_out_if_not_due(row, name)
        self.hours.warn_of_stray_date(row)
        role = self._role(row)
        if role == "depot":
            return self._add_depot(row, name)
        pickup, dropoff = self._visits(row, "pickup_"), self._visits(row, "")
        if role == "pickup" and not pickup:
            pickup, dropoff = dropoff, ()
        if name in self.orders:
            order = self._joined(row, self.orders[name], pickup, dropoff)
        elif pickup or dropoff:
            order = self._order(row, name, pickup, dropoff)
            self.claim(order.id, row)
        else:
            column = next(filter(None, map(self.table.columns.get, sorted(_WHERE))), [None])[0]
            raise RowFault("It has no address and no position.", column)
        self.take(row, "orders", order, [visit.place for visit in pickup + dropoff])
        return None

    def _why_over(self, row: Row) -> str | None:
        if self.table.text(row, "cancelled").lower() not in _NO:
            return "cancelled"
        states = (" ".join(words_of(row.cells[n])) for n in self.table.columns.get("status", ()))
        return next((state for state in states if state in _OVER), None)

    def _leave_out_if_not_due(self, row: Row, name: str) -> None:
        why = self._why_over(row) if self._has_states else None
        if not why and self._date and (date := self.hours.date_of(row)) and date != self._date:
            why = f"for {self.hours.written(date)}"
        if why:
            self._over[name] = why
        elif name and name in self._over and not any(self.table.text(row, key) for key in _WHERE):
            why = self._over[name]  # a further line of that order
        if why:
            still = " The day still has it." if name in self.day.order else ""
            subject = f"Order {name}" if name else "It"
            raise RowFault(f"{subject} is {why}.{still}", mendable=False)

    def _role(self, row: Row) -> str:
        if not (text := self.table.text(row, "type")):
            return "dropoff"
        if role := ROLES.get("".join(words_of(text))):
            return role
        raise self.table.fault(row, self.table.column["type"], "is neither pickup nor delivery")

    def _add_depot(self, row: Row, name: str) -> None:
        if not (place := self.places.of(row)):
            raise RowFault("The depot has no address and no position.")
        name = name or self.table.line(row, "name") or place.id
        self.take(row, "depots", Site(name, place.id), [place.id])

    def _visits(self, row: Row, side: str) -> tuple[Visit, ...]:
        if not (place := self.places.of(row, side)):
            return ()
        service = self.table.number(row, side + "service") or 0
        if service > _LONG_SERVICE_MINUTES:
            column = self.table.column[side + "service"]
            self.table.warn(row, f"The stop is read as taking {service:g} minutes.", column)
        return tuple(Visit(place.id, window, service) for window in self.hours.windows(row, side))

    def _load(self, row: Row) -> tuple[float, ...]:
        loads = self.table.loads(row)
        if loads and loads.count(None) == len(loads):
            self.table.warn(row, "It has no load, so it takes no room.", self.table.load_columns[0])
        return tuple([load or 0.0 for load in loads])

    def _order(
        self, row: Row, name: str, pickup: tuple[Visit, ...], dropoff: tuple[Visit, ...]
    ) -> Order:
        details: dict[str, Any] = {"pickup": pickup, "dropoff": dropoff}
        if load := self._load(row):
            details["load"] = load
        if notes := self._notes(row, self.places.by_id[(dropoff or pickup)[0].place]):
            details["notes"] = notes
        for key in self.table.column.keys() & _DETAILS.keys():
            field, read = _DETAILS[key]
            details[field] = read(self, row)
        fresh = Order(name, (1.0,))
        if not name:  # known by its details, so that the same sheet again doubles nothing
            twins = self._twins.get(_likeness(replace(fresh, **details)))
            name = details["id"] = twins.pop() if twins else next(self._free_ids)
        return updated(self.day.order, fresh, name, details)

    def _joined(
        self, row: Row, order: Order, pickup: tuple[Visit, ...], dropoff: tuple[Visit, ...]
    ) -> Order:
        """A further row of an order: one more line item, or the other end of its journey."""
        self.refuse_copy(order.id, row)
        doors = [visit.place for visit in pickup + dropoff]
        same_doors = doors == [visit.place for visit in order.pickup + order.dropoff]
        if not doors or (same_doors and "item" in self.table.column):
            if not (self.table.load_columns or "item" in self.table.column):
                self.claim(order.id, row)
            more = tuple(load or 0.0 for load in self.table.loads(row))
            order = replace(order, load=total_load([order.load, more]))
            if max(order.load, default=0) > LARGEST:
                raise RowFault(f"The order's load adds up to more than {LARGEST:,.0f}.")
        elif bool(pickup) != bool(order.pickup) and bool(dropoff) != bool(order.dropoff):
            name = self.table.line(row, "name") if dropoff else ""
            load = order.load if any(order.load) else self._load(row)
            ends = {"pickup": pickup or order.pickup, "dropoff": dropoff or order.dropoff}
            order = replace(order, name=name or order.name, load=load, **ends)
        else:
            self.claim(order.id, row)
        lines = dict.fromkeys([*order.notes.splitlines(), *self._notes(row, None).splitlines()])
        return replace(order, notes="\n".join(lines)[:_LONGEST_NOTES])

    def _notes(self, row: Row, place: Place | None) -> str:
        table, cells = self.table, row.cells
        lines = [cells[column] for column in table.columns.get("notes", ())]
        if item := table.text(row, "item"):
            lines.append(f"{table.number(row, 'quantity') or 1:g} × {item}")
        if place and (address := self.places.address(row)).casefold() != place.address.casefold():
            lines.append(address)  # another flat or entrance at a shared door
        lines += (f"{table.titles[n]}: {cells[n]}" for n in self._unused if cells[n])
        return "\n".join(filter(None, lines))[:_LONGEST_NOTES]

    def _priority(self, row: Row) -> int:
        text = self.table.text(row, "priority").lower()
        if text in _PRIORITIES:
            return _PRIORITIES[text]
        if text.isdecimal() and len(text) < 4 and int(text) <= 100:
            return int(text)
        problem = "is not low, normal, high, urgent or a number up to 100"
        raise self.table.fault(row, self.table.column["priority"], problem)

    def _depots(self, row: Row) -> tuple[str, ...] | None:
        names = self.table.names(row, "depot")
        if names and not self.day.depots and not self.lists["depots"]:
            self.table.remark("The day has no depots yet, so the depot column is not used.")
            return None
        return tuple(self.depot_named(row, name).id for name in names) or None


# For each simple column: the order's field, and how to read it.
_DETAILS: dict[str, tuple[str, Any]] = {
    "name": ("name", lambda orders, row: orders.table.line(row, "name", 1000)),
    "phone": ("phone", lambda orders, row: orders.table.line(row, "phone")),
    "skills": ("skills", lambda orders, row: orders.table.names(row, "skills")),
    "revenue": ("revenue", lambda orders, row: orders.table.number(row, "revenue")),
    "due": ("due", lambda orders, row: orders.hours.minute(row, "due")),
    "priority": ("priority", Orders._priority),
    "depot": ("depots", Orders._depots),
}


def _likeness(order: Order) -> Any:
    return order.name, order.load, order.pickup, order.dropoff
