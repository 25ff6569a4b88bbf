"""The plan's cost, its parts and its saving, live while the planner works."""

from collections.abc import Iterator

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QProgressBar

from gui import carriers, formats, theme
from gui.panels.base import Panel
from gui.panels.cost_charts import CostCurve, SplitBar
from gui.panels.guide import Guide, action_push
from gui.planner import Planner
from gui.widgets import column, holder, label, row, scrolling, show_text
from gui.window import Window
from model.plan import Plan
from model.units import counted
from model.verdict import Verdict
from services.auction.bids import recommended
from services.dispatching.proposal import proof, unserved_count
from services.planning.baseline import has_crowd

MOST_PROBLEMS = 200
PARTS = ("Vans", "Crowd routes", "Bids", "Taxis", "Lateness", "Outside jobs")


class SummaryPanel(Panel):
    def __init__(self, window: Window, planner: Planner) -> None:
        super().__init__(window)
        self._planner = planner
        self._planning = False
        self.caption, self.total = label(role="muted", wrap=True), label(role="figure")
        self.saving, self.comparison = label(role="good", wrap=True), label("", "muted", wrap=True)
        self.proof, self.stale = label(role="muted", wrap=True), label(role="warning", wrap=True)
        self.progress, self.curve, self._bar = QProgressBar(), CostCurve(), SplitBar()
        self.problems = QListWidget()
        self.problems.setWordWrap(True)
        self.problems.setIconSize(QSize(14, 14))
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.problems.setStyleSheet("QListWidget { border: none } ::item { padding: 3px 0 }")
        self.problems.setMinimumHeight(110)
        self.problems.itemClicked.connect(self._select_problem)
        self.problems.itemActivated.connect(self._explain_problem)
        self._trouble = label(role="bad", wrap=True)
        self.setMinimumWidth(280)
        window.installed.connect(self._lay_out)
        self.desk.measured.connect(self.refresh_if_seen)
        planner.progressed.connect(self._follow_planner)

    def _lay_out(self) -> None:
        self.guide = Guide(self.main)
        self.stop = action_push(self.main, "stop", "Stop")
        self.again = action_push(self.main, "plan", "Plan again", primary=True)
        self.accept = action_push(self.main, "accept_recommended", "", primary=True)
        self._running = holder(row(self.progress, self.stop, spacing=10))
        self._split = holder(column(self._bar, self._parts_grid(), spacing=10))
        head = column(self.caption, self.total, self.saving, self.comparison, self.proof, spacing=2)
        parts = self.stale, self.again, head, self._running, self._split, self.accept, self.curve
        self._figures = holder(column(*parts, self._trouble, self.problems, spacing=12))
        page = column(self.guide, self._figures, margin=14)
        page.addStretch(0)
        self._page = page
        self.setLayout(column(scrolling(holder(page))))

    def _parts_grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(2, 1)
        self.parts = {n: (label(), label(n), label(role="muted"), label()) for n in PARTS}
        for number, cells in enumerate(self.parts.values()):
            cells[-1].setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            for position, cell in enumerate(cells):
                grid.addWidget(cell, number, position)
        return grid

    def refresh(self) -> None:
        self._planning = self._planner.task is not None
        plan = None if self._planning else self.desk.plan
        self.guide.setVisible(not (plan or self._planning))
        self.guide.follow(self.desk.day)
        self._figures.setVisible(bool(plan or self._planning))
        self._running.setVisible(self._planning)
        changed = self.desk.plan_outdated_by if plan else []
        warning = f"This plan is out of date. Changed since: {', '.join(changed)}."
        show_text(self.stale, warning if changed else "")
        self.again.setVisible(bool(changed))
        show_text(self.proof, proof(plan).capitalize() if plan and not changed else "")
        winners = recommended(self.desk.day, plan) if plan and not changed else []
        self.accept.setText(f"Accept {counted(len(winners), 'recommended bid')}")
        self.accept.setVisible(bool(winners))
        verdict = self.desk.verdict if plan and not changed else None
        self._show_split(plan, verdict)
        self._show_problems(plan, verdict)
        self._show_saving(plan)
        self._show_progress()
        if plan:
            self.caption.setText("Cost of the day")
            self.total.setText(formats.money(plan.cost))

    def _follow_planner(self) -> None:
        if self._planning != (self._planner.task is not None):
            self.refresh_if_seen()
        elif self._planning:
            self._show_progress()

    def _show_progress(self) -> None:
        planner, task = self._planner, self._planner.task
        past = not task and (self.desk.state.live.started or not self.desk.editable)
        self.curve.plot({} if past else planner.curves, planner.settings.seconds if task else 0)
        if task:
            steps = planner.curves[False] or planner.curves[True]
            self.total.setText(formats.money(steps[-1].cost) if steps else "…")
            self.caption.setText(task.text.capitalize() or "Best so far")
            self.progress.setRange(0, 0 if task.fraction is None else 1000)
            self.progress.setValue(round(1000 * (task.fraction or 0)))

    def _show_saving(self, plan: Plan | None) -> None:
        day, alone = self.desk.day, self.desk.state.vans_alone
        saving = comparison = ""
        if plan and alone and alone != plan and has_crowd(day) and not self.desk.state.live.started:
            saved = alone.cost - plan.cost
            more = unserved_count(day, alone) - unserved_count(day, plan)
            comparison = f"Vans alone would cost {formats.money(alone.cost)}"
            if more > 0:
                saving = f"The crowd serves {counted(more, 'more order')}"
                comparison += f", and leave {unserved_count(day, alone):,} unserved"
            elif saved >= 0.005 and not more:
                share = f" ({saved / alone.cost:.0%})" if alone.cost > 0 else ""
                saving = f"Saves {formats.money(saved)}{share} against vans alone"
        elif plan and day.bids and alone == plan and "bids" not in self.desk.plan_outdated_by:
            comparison = "No bid was found to beat the vans."
        show_text(self.saving, saving)
        show_text(self.comparison, comparison)

    def _show_split(self, plan: Plan | None, verdict: Verdict | None) -> None:
        self._split.setVisible(verdict is not None)
        if not (plan and verdict):
            return
        parts = list(self._parts(plan, verdict))
        self._bar.split([(mark[0], amount) for mark, _, amount in parts])
        for name, (mark, detail, amount) in zip(PARTS, parts, strict=True):
            swatch, _, note, figure = cells = self.parts[name]
            swatch.setPixmap(carriers.mark_icon(mark).pixmap(15, 15))
            note.setText(detail)
            figure.setText(formats.money(amount))
            for cell in cells:
                cell.setVisible(bool(amount or detail) or name in ("Vans", "Bids", "Taxis"))

    def _parts(self, plan: Plan, verdict: Verdict) -> Iterator[tuple[carriers.Mark, str, float]]:
        """In the order of PARTS."""
        day, costs, colours = self.desk.day, verdict.costs, theme.colours()
        for kind, mark, cost in (
            ("fleet", (colours.series[0], "o"), costs.vans),
            ("crowd", (colours.series[2], "s"), costs.crowd),
        ):
            driven = [f for key, f in verdict.routes.items() if day.vehicle[key[0]].kind == kind]
            distance = formats.distance(sum(figures.distance for figures in driven))
            yield mark, f"{len(driven)} · {distance}" if driven else "", cost
        carried = sum(1 for found in self.desk.assignments.values() if found.bid)
        won = f"{len(plan.accepted_bids)} · {counted(carried, 'order')}"
        yield (colours.crowd, "d"), won if carried else "", costs.bids
        taxis = counted(len(plan.taxi), "order") if plan.taxi else ""
        yield (colours.taxi, "star"), taxis, costs.taxis
        yield (colours.bad, "t"), "", costs.lateness
        yield (colours.muted, "+"), "", -costs.revenue

    def _show_problems(self, plan: Plan | None, verdict: Verdict | None) -> None:
        orders = self.desk.day.order
        left = [u for u in (plan.unserved if plan else ()) if u.order in orders]
        left = [u for u in left if not orders[u.order].optional]
        broken = [v for v in verdict.violations if v.rule != "cost"] if plan and verdict else []
        found = [(u.order, f"Order {u.order}: {u.reason}", "reject") for u in left]
        found += [(fault.order or "", fault.message, "warning") for fault in broken]
        counts = (len(left), "unserved order"), (len(broken), "broken rule")
        show_text(self._trouble, ", ".join(counted(*count) for count in counts if count[0]))
        self.problems.clear()
        for order, text, icon in found[:MOST_PROBLEMS]:
            item = QListWidgetItem(theme.icon(icon, theme.colours().bad), text, self.problems)
            item.setData(Qt.ItemDataRole.UserRole, order)
        if len(found) > MOST_PROBLEMS:
            self.problems.addItem(f"and {len(found) - MOST_PROBLEMS:,} more: see Orders")
        self.problems.setVisible(bool(found))
        self._page.setStretch(1, int(bool(found)))
        self._page.setStretch(2, int(not found))

    def _explain_problem(self, item: QListWidgetItem) -> None:
        self._select_problem(item)
        self.main.named_actions["why"].trigger()

    def _select_problem(self, item: QListWidgetItem) -> None:
        if order := item.data(Qt.ItemDataRole.UserRole):
            self.desk.select([order])
