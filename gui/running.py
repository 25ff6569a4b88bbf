"""The window's side of a running day: starts it, and keeps its conductor."""

import time
from collections.abc import Callable, Sequence

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from gui.compiler import wait_for_planner
from gui.jobs import Task
from gui.window import Window
from model.errors import WaysideError
from model.events.base import Event
from model.events.live import RulesSet
from model.live_state import Live, Rules
from services.live.conductor import Conductor, end_day, set_speed, thinking_time
from services.live.entering import as_facts
from services.live.live_day import QUIET, ROAD
from services.live.starting import Launch, launch
from services.store.open_day import OpenDay


class Running(QObject):
    changed = Signal()  # the conductor thinks, proposes or has a problem

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._desk = window, window.desk
        self.conductor: Conductor | None = None
        self.budget = thinking_time
        self.starting = False
        self._settled = False  # whether the open day's clock has been looked at
        self._desk.opened.connect(self._take_up)
        self._desk.changed.connect(self._conduct)
        self._desk.leaving.connect(self._put_down)
        window.plan_hooks.append(self._replan)
        window.form_hooks.append(self._record_facts)

    @property
    def live(self) -> Live:
        """The open day's own, whatever is shown."""
        return self._desk.open_day.state.live if self._desk.open_day else Live()

    def start(self, chosen: Launch) -> None:
        open_day = self._desk.open_day

        def work(task: Task) -> None:
            from services.planning.warmup import warm_up

            wait_for_planner(task)
            warm_up()
            if open_day:
                launch(open_day, chosen, task.check)

        def ended() -> None:
            self.starting = False
            self._window.update_actions()

        def started(_: None) -> None:
            self._window.show_panel("live", focus=False)

        self.starting = True
        self._window.update_actions()
        self._window.jobs.start("Starting the day", work, started, ended=ended, key="start")

    def set_speed(self, speed: float) -> None:
        self._write(lambda open_day: set_speed(open_day, speed))

    def end(self) -> None:
        self._write(end_day)

    def use_rules(self, rules: Rules) -> bool:
        if rules == self.live.rules:
            return True
        return self._desk.record(QUIET, RulesSet(rules), source=ROAD)

    def change_rules(self, **changes: object) -> None:
        self.use_rules(replace(self.live.rules, **changes))

    def _write(self, change: Callable[[OpenDay], object]) -> None:
        try:
            if self._desk.open_day and self.live.running:
                change(self._desk.open_day)
        except WaysideError as error:
            self._desk.refused.emit(str(error))

    def _take_up(self) -> None:
        """A real day's clock has run on meanwhile. A simulated one waits where it was left."""
        live = self.live
        if live.running and live.simulated and live.clock.speed:
            self._write(lambda open_day: set_speed(open_day, 0, live.now))
        if live.running:
            self._window.show_panel("live", focus=False)
        self._conduct(opening=True)

    def _conduct(self, opening: bool = False) -> None:
        open_day, jobs = self._desk.open_day, self._window.jobs
        self._settled = self._settled or opening
        if open_day and self._settled and self.live.running and not self.conductor:
            task = Task("", jobs.post)
            self.conductor = Conductor(
                open_day,
                lambda: jobs.post(self.changed.emit),
                lambda: wait_for_planner(task),
                self.budget,
                task.stop,
            )

    def _put_down(self) -> None:
        self._window.jobs.cancel("start")
        self._settled = False
        if self.conductor:
            self.conductor.close()
            self.conductor = None
            if self.live.simulated and self.live.clock.speed:
                self.set_speed(0)

    def _replan(self) -> bool:
        if self.live.ended:
            self._window.say("The day has ended, so its plan stays as it was driven.")
        elif self.conductor:
            self.conductor.replan()
            self._window.show_panel("live", focus=False)
        return self.live.started

    def _record_facts(self, label: str, events: Sequence[Event]) -> bool:
        open_day = self._desk.open_day
        if not (open_day and self.live.started):
            return False
        facts = as_facts(open_day.state, events, self.live.minute(time.time()))
        if facts is not None:
            self._desk.record(label, *facts, source=ROAD)
        return facts is not None
