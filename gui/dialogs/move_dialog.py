"""Moving and pinning orders from the keyboard: every carrier, with what it would cost."""

import math
from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QComboBox

from gui import carriers, formats, theme
from gui.dialogs.desk_dialog import DeskDialog
from gui.jobs import Task
from gui.moving import Mover, consequences
from gui.tables import Column, Table
from gui.widgets import button, label, row
from model.errors import WaysideError
from model.plan import Carrier
from services.editing import controls
from services.editing.moves import Move, Target


class MoveDialog(DeskDialog):
    def __init__(self, mover: Mover) -> None:
        self._names = mover.selected()
        super().__init__(mover.window, f"Move {controls.named(self._names)}", 680, 480)
        self._mover, self._editor = mover, mover.editor()
        self._answers: dict[Target, Move | WaysideError] = {}
        self.table = Table(self._columns(), key=lambda target: target, empty="Looking…")
        self.table.setAccessibleName("Carriers")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.place = QComboBox()
        self.place.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        caption = label("&Place in the route")
        caption.setBuddy(self.place)
        self.outcome = label(wrap=True)
        self.go = button("&Move", self._move, primary=True)
        self.go.setDefault(True)
        self.pin = button("P&in to this carrier", self._pin, "pin")
        places = row(caption, self.place)
        places.setStretch(1, 1)
        self.lay_out(self.table, places, self.outcome, buttons=(self.pin, self.go))
        self.table.picked.connect(self._list_places)
        self.table.opened.connect(self._move)
        self.place.currentIndexChanged.connect(self._ask_about_place)
        self._list_places()
        self.main.jobs.start("", self._ask_about_all, failed=self._fail, key=self.job_key)

    def _columns(self) -> list[Column]:
        day = self.desk.day

        def name(target: Target) -> str:
            return day.carrier_label(target.carrier) if target.carrier else "Off the plan"

        def icon(target: Target) -> QIcon:
            who = target.carrier
            return carriers.mark_icon(
                carriers.carrier_mark(day, who) if who else carriers.unserved_mark()
            )

        def change(target: Target) -> float:
            answer = self._answers.get(target)
            return answer.cost_change if isinstance(answer, Move) else math.inf

        def cost(target: Target) -> str:
            return formats.money(change(target), signed=True) if target in self._answers else "…"

        def alarm(target: Target) -> str | None:
            return theme.colours().bad if math.isinf(change(target)) else None

        return [
            Column("Carrier", name, 170, icon=icon),
            Column("Cost change", cost, 110, change),
            Column("Remarks", lambda target: "; ".join(self._remarks(target)), colour=alarm),
        ]

    def _remarks(self, target: Target) -> list[str]:
        answer = self._answers.get(target)
        return consequences(answer) if isinstance(answer, Move) else [str(answer or "")]

    def _ask_about_all(self, task: Task) -> None:
        def post(function: partial[None]) -> None:
            task.post(lambda: None if task.cancelled else function())

        targets = [Target(carrier) for carrier in self._editor.carriers_for(self._names)]
        post(partial(self._list, targets))
        for target in targets:
            task.check()
            post(partial(self._note, target, self._answer(target)))

    def _answer(self, target: Target) -> Move | WaysideError:
        try:
            return self._editor.move(self._names, target)
        except WaysideError as error:
            return error

    def _fail(self, error: WaysideError) -> None:
        self.table.empty = str(error)
        self.table.viewport().update()

    def _list(self, targets: list[Target]) -> None:
        held = self.desk.assignments.get(self._names[0])
        own = Target(held.carrier) if held else None
        self.table.set_rows(targets)
        self.table.select_keys([own] if own in targets else targets[:1])
        self._list_places()

    def _note(self, target: Target, answer: Move | WaysideError) -> None:
        self._answers[target] = answer
        self.table.viewport().update()
        self._show_outcome()

    def _carrier(self) -> Carrier | None:
        return next((target.carrier for target in self.table.selected_rows()), None)

    def _target(self) -> Target:
        return Target(self._carrier(), self.place.currentData())

    def _list_places(self, *_: object) -> None:
        carrier, plan = self._carrier(), self._editor.state.plan
        routes = (r for r in (plan.routes if plan else ()) if Carrier("vehicle", *r.key) == carrier)
        stops = next((route.stops for route in routes), ())
        self.place.clear()
        self.place.addItem("The best legal place", None)
        for gap, stop in enumerate(stops, 1):
            if set(stop.orders) - set(self._names):
                what = f"{stop.action} of {controls.named(stop.orders)}"
                self.place.addItem(f"After {formats.clock(stop.start)}, the {what}", gap)
        if stops:
            self.place.insertItem(1, "Before the first stop", 0)
        self.place.setEnabled(bool(stops))
        self._show_outcome()

    def _ask_about_place(self) -> None:
        target = self._target()
        if target.gap is not None and target not in self._answers:
            work, note = lambda _: self._answer(target), partial(self._note, target)
            self.main.jobs.start("", work, note, key=f"{self.job_key} place")
        self._show_outcome()

    def _show_outcome(self) -> None:
        target = self._target()
        answer, lines = self._answers.get(target), self._remarks(target)
        if isinstance(answer, Move):
            lines.insert(0, f"{answer.label}: {formats.money(answer.cost_change, signed=True)}")
        self.outcome.setText("\n".join(lines))
        self.go.setEnabled(bool(self.table.rows) and not isinstance(answer, WaysideError))
        self.pin.setEnabled(target.carrier is not None)

    def _move(self, *_: object) -> None:
        if self.go.isEnabled():
            self._mover.move(self._names, self._target())
            self.accept()

    def _pin(self) -> None:
        """Moves the orders too if they can go there now; if not, the next plan makes room."""
        target, day = self._target(), self.desk.day
        if self.desk.plan and not isinstance(self._answers.get(target), WaysideError):
            self._mover.move(self._names, target, pin=True)
        elif target.carrier:
            edit = controls.pin(day, {n: target.carrier for n in self._names if n in day.order})
            self.desk.record(edit.label, *edit.events)
        self.accept()

    def done(self, result: int) -> None:
        self.main.jobs.cancel(f"{self.job_key} place")
        super().done(result)
