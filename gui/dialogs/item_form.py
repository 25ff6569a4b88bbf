"""The base of the forms that add or change one thing in the day, and the simplest of them."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from gui.dialogs import fields
from gui.dialogs.fields import Field, Number, Span, Ticks
from gui.dialogs.form import Form
from gui.dialogs.place_fields import place_field, with_place_ids
from gui.window import Window
from model.day import Driver, Site
from model.errors import BadInput
from services.dispatching.entries import Item, PlaceBook, entered, next_id


class ItemForm(Form):
    def __init__(self, window: Window, key: str, noun: str, item: Item, note: str = "") -> None:
        """`key` names the day's list. An item without an id is a new one."""
        self.new, self._key, self._noun = not item.id, key, noun
        title = f"New {noun}" if self.new else f"{noun.capitalize()} {item.id}"
        super().__init__(window, title, note, "Add" if self.new else "Save")
        self.item = item
        if self.new:
            suggested = next_id(self.desk.day, key, noun.split()[-1].capitalize())
            caption = "Order number" if key == "orders" else "Name"
            self.add("id", caption, fields.text(suggested, required=True))

    def edit(self, key: str, title: str, editor: Callable[[Any], Field], tip: str = "") -> None:
        """Adds the editor of one of the item's own fields."""
        self.add(key, title, editor(getattr(self.item, key)), tip)

    def edit_depots(self, title: str, tip: str) -> None:
        if len(depots := self.desk.day.depots) > 1 or getattr(self.item, "depots", None):
            names = {depot.id: depot.id for depot in depots}
            self.edit("depots", title, lambda value: Ticks(value, names, None), tip)

    def save(self, values: dict[str, Any]) -> bool:
        day = self.desk.day
        book = PlaceBook(day, self.item)
        values = {key: with_place_ids(book, value) for key, value in values.items()}
        base = self.item
        if not self.new:  # whatever else has changed in it while the form was open stays
            values = {key: new for key, new in values.items() if new != getattr(base, key)}
            present = [now for now in getattr(day, self._key) if now.id == base.id]
            if not present:
                raise BadInput(f"This {self._noun} has been removed from the day meanwhile.")
            base = present[0]
            if not (values or book.changed):
                return True
        item = replace(base, **values)
        step = f"{'Add' if self.new else 'Change'} {self._noun} {item.id}"
        return self.main.submit(step, entered(book, self._key, item, self.new))


class SiteForm(ItemForm):
    def __init__(self, window: Window, key: str, site: Site | None = None) -> None:
        noun, note = {
            "depots": ("depot", "Where orders are loaded and returns are handed in."),
            "transfer_points": ("transfer point", "Where a parcel may change vehicle."),
        }[key]
        super().__init__(window, key, noun, site or Site("", ""), note)
        self.edit("place", "Place", lambda name: place_field(self, name))


class DriverForm(ItemForm):
    def __init__(self, window: Window, driver: Driver | None = None) -> None:
        note = "Someone who names a price for a bundle, and finds their own way."
        super().__init__(window, "drivers", "bidding driver", driver or Driver(""), note)
        if not self.new:
            self.edit("name", "Name", lambda name: fields.text(name, self.item.id))
        self.edit("phone", "Phone", fields.text)
        self.edit("capacity", "Capacity", lambda value: fields.load(value, "no limit"))
        self.edit("available", "Available", Span)
        self.edit("skills", "Skills", lambda value: fields.words(value, "fridge, two people"))
        self.begin_more()
        caption = "Simulated: Wayside makes up this driver's bids"
        self.edit("simulated", "", lambda value: fields.Flag(value, caption))
        tip = "Only a simulated driver needs one"
        self.edit("home", "Home", lambda name: place_field(self, name, optional=True), tip)
        self.edit("max_detour", "Largest detour", fields.distance(), tip)
        self.edit("willingness", "Price level", Number("1 is usual; more is dearer", least=0.01))
