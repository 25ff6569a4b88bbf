"""What every panel shares: the open day, what is worked out from it, and the selection."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal

from gui.jobs import Jobs
from model.assignment import Assignment, assignments
from model.checker import check
from model.day import Day
from model.errors import WaysideError
from model.events.base import Event
from model.plan import Carrier, Plan
from model.state import State
from model.verdict import Verdict
from services.dispatching.freshness import changes_since_plan
from services.store.open_day import OpenDay
from services.travel.choose import router_for
from services.travel.router import Router

INSTANT_ORDERS = 300  # up to here, a plan is checked sooner than a job could be started
REDRAW_PAUSE_MILLISECONDS = 200  # between redraws for steps from other threads


@dataclass(frozen=True)
class Selection:
    orders: frozenset[str] = frozenset()
    carrier: Carrier | None = None
    bid: str | None = None
    bundle: str | None = None
    site: tuple[str, str] | None = None  # 'depots' or 'transfer_points', and an id


def _carrying(state: State) -> object:
    """All that decides who carries what."""
    day, plan = state.day, state.plan
    won = (day.bid.get(name) for name in (plan.accepted_bids if plan else ()))
    return plan, day.orders, [bid and (bid.driver, bid.orders) for bid in won]


class Desk(QObject):
    changed = Signal()  # the shown state, or the settings: draw again
    measured = Signal()  # `router` and `verdict` have caught up with the shown state
    selection_changed = Signal()
    leaving = Signal()  # the open day is about to close
    opened = Signal()  # another day has opened; `changed` has just fired
    refused = Signal(str)  # something could not be done, and why

    def __init__(self, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = jobs
        self.open_day: OpenDay | None = None
        self.state = State()  # as shown; `open_day.state` is the one to record against
        self.selection = Selection()
        self.assignments: dict[str, Assignment] = {}
        self.router: Router | None = None  # None while it is being built
        self.verdict: Verdict | None = None  # None without a plan, or while it is being checked
        self.plan_outdated_by: list[str] = []  # the parts of the day that have changed since
        self.travel_problem = ""  # why there is no router
        # Order ids with a status that says more than the plan does, such as 'Delivered'.
        self.order_statuses: Callable[[], Mapping[str, str]] = dict
        self._shown_instead: State | None = None
        self._unsubscribe: Callable[[], None] = lambda: None
        self._refresh_due = False
        self._pause = QTimer(self, singleShot=True, interval=REDRAW_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._catch_up_after_pause)

    @property
    def day(self) -> Day:
        return self.state.day

    @property
    def plan(self) -> Plan | None:
        return self.state.plan

    @property
    def editable(self) -> bool:
        return self.open_day is not None and self._shown_instead is None

    def take(self, open_day: OpenDay | None) -> None:
        """Closes the open day, and works on this one."""
        if self.open_day:
            self.leaving.emit()
            self._unsubscribe()
            self.open_day.close()
        self.open_day, self._shown_instead = open_day, None
        if open_day:
            self._unsubscribe = open_day.subscribe(lambda step: self._refresh_soon())
            self.select()
            self.refresh()
            self.opened.emit()

    def record(self, label: str, *events: Event, source: str = "desk") -> bool:
        """Saves one step, undoable if its source is the desk. If it cannot, tells the user why."""
        return self._write(lambda day: day.record(label, *events, source=source))

    def undo(self) -> bool:
        return self._write(OpenDay.undo)

    def redo(self) -> bool:
        return self._write(OpenDay.redo)

    def show_state(self, state: State | None) -> None:
        """Shows another state, read-only. None returns to the open day."""
        self._shown_instead = state
        self.refresh()

    def select(
        self,
        orders: Iterable[str] = (),
        carrier: Carrier | None = None,
        bid: str | None = None,
        bundle: str | None = None,
        site: tuple[str, str] | None = None,
    ) -> None:
        known = frozenset(filter(self.day.order.__contains__, orders))
        selection = Selection(known, carrier, bid, bundle, site)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def select_carrier(self, carrier: Carrier) -> None:
        """The carrier, with all that it carries."""
        legs = self.assignments.items()
        self.select((name for name, a in legs if carrier in (a.carrier, a.first_leg)), carrier)

    def refresh(self) -> None:
        """Catches up with the open day, and has everything drawn again."""
        before = self.state
        self.state = self._shown_instead or (self.open_day.state if self.open_day else before)
        day, old = self.day, before.day
        if not (day.places is old.places and day.travel is old.travel):
            self.router = None
        stale = day is not old or self.plan is not before.plan
        if stale:
            if _carrying(before) != _carrying(self.state):
                self.assignments = assignments(day, self.plan) if self.plan else {}
            self._drop_lost_selection()
        if self.state is not before:
            self.plan_outdated_by = changes_since_plan(self.state)
        caught_up = self._measure() if stale else False
        self.changed.emit()
        if caught_up:
            self.measured.emit()

    def measure_again(self) -> None:
        """After `travel_problem`: the server or the map may be back."""
        if self._measure():
            self.measured.emit()

    def _write(self, change: Callable[[OpenDay], object]) -> bool:
        if not (self.open_day and self.editable):
            self.refused.emit("This view is read-only. Return to the day itself to change it.")
            return False
        try:
            change(self.open_day)
        except WaysideError as error:
            self.refused.emit(str(error))
            return False
        self.catch_up()
        return True

    def _refresh_soon(self) -> None:
        """Called on any thread. A burst of steps is drawn once."""
        if not self._refresh_due:
            self._refresh_due = True
            self.jobs.post(self._catch_up_after_pause)

    def _catch_up_after_pause(self) -> None:
        if self._refresh_due and not self._pause.isActive():
            self._refresh_due = False
            self.catch_up()
            self._pause.start()

    def catch_up(self) -> None:
        """Shows at once what other threads have recorded."""
        if self.open_day and self.editable and self.open_day.state is not self.state:
            self.refresh()

    def _drop_lost_selection(self) -> None:
        was, day = self.selection, self.day
        orders = frozenset(name for name in was.orders if name in day.order)
        bid = was.bid if was.bid and was.bid in day.bid else None
        bundle = was.bundle if any(item.id == was.bundle for item in day.bundles) else None
        self.selection = Selection(orders, was.carrier, bid, bundle, was.site)

    def _measure(self) -> bool:
        """Brings router and verdict up to date: at once if that is quick, else in a job."""
        day, plan, known = self.day, self.plan, self.router
        self.verdict, self.travel_problem = None, ""

        def work() -> tuple[Router, Verdict | None]:
            router = known or router_for(day)
            return router, check(day, plan, router) if plan else None

        def done(result: tuple[Router, Verdict | None]) -> None:
            self.router, self.verdict = result
            self.measured.emit()

        def failed(error: WaysideError) -> None:
            self.travel_problem = str(error)
            self.measured.emit()

        self.jobs.cancel("measure")
        if len(day.orders) <= INSTANT_ORDERS and day.travel.kind in ("plane", "earth"):
            self.router, self.verdict = work()
            return True
        title = "" if known else "Measuring distances"
        self.jobs.start(title, lambda task: work(), done, failed=failed, key="measure")
        return False
