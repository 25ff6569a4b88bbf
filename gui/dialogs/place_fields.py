"""Editors for places and visits. A position is typed, or picked on the map."""

import re
from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from gui.dialogs import fields
from gui.dialogs.fields import Choice, Field, Number, Span, Typed
from gui.dialogs.form import Form
from gui.widgets import button, column, holder, label, row
from model.day import Day, Place, Visit
from model.errors import BadInput
from model.units import LARGEST
from services.dispatching.entries import PlaceBook
from services.travel.map_choice import map_choice
from services.travel.router import Table

NOWHERE = Place("")
_ELSEWHERE = object()


def place_field(form: Form, name: str | None, optional: bool = False) -> Field:
    """Gives a Place; None if it is optional and left empty."""
    day = form.desk.day
    place = day.place.get(name or "", NOWHERE)
    if day.travel.kind != "matrix":
        return Position(form, place, optional)
    options = [(known, known.address or known.id) for known in day.places]  # the table has no more
    return Choice(place, [(None, "None"), *options] if optional else options)


class Position(Field):
    def __init__(self, form: Form, place: Place, optional: bool) -> None:
        super().__init__()
        self._form, self._place, self._optional = form, place, optional
        self._on_earth = form.desk.day.travel.on_earth
        self._axes = ("lat", "lon") if self._on_earth else ("x", "y")
        given = {axis: getattr(place, axis) for axis in self._axes}
        hint = "Latitude, longitude" if self._on_earth else "x, y"
        self.address = fields.text(place.address, "Address")
        self.position = Typed(given, _written(given), self._read, hint)
        self.position.edit.setAccessibleName(hint)
        self.pick = button("Pick on map", lambda: form.pick(self.put_at), "place")
        if _map_is_blank(form.desk.day):
            self.pick.setEnabled(False)
            self.pick.setToolTip("The map is blank. Type the first position, or choose a map.")
        self.setFocusProxy(self.address)
        self.setLayout(column(self.address, row(self.position, self.pick)))

    def put_at(self, point: Table) -> None:
        self.position.edit.setText(_written(self._form.main.map.projection.coordinates(*point)))

    def value(self) -> Place | None:
        place = replace(self._place, address=self.address.value(), **self.position.value())
        if place.address or self.position.edit.text().strip():
            return place
        if self._optional:
            return None
        raise BadInput("type a position or an address, or pick the place on the map")

    def _read(self, typed: str) -> dict[str, float | None]:
        if not typed:
            return dict.fromkeys(self._axes)
        parts = re.split(r"\s*;\s*|,?\s+", typed)
        parts = typed.split(",") if len(parts) == 1 else parts
        if len(parts) != 2:
            raise BadInput(f"give the position as {self.position.edit.placeholderText().lower()}")
        limits = (90, 180) if self._on_earth else (LARGEST, LARGEST)
        return {
            axis: Number(least=-limit, most=limit).read(part.replace(",", "."))
            for axis, limit, part in zip(self._axes, limits, parts, strict=True)
        }


def _map_is_blank(day: Day) -> bool:
    """With nothing to go by, a click would land in the ocean at latitude 0, longitude 0."""
    streetless = day.travel.kind in ("earth", "osrm") and not map_choice().tiles_on
    return streetless and not any(day.located(place.id) for place in day.places)


def _written(position: dict[str, Any]) -> str:
    return "" if None in position.values() else ", ".join(map(fields.figure, position.values()))


class Whereabouts(Field):
    """A depot, one of some special answers, or any other place."""

    def __init__(self, form: Form, value: Any, special: Sequence[tuple[Any, str]] = ()) -> None:
        super().__init__()
        depots = [(depot.place, f"At {depot.id}") for depot in form.desk.day.depots]
        options = [*special, *depots, (_ELSEWHERE, "Somewhere else")]
        listed = any(value == option for option, _ in options)
        self.choice = Choice(value if listed else _ELSEWHERE, options)
        self.place = place_field(form, None if listed else value)
        self.setFocusProxy(self.choice)
        self.setLayout(column(self.choice, self.place))
        self.choice.follow(lambda chosen: self.place.setVisible(chosen is _ELSEWHERE))

    def value(self) -> Any:
        return self.place.value() if self.choice.value() is _ELSEWHERE else self.choice.value()


class VisitField(Field):
    def __init__(self, form: Form, visit: Visit) -> None:
        super().__init__()
        self._parked = form.desk.day.place.get(visit.place, NOWHERE).parking
        self.place = place_field(form, visit.place)
        self.span = Span(visit.window)
        self.service = Number("min at the door")(visit.service)
        self.parking = Number("min to park")(self._parked)
        self.parking.setToolTip("Counted once for all the orders at this place")
        for minutes, name in ((self.service, "Minutes at the door"), (self.parking, "Parking")):
            minutes.edit.setFixedWidth(48)
            minutes.edit.setAccessibleName(name)
        self.setFocusProxy(self.place)
        self.setLayout(column(self.place, self.span, row(self.service, self.parking)))

    def value(self) -> tuple[Place, Visit]:
        place = self.place.value()
        if self.parking.value() != self._parked:
            place = replace(place, parking=self.parking.value())
        return place, Visit("", self.span.value(), self.service.value())


class Visits(Field):
    """One or more places, of which the planner chooses one."""

    def __init__(self, form: Form, visits: Sequence[Visit], service: float) -> None:
        super().__init__()
        self._form, self._blank = form, Visit("", service=service)
        self.visits: list[VisitField] = []
        self._stack = column(spacing=10)
        self.another = button("Another place", lambda: self._add(self._blank).setFocus(), "add")
        self.another.setToolTip("The planner chooses one of the places, each with its own times")
        self.setLayout(column(self._stack, row(self.another, None)))
        for visit in visits or [self._blank]:
            self._add(visit)
        self.setFocusProxy(self.visits[0])

    def value(self) -> list[tuple[Place, Visit]]:
        return [visit.value() for visit in self.visits]

    def _add(self, visit: Visit) -> VisitField:
        field = VisitField(self._form, visit)
        part: QWidget = field
        if self.visits:
            drop = button("Remove", lambda: self._drop(field, part))
            part = holder(column(row(label("or", "heading"), None, drop), field))
        self.visits.append(field)
        self._stack.addWidget(part)
        return field

    def _drop(self, field: VisitField, part: QWidget) -> None:
        self.visits.remove(field)
        part.deleteLater()


def with_place_ids(book: PlaceBook, value: Any) -> Any:
    """A field's value as the day holds it."""
    if isinstance(value, list):
        return tuple(replace(visit, place=book.enter(place)) for place, visit in value)
    return book.enter(value) if isinstance(value, Place) else value
