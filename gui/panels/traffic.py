"""The plan under random delays: the spread of its cost, and who may be missed."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QComboBox, QHeaderView, QTabWidget

from gui import formats
from gui.compiler import wait_for_planner
from gui.jobs import Task
from gui.panels.base import Panel
from gui.panels.guide import action_push
from gui.panels.traffic_charts import MOST_DAYS, CostSpread, chance_bar
from gui.tables import Column, Table
from gui.widgets import column, holder, label, row, scrolling, show_text
from gui.window import Window
from model.errors import WaysideError
from model.plan import Carrier
from services.planning.traffic.figures import USUAL_TRAFFIC, misses_are_free
from services.planning.traffic.outlook import Outlook, StopRisk
from services.planning.traffic.recourse import Rule

RULES = {
    Rule.DRIVE_ON: "R0 Drive on regardless",
    Rule.SKIP_NEXT: "R1 Skip the stop",
    Rule.SKIP_BEST: "R2 Skip, with foresight",
    Rule.FOLLOW_NEXT: "R3 Try another place",
    Rule.FOLLOW_BEST: "R4 Move, with foresight",
}


def percent(chance: float) -> str:
    return "<1%" if 0 < chance < 0.005 else f"{chance:.0%}"


def _figure(
    title: str, value: Callable[[Any], float], text: Callable[[float], str], width: int
) -> Column:
    return Column(title, lambda item: text(value(item)), width, sort=value, right=True)


class TrafficPanel(Panel):
    """Simulates by itself, in the background, whenever it is in sight and behind the plan."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.outlooks: dict[Rule, Outlook] = {}
        self._simulated: tuple[object, object] = (None, None)  # the day and plan of `outlooks`
        self._task: Task | None = None
        self._problem = ""
        self.rule = QComboBox()
        self.rule.setAccessibleName("What a late driver does")
        self.rule.addItems(list(RULES.values()))
        self.rule.setCurrentIndex(Rule.FOLLOW_NEXT)
        self.rule.setToolTip("R2 and R4 know every delay in advance, which no driver does")
        self.note, self.warning = label(role="muted", wrap=True), label("", "warning", wrap=True)
        self.mean, self.details = label(role="figure"), label(wrap=True)
        self.spread = CostSpread()
        self.stops, self.vans, self.rules = self._tables()
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setMinimumHeight(190)
        for title, table in (("Stops", self.stops), ("Vans", self.vans), ("Rules", self.rules)):
            table.horizontalHeader().setStretchLastSection(False)
            table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            self.tabs.addTab(table, title)
        self._lay_out()
        self.rule.currentIndexChanged.connect(lambda _: self.refresh())
        self.tabs.currentChanged.connect(lambda _: self.refresh())
        self.stops.picked.connect(lambda keys: self.desk.select(order for order, _ in keys))
        self.vans.picked.connect(self._select_van)
        self.rules.opened.connect(lambda outlook: self.rule.setCurrentIndex(outlook.rule))
        self.desk.measured.connect(self.refresh_if_seen)

    def _tables(self) -> tuple[Table, Table, Table]:
        missed = Column(
            "Missed",
            lambda stop: percent(stop.missed),
            72,
            sort=lambda stop: stop.missed,
            right=True,
            icon=lambda stop: chance_bar(stop.missed),
        )
        stops = [
            Column("Order", self._stop_title),
            _figure("At", lambda stop: stop.start, formats.clock, 66),
            missed,
            _figure("Moved", lambda stop: stop.elsewhere, percent, 62),
        ]
        vans = [
            Column("Vehicle", lambda van: self.desk.day.carrier_label(Carrier("vehicle", *van[0]))),
            _figure("Misses", lambda van: van[1].misses, "{:.2f}".format, 66),
            _figure("Overtime", lambda van: van[1].overtime_chance, percent, 80),
        ]
        rules = [
            Column("Rule", lambda outlook: RULES[outlook.rule]),
            _figure("Average", lambda outlook: outlook.mean_cost, formats.money, 78),
            _figure("Misses", lambda outlook: outlook.misses, "{:.2f}".format, 60),
        ]
        return (
            Table(stops, lambda stop: (stop.order, stop.action), empty="No van has a stop."),
            Table(vans, lambda van: van[0], empty="No van is out."),
            Table(rules, lambda outlook: outlook.rule),
        )

    def _lay_out(self) -> None:
        self.hedge = action_push(self.main, "plan_for_traffic", "Plan for traffic")
        self.figures = action_push(self.main, "traffic_figures", "Figures…")
        head = column(label("Cost on an average day", "muted"), self.mean, self.details, spacing=2)
        self._results = holder(column(head, self.spread, self.tabs))
        choice = row(label("When late"), self.rule)
        choice.setStretch(1, 1)
        parts = row(self.hedge, self.figures), choice, self.warning, self._results, self.note
        page = column(*parts, margin=12, spacing=8)
        page.setStretch(3, 1)
        page.addStretch(0)
        self.setLayout(column(scrolling(holder(page))))
        self.setMinimumWidth(280)
        self.setFocusProxy(self.rule)

    def _stop_title(self, stop: StopRisk) -> str:
        order = self.desk.day.order.get(stop.order)
        return ((order and order.name) or stop.order) + " (pickup)" * (stop.action == "pickup")

    def _select_van(self, keys: list[tuple[str, int]]) -> None:
        if keys:
            self.desk.select_carrier(Carrier("vehicle", *keys[0]))

    def show_selection(self) -> None:
        orders = self.desk.selection.orders
        if {order for order, _ in self.stops.selected_keys()} != orders:
            self.stops.select_keys(
                [(o, action) for o in orders for action in ("pickup", "dropoff")]
            )

    def refresh(self) -> None:
        desk, rule = self.desk, Rule(self.rule.currentIndex())
        if self._simulated[0] is not desk.day or self._simulated[1] is not desk.plan:
            desk.jobs.cancel("traffic")
            self._simulated, self._task = (desk.day, desk.plan), None
            self.outlooks, self._problem = {}, ""
        wanted = [rule, *(RULES if self.tabs.currentWidget() is self.rules else ())]
        missing = [each for each in wanted if each not in self.outlooks]
        if missing and not self._task and not self._problem:
            self._simulate(missing[0])
        outlook = self.outlooks.get(rule)
        if outlook:
            self._show(outlook)
        # The last figures stay, greyed, while new ones are worked out.
        self._results.setVisible(bool(outlook or (self._task and self.mean.text())))
        self._results.setEnabled(bool(outlook))
        free = "A missed delivery costs nothing yet. Give it a price under Figures."
        show_text(self.warning, self._problem or free * bool(outlook and misses_are_free(desk.day)))
        show_text(self.note, self._status(outlook))

    def _status(self, outlook: Outlook | None) -> str:
        if not self.desk.plan:
            return "Plan the day, to see how it fares when every drive takes a random time."
        if not outlook:
            return "Simulating…" if self._task else self.desk.travel_problem
        traffic = self.desk.day.traffic or USUAL_TRAFFIC
        assumed = "" if self.desk.day.traffic else "an assumed "
        return f"{len(outlook.costs):,} days with {assumed}{traffic.congestion:.0%} congestion."

    def _simulate(self, rule: Rule) -> None:
        day, plan, router = self.desk.day, self.desk.plan, self.desk.router
        if not (plan and router):
            return

        def work(task: Task) -> Outlook:
            wait_for_planner(task)
            from services.planning.traffic.simulation import Simulation, scenarios_for

            return Simulation(day, plan, router).run(rule, scenarios_for(day), stop=task.stop)

        def done(outlook: Outlook) -> None:
            self.outlooks[rule], self._task = outlook, None
            self.refresh_if_seen()

        def failed(error: WaysideError) -> None:
            self._problem, self._task = str(error), None
            self.refresh_if_seen()

        self._task = self.desk.jobs.start("", work, done, failed=failed, key="traffic")

    def _show(self, outlook: Outlook) -> None:
        self.mean.setText(formats.money(outlook.mean_cost))
        self.details.setText(
            f"{formats.money(outlook.planned_cost)} as planned. "
            f"Nine days in ten stay within {formats.money(outlook.cost_within(MOST_DAYS))}. "
            f"{outlook.misses:.1f} orders are missed on average."
        )
        self.spread.draw(outlook)
        self.stops.set_rows(sorted(outlook.stops, key=lambda stop: (-stop.missed, stop.start)))
        self.stops.setColumnHidden(3, not any(stop.elsewhere for stop in outlook.stops))
        self.vans.set_rows(list(outlook.routes.items()))
        self.rules.set_rows([self.outlooks[rule] for rule in sorted(self.outlooks)])
