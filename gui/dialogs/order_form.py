"""Adds or changes an order."""

from functools import partial
from typing import Any

from gui.dialogs import fields
from gui.dialogs.fields import Choice, Flag, Number, Ticks
from gui.dialogs.item_form import ItemForm
from gui.dialogs.place_fields import Visits
from gui.window import Window
from model.day import Day, Order
from model.plan import TAXI, Carrier

USUAL_SERVICE_MINUTES = 3
_KINDS = (
    (("dropoff",), "Delivery from a depot"),
    (("pickup",), "Return to a depot"),
    (("pickup", "dropoff"), "Pickup and delivery"),
)


def carrier_names(day: Day) -> dict[str, str]:
    """Every vehicle and driver, by id."""
    return {each.id: each.name or each.id for each in day.vehicles + day.drivers}


class OrderForm(ItemForm):
    def __init__(self, window: Window, order: Order | None = None) -> None:
        last = window.desk.day.orders[-1:]
        order = order or Order("", (1.0,) * (len(last[0].load) if last else 1))
        super().__init__(window, "orders", "order", order)
        ends = tuple(end for end in ("pickup", "dropoff") if getattr(order, end))
        service = last[0].door.service if last else USUAL_SERVICE_MINUTES
        self.edit("name", "Customer", fields.text)
        self.edit("load", "Load", fields.load, "Parcels, weight, volume: as for the vans")
        kind = self.add("kind", "Kind", Choice(ends, _KINDS))
        self.edit("pickup", "Collect from", lambda visits: Visits(self, visits, service))
        self.edit("dropoff", "Deliver to", lambda visits: Visits(self, visits, service))
        kind.follow(self._offer_ends)
        self.begin_more()
        self._add_needs()
        self._add_carriers(order)

    def save(self, values: dict[str, Any]) -> bool:
        del values["kind"]
        return super().save({"pickup": [], "dropoff": []} | values)

    def _offer_ends(self, ends: tuple[str, ...]) -> None:
        for end in ("pickup", "dropoff"):
            self.offer(end, end in ends)

    def _add_needs(self) -> None:
        self.edit("phone", "Phone", fields.text)
        self.edit("notes", "Notes", fields.text)
        due = partial(fields.time, blank="no promise", unit="later is allowed, at a cost")
        self.edit("due", "Promised by", due)
        priority = Number("0 to 100; the highest are served first", most=100, whole=True)
        self.edit("priority", "Priority", priority)
        self.edit("skills", "Needs", partial(fields.words, hint="fridge, two people"))
        self.edit_depots("In stock at", "With none ticked, every depot has it")
        self.edit("revenue", "Outside job pays", fields.money("taken only if it pays", "our own"))
        self.edit(
            "itinerary", "", partial(Flag, caption="The places are where one car parks in turn")
        )
        self.edit("miss_cost", "A missed delivery", fields.money())

    def _add_carriers(self, order: Order) -> None:
        day = self.desk.day
        self.edit(
            "transferable", "", partial(Flag, caption="May change vehicle at a transfer point")
        )
        units = (
            Carrier("vehicle", v.id, n) for v in day.vehicles for n in range(min(v.count, 200))
        )
        pins = [*units, *(Carrier("driver", driver.id) for driver in day.drivers), TAXI, order.pin]
        options = [(pin, day.carrier_label(pin)) for pin in dict.fromkeys(pins) if pin]
        self.edit("pin", "Pinned to", partial(Choice, options=[(None, "Nobody"), *options]))
        if names := carrier_names(day):
            self.edit("forbidden", "Forbidden to", partial(Ticks, options=names))
