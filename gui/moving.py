"""Carries out moves for the mouse and the keyboard alike, working them out in the background."""

import time
from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QMessageBox

from gui import formats
from gui.widgets import tell
from gui.window import Window
from model.plan import Carrier
from model.state import State
from services.editing.controls import Edit
from services.editing.editor import Editor, editor_for
from services.editing.mends import Change
from services.editing.moves import Move, Target

ATTEMPTS = 3  # a live day may be re-planned while a move is worked out
MOST_LINES = 5


def consequences(move: Move) -> list[str]:
    """Each broken rule with its size, then what else changes."""
    lines = [f"⚠ {violation.message}" for violation in move.broken]
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = [f"⚠ and {len(lines) - MOST_LINES + 1} more broken rules"]
    return [*lines, *move.notes]


class Mover:
    def __init__(self, window: Window) -> None:
        self.window, self.desk = window, window.desk

    @property
    def ready(self) -> bool:
        return self.desk.editable and self.desk.router is not None

    def editor(self) -> Editor:
        state = self.desk.state
        assert self.desk.router
        return editor_for(state, self.desk.router, state.live.minute(time.time()))

    def selected(self) -> list[str]:
        """The selected orders, in the order that they are served."""
        served = self.desk.assignments

        def turn(name: str) -> tuple[float, str]:
            return (name in served and served[name].start) or 0.0, name

        return sorted(self.desk.selection.orders, key=turn)

    def move(
        self,
        names: Sequence[str],
        target: Target,
        pin: bool = False,
        changes: Sequence[Change] = (),
        attempts: int = ATTEMPTS,
    ) -> None:
        if not self.ready:
            self.window.say("Distances are still being measured. Try again in a moment.")
            return
        editor = self.editor()

        def apply(move: Move, edit: Edit) -> None:
            repeatable = target.gap is None or self.desk.plan is editor.state.plan
            if self._outdated(editor.state) and attempts > 1 and repeatable:
                self.move(names, target, pin, changes, attempts - 1)
            elif self._record(editor.state, edit):
                change = f"{edit.label}: {formats.money(move.cost_change, signed=True)}"
                self.window.say(". ".join([change, *consequences(move)]))
            elif self._outdated(editor.state):
                self.window.complain("The plan changed just then, so nothing was moved. Try again.")

        def done(result: tuple[Move, Edit]) -> None:
            self._once_agreed(result[0], lambda: apply(*result))

        self.window.jobs.start("Moving", lambda _: editor.moved(names, target, pin, changes), done)

    def _record(self, basis: State, edit: Edit) -> bool:
        if self.desk.open_day is None:
            return False
        with self.desk.open_day.locked():
            return not self._outdated(basis) and self.desk.record(edit.label, *edit.events)

    def _once_agreed(self, move: Move, then: Callable[[], None]) -> None:
        """An accepted bid is a promise to someone, so a slip of the mouse must not break it."""
        if not move.reopened:
            then()
            return
        drivers = (Carrier("driver", bid.driver) for bid in move.reopened)
        whom = ", ".join(map(self.desk.day.carrier_label, drivers))
        box = tell(self.window, f"This takes back the bid that you accepted from {whom}.")
        box.setInformativeText(
            "You will need to tell them. The bid becomes open again, and may win in a later plan "
            "unless you reject it or pin the orders."
        )
        box.setStandardButtons(QMessageBox.StandardButton.Cancel)
        agree = box.addButton("Take it back", QMessageBox.ButtonRole.DestructiveRole)
        box.setDefaultButton(QMessageBox.StandardButton.Cancel)
        box.setEscapeButton(QMessageBox.StandardButton.Cancel)
        agree.clicked.connect(lambda: then())

    def _outdated(self, basis: State) -> bool:
        now = self.desk.open_day.state if self.desk.open_day else basis
        return (
            now.day is not basis.day
            or now.plan is not basis.plan
            or now.live.started != basis.live.started
        )
