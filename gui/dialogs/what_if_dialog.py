"""Compares the open day under other bundles, drivers and fleets."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QProgressBar, QTabBar

from gui import formats, settings
from gui.compiler import wait_for_planner
from gui.dialogs.what_if_charts import Charts
from gui.jobs import Task
from gui.tables import Column, Table
from gui.widgets import button, column, label, row
from gui.window import Window
from model.day import Day
from model.errors import WaysideError
from services.auction.what_if import STUDIES, Outcome, WhatIf
from services.planning.job import Settings
from services.travel.choose import router_for

ABOUT = {
    "strategies": "The same simulated drivers bid on each strategy's bundles.",
    "drivers": "Flexible drivers accept longer detours; willing drivers ask less.",
    "fleet": "The day's bids, or simulated ones if it has none, with fewer or more vans.",
}


def _figure(title: str, value: Callable[[Outcome], float], text: Callable[..., str]) -> Column:
    return Column(title, lambda outcome: text(value(outcome)), 92, value, right=True)


COLUMNS = (
    Column("Case", lambda outcome: outcome.title, 270),
    _figure("Cost", lambda outcome: outcome.costs.total, formats.money),
    _figure("By crowd", lambda outcome: outcome.crowd_share, "{:.0%}".format),
    _figure("Vans out", lambda outcome: outcome.vans, str),
    _figure("Drivers paid", lambda outcome: outcome.drivers, str),
    _figure("Bids", lambda outcome: outcome.bids, "{:,}".format),
    _figure("Unserved", lambda outcome: outcome.unserved, str),
)


class WhatIfDialog(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.main, self.desk = window, window.desk
        self.outcomes: list[Outcome] = []
        self._cases: list[tuple[str, str]] = []
        self._task: Task | None = None
        self._compared: Day | None = None
        self._problem = ""
        self.setWindowTitle("What if")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(920, 680)
        self._build()
        self.tabs.currentChanged.connect(self._show)
        self.desk.changed.connect(self._show)
        self.desk.leaving.connect(self.reject)
        self._show()

    def _build(self) -> None:
        self.tabs = QTabBar(expanding=False, drawBase=False)
        for title in STUDIES.values():
            self.tabs.addTab(title)
        self.about, self.status = label(role="muted"), label(wrap=True)
        self.charts = Charts()
        empty = "Compare plans the day once for each case. Your day is not changed."
        self.table = Table(COLUMNS, key=lambda outcome: outcome.title, empty=empty)
        self.table.setAccessibleName("Outcomes")
        self.seconds = QDoubleSpinBox(minimum=0.1, maximum=120, decimals=1, suffix=" s")
        self.seconds.setValue(settings.recall("what_if/seconds", 1.0))
        caption = label("&Time per case")
        caption.setBuddy(self.seconds)
        self.progress = QProgressBar(textVisible=False)
        self.run = button("Compare", self._run_or_stop, "chart", primary=True)
        self.run.setDefault(True)
        controls = row(caption, self.seconds, self.status, self.run, button("Close", self.reject))
        controls.setStretchFactor(self.status, 1)
        parts = self.tabs, self.about, self.charts, self.table, self.progress, controls
        layout = column(*parts, margin=14, spacing=8)
        layout.setStretchFactor(self.charts, 3)
        layout.setStretchFactor(self.table, 2)
        self.setLayout(layout)

    def _study(self) -> str:
        return list(STUDIES)[self.tabs.currentIndex()]

    def _run_or_stop(self) -> None:
        if self._task:
            self._task.stop.set()
        else:
            settings.remember("what_if/seconds", self.seconds.value())
            self.compare(Settings(self.seconds.value()))

    def compare(self, budget: Settings) -> None:
        """Runs every case in the background, beginning with the study in view."""
        day, known, first = self.desk.day, self.desk.router, self._study()

        def work(task: Task) -> None:
            wait_for_planner(task)
            what_if = WhatIf(day, known or router_for(day), budget, task.stop)
            cases = sorted(what_if.cases(), key=lambda case: case.study != first)
            self._cases = [(case.study, case.title) for case in cases]
            for number, case in enumerate(cases):
                task.report(number / len(cases), case.title)
                task.post(partial(self._add, task, what_if.run(case)))

        self.outcomes, self._cases, self._compared, self._problem = [], [], day, ""
        self._task = self.main.jobs.start("Comparing", work, failed=self._fail, ended=self._end)
        self._show()

    def _add(self, task: Task, outcome: Outcome) -> None:
        if not task.cancelled:
            self.outcomes.append(outcome)
            self._show()

    def _end(self) -> None:
        task, self._task = self._task, None
        if task and not task.cancelled:
            self._show()

    def _fail(self, error: WaysideError) -> None:
        self._problem = str(error)
        self._show()

    def _status(self) -> str:
        done = f"{len(self.outcomes)} of {len(self._cases)} cases planned"
        if self._task:
            return f"{done}…" if self._cases else "Starting…"
        if self._compared and self._compared is not self.desk.day:
            return "The day has changed since this comparison."
        return self._problem or (f"{done}." if self._cases else "")

    def _show(self) -> None:
        study = self._study()
        outcomes = [outcome for outcome in self.outcomes if outcome.study == study]
        self.about.setText(ABOUT[study])
        self.charts.draw([title for name, title in self._cases if name == study], outcomes)
        self.table.set_rows(outcomes)
        self.status.setText(self._status())
        self.run.setText("Stop" if self._task else "Compare")
        self.seconds.setEnabled(not self._task)
        self.progress.setVisible(bool(self._task))
        self.progress.setRange(0, len(self._cases))
        self.progress.setValue(len(self.outcomes))

    def done(self, result: int) -> None:
        if self._task:
            self._task.cancel()
        super().done(result)
