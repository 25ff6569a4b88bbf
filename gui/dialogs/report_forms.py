"""Forms for what the dispatcher hears from the road."""

import time
from collections.abc import Sequence
from typing import Any

from gui.dialogs import fields
from gui.dialogs.fields import Choice, Flag, Number
from gui.dialogs.form import Form
from gui.dialogs.place_fields import VisitField, with_place_ids
from gui.window import Window
from model.day import Visit
from model.errors import BadInput
from model.events import live
from model.events.base import Event
from model.plan import Carrier
from services.dispatching.entries import PlaceBook, within_limits
from services.live.facts import vetted
from services.live.live_day import ROAD


class ReportForm(Form):
    def __init__(self, window: Window, title: str, note: str) -> None:
        super().__init__(window, title, note, "Report")

    def facts(self, values: dict[str, Any], minute: float) -> Sequence[Event]:
        raise NotImplementedError

    def save(self, values: dict[str, Any]) -> bool:
        state = self.desk.open_day.state if self.desk.open_day else self.desk.state
        facts = [within_limits(fact) for fact in self.facts(values, state.live.minute(time.time()))]
        labels = [vetted(state, fact) for fact in facts]
        return all(
            self.desk.record(label, fact, source=ROAD)
            for label, fact in zip(labels, facts, strict=True)
        )

    def add_orders(self, title: str, most: int) -> None:
        chosen = (
            tuple(sorted(self.desk.selection.orders)) if not self.desk.selection.carrier else ()
        )
        self.add("orders", title, fields.words(chosen[:most], "Its number, or select it first"))

    def orders(self, values: dict[str, Any]) -> tuple[str, ...]:
        if not values["orders"]:
            raise BadInput("Give the order's number.")
        return values["orders"]


class StopForm(ReportForm):
    def __init__(self, window: Window, done: bool) -> None:
        note = "" if done else "A parcel that is aboard is brought back to where it came from."
        super().__init__(window, "A stop is done" if done else "A stop has failed", note)
        self._kind = live.StopDone if done else live.StopFailed
        self.add_orders("Orders", 200)
        ends = (("dropoff", "The delivery"), ("pickup", "The pickup"))
        selected = [self.desk.day.order[name] for name in self.desk.selection.orders]
        returns = selected and not any(
            o.dropoff or o.id in self.desk.state.live.pickups for o in selected
        )
        self.add("action", "Stop", Choice("pickup" if returns else "dropoff", ends))
        self.add("note", "Note", fields.text("", "" if done else "Nobody at home"))

    def facts(self, values: dict[str, Any], minute: float) -> Sequence[Event]:
        return [
            self._kind(minute, n, values["action"], values["note"]) for n in self.orders(values)
        ]


class AnnouncementForm(ReportForm):
    def __init__(self, window: Window) -> None:
        note = "Where the car is or will be parked. The order's other places stay as they are."
        super().__init__(window, "A customer announces", note)
        self.add_orders("Order", 1)
        now = float(int(self.desk.state.live.minute(time.time())))
        self.add("visit", "Parked", VisitField(self, Visit("", (now, now + 120), 3)))

    def facts(self, values: dict[str, Any], minute: float) -> Sequence[Event]:
        book = PlaceBook(self.desk.day)
        [visit] = with_place_ids(book, [values["visit"]])
        places = tuple(book.changed.values())
        return [live.Announced(minute, name, visit, places) for name in self.orders(values)]


class VehicleTroubleForm(ReportForm):
    def __init__(self, window: Window, broken: bool) -> None:
        if broken:
            note = "It stands at the end of its leg, and others fetch its parcels from there."
            super().__init__(window, "A vehicle has broken down", note)
        else:
            super().__init__(window, "A vehicle is late", "All that it has still to do moves back.")
        day, plan, chosen = self.desk.day, self.desk.plan, self.desk.selection.carrier
        working = [Carrier("vehicle", *route.key) for route in plan.routes] if plan else []
        others = (
            Carrier("vehicle", van.id, unit) for van in day.vehicles for unit in range(van.count)
        )
        options = [(van, day.carrier_label(van)) for van in dict.fromkeys([*working, *others])]
        self.add("vehicle", "Vehicle", Choice(chosen, options))
        if not broken:
            self.add("minutes", "Late by", Number("min", least=1, most=1440)(15))

    def facts(self, values: dict[str, Any], minute: float) -> Sequence[Event]:
        van = values["vehicle"]
        if "minutes" in values:
            return [live.VehicleLate(minute, van.id, values["minutes"], van.unit)]
        return [live.VehicleBrokeDown(minute, van.id, van.unit)]


class LeavingForm(ReportForm):
    def __init__(self, window: Window) -> None:
        note = "Their open bids lapse, and they get no more work. What they carry, they deliver."
        super().__init__(window, "A driver leaves", note)
        day, chosen = self.desk.day, self.desk.selection
        names = dict.fromkeys([*day.driver, *(bid.driver for bid in day.bids)])
        options = {name: day.carrier_label(Carrier("driver", name)) for name in names}
        options |= {van.id: van.name or van.id for van in day.vehicles}
        selected = (
            day.bid[chosen.bid].driver if chosen.bid else chosen.carrier and chosen.carrier.id
        )
        self.add("driver", "Driver", Choice(selected, list(options.items())))
        self.add("no_show", "", Flag(False, "Did not show up: plan their won bundle anew"))

    def facts(self, values: dict[str, Any], minute: float) -> Sequence[Event]:
        return [live.DriverLeft(minute, values["driver"], values["no_show"])]
