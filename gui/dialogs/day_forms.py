"""Starts a new day, and sets a day's costs and terms."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from msgspec.structs import replace

from gui import formats
from gui.dialogs import fields
from gui.dialogs.fields import Choice, Field, Number, Ticks
from gui.dialogs.form import Form
from gui.dialogs.order_form import carrier_names
from gui.widgets import column
from gui.window import Window
from model.day import Day, Traffic, Travel, empty_day
from model.events.desk import TermsChanged
from services.dispatching.day_files import next_day
from services.dispatching.entries import within_limits
from services.travel.map_choice import new_day


class NewDayForm(Form):
    def __init__(self, window: Window, create: Callable[[Day], object]) -> None:
        note = "The open day is already saved. Find it again under File > Recent."
        super().__init__(window, "New day", note if window.desk.open_day else "", "Create")
        self._create, day = create, self.desk.day
        starts = [
            (new_day(), "An empty day"),
            (
                replace(empty_day(), travel=Travel("plane", 0.5)),
                "An empty day on a plane, with x and y",
            ),
        ]
        if day.depots or day.vehicles:
            own = not any(driver.simulated for driver in day.drivers) or not day.orders
            carried = next_day(day), "This day's depots, vans, drivers and costs"
            starts.insert(0 if own else 1, carried)
        self.add("name", "Name", fields.text(date.today().isoformat(), required=True))
        self.add("start", "Start with", Choice(None, starts))

    def save(self, values: dict[str, Any]) -> bool:
        self._create(replace(values["start"], name=values["name"]))
        return True


class TrafficField(Field):
    def __init__(self, traffic: Traffic | None) -> None:
        super().__init__()
        percent = partial(Number, least=1, most=1000, scale=0.01)
        congestion, variation = (traffic.congestion, traffic.variation) if traffic else (None, 0.5)
        self.congestion = percent("% longer than on empty roads", "none")(congestion)
        self.variation = percent("% variation in that delay")(variation)
        self.setFocusProxy(self.congestion)
        self.setLayout(column(self.congestion, self.variation))

    def value(self) -> Traffic | None:
        congestion = self.congestion.value()
        return Traffic(congestion, self.variation.value()) if congestion else None


class TermsForm(Form):
    def __init__(self, window: Window) -> None:
        super().__init__(window, "Costs and terms", "Each van has its own costs, under Fleet.")
        self._day = day = self.desk.day
        self.add("name", "Name of the day", fields.text(day.name))
        self.add("taxi_cost", "Taxi", fields.money("per order", "no taxis")(day.taxi_cost))
        late = fields.money("per minute past the promised time")
        self.add("late_cost", "Lateness", late(day.late_cost))
        self.add("bundle_capacity", "A bundle holds", fields.load(day.bundle_capacity, "no limit"))
        self.begin_more()
        if day.travel.kind in ("plane", "earth"):
            unit, scale = f"{formats.distance_unit()} an hour", formats.km_per_unit() / 60
            self.add("speed", "Speed", Number(unit, least=0.1, scale=scale)(day.travel.pace))
        if day.travel.kind == "earth":
            detour = Number("times the straight line", least=1, most=10)
            self.add("detour", "Roads are", detour(day.travel.detour))
        self.add("traffic", "Traffic", TrafficField(day.traffic))
        if names := carrier_names(day):
            self.add("barred", "Off work today", Ticks(day.barred, names))

    def save(self, values: dict[str, Any]) -> bool:
        was = self._day.travel
        pace = {"speed": was.pace, "detour": was.detour}
        moved = {key: new for key, old in pace.items() if (new := values.pop(key, old)) != old}
        changes = {key: new for key, new in values.items() if new != getattr(self._day, key)}
        if moved:
            changes["travel"] = replace(self.desk.day.travel, **moved)
        events = [within_limits(TermsChanged(**changes))] if changes else []
        return self.main.submit("Change the costs and terms", events)
