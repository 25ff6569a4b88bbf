"""Adds or changes a van, or a crowd driver whom we route."""

from collections.abc import Callable
from functools import partial
from string import ascii_uppercase
from typing import Any

from msgspec import UNSET

from gui.dialogs import fields
from gui.dialogs.fields import Field, Number, Span
from gui.dialogs.item_form import ItemForm
from gui.dialogs.place_fields import Whereabouts
from gui.widgets import column
from gui.window import Window
from model.day import Break, Day, Vehicle
from model.errors import BadInput

MOST = 100_000
_ENDS = ((UNSET, "Back where it starts"), (None, "At its last stop"))
_CROWD_NOTE = (
    "Someone on their way elsewhere, whose stops we plan. To pay for the detour only, make the "
    "own-trip credit equal to the distance cost."
)


def new_vehicle(day: Day, crowd: bool) -> Vehicle:
    start = day.depots[0].place if day.depots else ""
    if crowd:
        return Vehicle("", "crowd", start, end="", own_trip_credit=1)
    return Vehicle("", "fleet", start, shift=(480, 1080))


def group_name(day: Day, suggested: str) -> str:
    """Vehicles that are alike get numbers of their own, and 'Van 1 2' would read badly."""
    noun = suggested.split()[0]
    taken = [name for each in day.vehicles + day.drivers for name in (each.id, each.name)]
    if not any(name.startswith(noun) for name in taken):
        return noun
    lettered = (f"{noun} {letter}" for letter in ascii_uppercase[1:])
    return next((name for name in lettered if name not in taken), suggested)


class BreakField(Field):
    def __init__(self, rest: Break | None) -> None:
        super().__init__()
        self.minutes = Number("min, starting between", "none")(rest.minutes if rest else None)
        self.span = Span(rest.window if rest else (None, None), blank="")
        self.setFocusProxy(self.minutes)
        self.setLayout(column(self.minutes, self.span))

    def value(self) -> Break | None:
        minutes, (opens, closes) = self.minutes.value(), self.span.value()
        if not minutes:
            return None
        if opens is None or closes is None:
            raise BadInput("give the earliest and the latest time for it to start")
        return Break((opens, closes), minutes)


class VehicleForm(ItemForm):
    def __init__(self, window: Window, vehicle: Vehicle) -> None:
        crowd = vehicle.kind == "crowd"
        noun, note = ("crowd driver", _CROWD_NOTE) if crowd else ("van", "")
        super().__init__(window, "vehicles", noun, vehicle, note)
        if not self.new:
            self.edit("name", "Name", partial(fields.text, hint=vehicle.id))
        common = ["capacity", "shift", "start", "distance_cost"]
        if crowd:
            common += ["end", "own_trip_credit", "order_cost", "max_detour", "max_orders"]
        else:
            common += ["count", "fixed_cost"]
        editors = self._editors()
        for key in (key for key in editors if key in common):
            self.edit(key, *editors[key])
        self.begin_more()
        for key in (key for key in editors if key not in common):
            self.edit(key, *editors[key])
        self.edit_depots("Loads at", "With none ticked: the depot it starts at, or else any")
        if self.new:
            self._suggested = self.fields["id"].value()

    def save(self, values: dict[str, Any]) -> bool:
        if self.new and values["id"] == self._suggested and values["count"] > 1:
            values = values | {"id": group_name(self.desk.day, self._suggested)}
        return super().save(values)

    def _editors(self) -> dict[str, tuple[str, Callable[[Any], Field]]]:
        whole = partial(Number, whole=True, most=MOST)
        return {
            "count": ("How many", whole("alike")),
            "capacity": ("Capacity", partial(fields.load, blank="no limit")),
            "shift": ("Hours", Span),
            "start": ("Starts", partial(Whereabouts, self)),
            "end": ("Ends", partial(Whereabouts, self, special=_ENDS)),
            "fixed_cost": ("Cost if used", fields.money("for the day or block")),
            "distance_cost": ("Distance cost", fields.money_per_distance()),
            "own_trip_credit": ("Own-trip credit", fields.money_per_distance("from start to end")),
            "order_cost": ("Order cost", fields.money("per order carried")),
            "wait_cost": ("Waiting cost", fields.money("per minute")),
            "overtime_cost": ("Overtime cost", fields.money("per minute, when traffic delays it")),
            "max_trips": ("Trips", whole("times that it may load", least=1)),
            "skills": ("Skills", partial(fields.words, hint="fridge, two people")),
            "rest": ("Break", BreakField),
            "max_orders": ("Most orders", whole(blank="no limit")),
            "max_detour": ("Largest detour", fields.distance("no limit")),
            "max_distance": ("Longest distance", fields.distance("no limit")),
            "max_minutes": ("Longest time", Number("min", "no limit")),
        }
