"""Runs the planner for the window, and keeps the curve of its costs."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from gui import formats, settings
from gui.compiler import wait_for_planner
from gui.jobs import Task
from gui.window import Window
from model.plan import Plan
from model.units import counted
from services.dispatching.proposal import Watch, plan_day, unserved_count
from services.planning.job import Progress, Settings
from services.planning.methods.registry import METHODS

_REMEMBERED = ("seconds", "method", "robust")


class Planner(QObject):
    progressed = Signal()  # also when a run begins and ends

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._desk = window, window.desk
        saved: dict[str, Any] = {
            key: settings.recall(f"planner/{key}", getattr(Settings(), key)) for key in _REMEMBERED
        }
        self.settings = Settings(**saved) if saved["method"] in METHODS else Settings()
        self.task: Task | None = None
        self.curves: dict[bool, list[Progress]] = {True: [], False: []}  # True: the vans alone
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(self.progressed)
        self._desk.leaving.connect(self._abandon)

    def choose(self, **chosen: Any) -> None:
        self.settings = replace(self.settings, **chosen)
        for key in _REMEMBERED:
            settings.remember(f"planner/{key}", getattr(self.settings, key))

    def start(self) -> None:
        open_day, chosen = self._desk.open_day, self.settings
        if self.task or not open_day or any(hook() for hook in self._window.plan_hooks):
            return
        self.curves = {True: [], False: []}
        curves = self.curves

        def work(task: Task) -> Plan:
            def report(progress: Progress, alone: bool) -> None:
                curve = curves[alone]
                if curve and progress.seconds < curve[-1].seconds:  # catching up with a change
                    curve.clear()
                curve.append(progress)
                task.report(progress.fraction, "vans alone, to compare" if alone else "")

            wait_for_planner(task)
            task.report(None, "reading the day")
            return plan_day(open_day, chosen, Watch(report, task.stop, lambda: task.cancelled))

        self.task = self._desk.jobs.start("Planning", work, self._announce, ended=self._ended)
        self._ticker.start()
        self._window.show_panel("summary", focus=False)
        self._changed()

    def stop(self) -> None:
        if self.task:
            self.task.stop.set()

    def _abandon(self) -> None:
        self.curves = {True: [], False: []}
        if self.task:
            self.task.cancel()

    def _ended(self) -> None:
        self.task = None
        self._ticker.stop()
        self._desk.catch_up()
        self._changed()

    def _changed(self) -> None:
        self._window.update_actions()
        self.progressed.emit()

    def _announce(self, plan: Plan) -> None:
        left = unserved_count(self._desk.day, plan)
        outcome = f"{counted(left, 'order')} cannot be served" if left else "every order is served"
        self._window.say(f"Planned for {formats.money(plan.cost)}: {outcome}.")
