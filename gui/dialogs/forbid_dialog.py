"""Forbidding a driver or a vehicle some orders, or the whole day."""

from PySide6.QtWidgets import QRadioButton

from gui.dialogs.desk_dialog import DeskDialog
from gui.tables import Column, Table, natural
from gui.widgets import button, label, search_box
from gui.window import Window
from services.editing import controls


class ForbidDialog(DeskDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window, "Forbid a driver or vehicle", 440, 480)
        day, chosen = self.desk.day, self.desk.selection
        self._names = sorted(chosen.orders)

        def name(worker: str) -> str:
            return controls.worker_label(day, worker)

        columns = [
            Column("Name", name, 250, lambda worker: natural(name(worker))),
            Column("Kind", lambda worker: "Vehicle" if worker in day.vehicle else "Bidding driver"),
        ]
        self.table = Table(columns, key=str, empty="The day has no vehicles or drivers.")
        self.table.setAccessibleName("Drivers and vehicles")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        bidders = (bid.driver for bid in day.bids)
        self.table.set_rows([*dict.fromkeys((*day.vehicle, *day.driver, *bidders))])
        self.table.select_keys([self._suspect()])
        self.table.opened.connect(self._forbid)
        orders = controls.named(self._names).replace("&", "&&") if self._names else "some orders"
        self.these, self.all_day = (
            QRadioButton(f"To &take {orders}"),
            QRadioButton("&All work today"),
        )
        self.these.setEnabled(bool(self._names))
        some = self._names and not (chosen.carrier or chosen.bid)
        (self.these if some else self.all_day).setChecked(True)
        self.go = button("&Forbid", self._forbid, primary=True)
        self.go.setDefault(True)
        search = search_box("Search", self.table.search)
        hint = label("It takes effect when you next plan.", "muted")
        self.lay_out(search, self.table, self.these, self.all_day, hint, buttons=(self.go,))
        self.table.setFocus()

    def _suspect(self) -> str:
        """Whoever is selected, or carries the selected orders."""
        desk, chosen = self.desk, self.desk.selection
        if chosen.bid:
            return desk.day.bid[chosen.bid].driver
        held = (desk.assignments[name].carrier for name in self._names if name in desk.assignments)
        carrier = chosen.carrier or next(held, None)
        return carrier.id if carrier and carrier.id else next(iter(self.table.rows), "")

    def _forbid(self, *_: object) -> None:
        day = self.desk.day
        for worker in self.table.selected_keys():
            names = [name for name in self._names if name in day.order]
            some = self.these.isChecked()
            edit = controls.forbid(day, names, worker) if some else controls.bar(day, worker)
            if self.desk.record(edit.label, *edit.events):
                self.main.say(f"{edit.label}. Plan again to put it into effect.")
                self.accept()
