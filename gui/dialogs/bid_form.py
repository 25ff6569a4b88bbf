"""Records a bid that came by phone or across the counter."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCompleter

from gui.dialogs import fields
from gui.dialogs.form import Form
from gui.window import Window
from model.errors import BadInput
from model.units import counted
from services.auction.bids import enter_bid
from services.auction.bundles import open_bundles


class BidForm(Form):
    def __init__(self, window: Window) -> None:
        note = "A driver's new price for a bundle takes the place of their earlier one."
        super().__init__(window, "Enter a bid", note, "Enter")
        day, chosen = self.desk.day, self.desk.selection
        options = [(b.orders, f"{b.id}: {_listed(b.orders)}") for b in open_bundles(day)]
        first = next((group for group, _ in options if set(group) == chosen.orders), None)
        if chosen.orders and not first:
            first = tuple(order.id for order in day.orders if order.id in chosen.orders)
            options.insert(0, (first, f"The selected {_listed(first)}"))
        driver = fields.text("", "A known driver, or a new name", required=True)
        names = QCompleter([d.name or d.id for d in day.drivers if not d.simulated], driver)
        names.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        driver.edit.setCompleter(names)
        self.add("driver", "Driver", driver)
        self.add("price", "Price", fields.money("for the whole bundle")(None))
        self.add("orders", "Bundle", fields.Choice(first, options or [((), "None is open")]))

    def save(self, values: dict[str, Any]) -> bool:
        if not values["orders"]:
            raise BadInput("Offer bundles first, or select the orders that the bid is for.")
        events = enter_bid(self.desk.day, **values)
        return self.main.submit(f"Enter a bid from {values['driver']}", events)


def _listed(orders: tuple[str, ...]) -> str:
    more = "…" if len(orders) > 4 else ""
    return f"{counted(len(orders), 'order')} ({', '.join(orders[:4])}{more})"
