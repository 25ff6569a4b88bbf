"""Every pin, lock and ban of the day, and the conflicts among them."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QSizePolicy

from gui import theme
from gui.dialogs.desk_dialog import DeskDialog
from gui.tables import Column, Table
from gui.widgets import ICON_SIZE, button, label, row
from gui.window import Window
from model.units import counted
from services.editing import controls
from services.editing.board import Board
from services.editing.conflicts import Conflict, conflicts


class ConflictBar(QFrame):
    """Stands over the map for as long as there are conflicts, before planning and after."""

    changed = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__()
        self.main, self.desk = window, window.desk
        self.conflicts: list[Conflict] = []
        self.text = label(role="warning", wrap=True)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setLayout(row(self.text, button("Review…", self.review, "warning"), margin=6))
        self.desk.measured.connect(self._look)

    def review(self) -> None:
        ControlsDialog(self.main, self).show()

    def _look(self) -> None:
        day, plan, router = self.desk.day, self.desk.plan, self.desk.router
        bound = (
            day.locked
            or day.barred
            or any(order.pin or order.forbidden for order in day.orders)
            or any(bid.status == "accepted" for bid in day.bids)
        )
        self.main.jobs.cancel("conflicts")
        if router and bound and self.desk.editable:
            self.main.jobs.start(
                "", lambda _: conflicts(Board(day, plan, router)), self._show, key="conflicts"
            )
        else:
            self._show([])

    def _show(self, found: list[Conflict]) -> None:
        self.conflicts = found
        if found:
            more = f" And {counted(len(found) - 1, 'more conflict')}." * (len(found) > 1)
            self.text.setText(f"{found[0].message}.{more}")
        self.setVisible(bool(found))
        self.changed.emit()


class ControlsDialog(DeskDialog):
    def __init__(self, window: Window, bar: ConflictBar) -> None:
        super().__init__(window, "Pins, locks and bans", 620, 460)
        self._bar = bar
        self._heading = label(role="heading")
        self.conflicts = QListWidget()
        self.conflicts.setWordWrap(True)
        self.conflicts.setIconSize(ICON_SIZE)
        self.conflicts.setAccessibleName("Conflicts")
        self.conflicts.setMaximumHeight(150)
        self.conflicts.currentRowChanged.connect(self._show_conflict)
        rule = Column(
            "Laid down for the planner", lambda c: c.text, icon=lambda c: theme.icon(c.kind)
        )
        empty = "None yet. Select orders or a route, then choose Pin, Lock or Forbid under Edit."
        self.table = Table([rule], key=lambda control: control.text, empty=empty)
        self.table.setAccessibleName("Pins, locks and bans")
        self.table.picked.connect(self._show_chosen)
        self.lift = button("&Lift the selected", self._lift, "remove")
        self.lay_out(self._heading, self.conflicts, self.table, buttons=(self.lift,), leave="Close")
        self.desk.changed.connect(self._fill)
        bar.changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        found = self._bar.conflicts
        self._heading.setText(counted(len(found), "conflict") if found else "No conflicts")
        self.conflicts.clear()
        for conflict in found:
            sign = theme.icon("warning", theme.colours().bad)
            QListWidgetItem(sign, conflict.message, self.conflicts)
        self.conflicts.setVisible(bool(found))
        self.table.set_rows(controls.standing(self.desk.day))
        self.lift.setEnabled(self.desk.editable and bool(self.table.selected_rows()))

    def _show_conflict(self, number: int) -> None:
        if 0 <= number < len(self._bar.conflicts) and self.conflicts.hasFocus():
            self.desk.select(self._bar.conflicts[number].orders)

    def _show_chosen(self, keys: list[str]) -> None:
        self.desk.select(name for control in self.table.selected_rows() for name in control.orders)
        self.lift.setEnabled(self.desk.editable and bool(keys))

    def _lift(self) -> None:
        edit = controls.lift(self.desk.day, self.table.selected_rows())
        self.desk.record(edit.label, *edit.events)
