"""The History panel: the dispatcher's own steps, to jump back and forth among."""

import time
from dataclasses import dataclass

from PySide6.QtGui import QIcon

from gui import formats, theme
from gui.panels.base import Panel
from gui.tables import Column, Table
from gui.widgets import button, column, label, row
from gui.window import Window
from services.editing.history import go_to
from services.store.step import Step

START = 0  # stands for the day before any step of the dispatcher's


@dataclass(frozen=True)
class Entry:
    id: int
    label: str
    when: str
    undone: bool
    current: bool


def _icon(entry: Entry) -> QIcon:
    if entry.current:
        return theme.icon("right", theme.colours().accent)
    return theme.icon("redo" if entry.undone else "accept", theme.colours().muted)


def _colour(entry: Entry) -> str | None:
    return theme.colours().muted if entry.undone else None


class HistoryPanel(Panel):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._steps: dict[int, Step] = {}
        self._read_until = 0
        columns = [
            Column("Time", lambda e: e.when, 92, lambda e: e.id, icon=_icon, colour=_colour),
            Column("Step", lambda e: e.label + " (undone)" * e.undone, colour=_colour),
        ]
        self.table = Table(columns)
        self.table.setAccessibleName("History")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.opened.connect(lambda _: self._jump())
        self.go = button("Go to this step", self._jump, "history")
        hint = label("Deliveries and phone bids are facts, and stay.", "muted", wrap=True)
        self.setLayout(column(self.table, row(hint, self.go, margin=8), spacing=0))
        self.setFocusProxy(self.table)
        self.desk.leaving.connect(self._forget)

    def _forget(self) -> None:
        self.main.jobs.cancel("history")
        self._steps, self._read_until = {}, 0

    def refresh(self) -> None:
        day = self.desk.open_day
        if day is None:
            return
        with day.locked():
            self._steps.update((s.number, s) for s in day.history(self._read_until) if s.undoable)
            self._read_until, (done, undone) = day.last_number, day.undo_numbers()
        current = done[-1] if done else START
        entries = [self._entry(number, True, False) for number in undone]
        entries += [self._entry(number, False, number == current) for number in reversed(done)]
        entries.append(Entry(START, "Before these steps", "", False, current == START))
        if entries != self.table.rows:
            self.table.set_rows(entries)
            self.table.select_keys([current])
        self.go.setEnabled(self.desk.editable)

    def _entry(self, number: int, undone: bool, current: bool) -> Entry:
        step = self._steps[number]
        wall = time.localtime(step.at)
        return Entry(
            number, step.label, formats.clock(60 * wall.tm_hour + wall.tm_min), undone, current
        )

    def _jump(self) -> None:
        day = self.desk.open_day
        if day and self.desk.editable and (chosen := self.table.selected_keys()):
            self.main.jobs.start(
                "Going through the history",
                lambda task: go_to(day, chosen[0], task.stop),
                key="history",
            )
