"""'Re-run from here': what to change, and how the day then compares."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

from gui import formats, theme
from gui.dialogs.desk_dialog import DeskDialog
from gui.dialogs.fields import Number
from gui.dialogs.live_forms import PolicyForm
from gui.dialogs.what_if_charts import Charts
from gui.widgets import button, label
from gui.window import Window
from model.state import State
from services.auction.what_if import Outcome
from services.live.recording import Recording
from services.live.rerun import Comparison, Fork

MOST_FLEET_FIELDS = 6


class RerunForm(PolicyForm):
    def __init__(
        self, window: Window, state: State, count: int, minute: float, run: Callable[[Fork], object]
    ) -> None:
        note = "Up to now the day stays as it was. The same things happen after that."
        super().__init__(window, f"Re-run from {formats.clock(minute)}", note, "Re-run")
        self._at, self._run = (count, minute), run
        fleet = [van for van in state.day.vehicles if van.kind == "fleet" and not van.underway]
        self._fleet = fleet[:MOST_FLEET_FIELDS]
        for van in self._fleet:
            number = Number("in the fleet", most=1000, whole=True)(van.count)
            self.add(f"fleet/{van.id}", van.name or van.id, number, "Those that are out stay out")
        self.add_policies(state.live.rules)

    def save(self, values: dict[str, Any]) -> bool:
        fleet = {van.id: values[f"fleet/{van.id}"] for van in self._fleet}
        self._run(Fork(*self._at, self.chosen_rules(values), fleet))
        return True


class _ClockAxis(pg.AxisItem):
    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        return [(next((s for s in (5, 15, 30, 60, 120) if (high - low) / s < 10), 240), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [formats.clock(value) for value in values]


class ComparisonDialog(DeskDialog):
    def __init__(
        self,
        window: Window,
        comparison: Comparison,
        outcomes: list[Outcome],
        watch: Callable[[Recording], object],
    ) -> None:
        super().__init__(window, "Re-run", 820, 620)
        self.outcomes = outcomes
        saving = outcomes[0].costs.total - outcomes[1].costs.total
        verdict = f"{formats.money(abs(saving))} {'cheaper' if saving > 0 else 'dearer'} than"
        verdict = verdict if abs(saving) >= 0.005 else "no different from"
        title = f"The re-run is {verdict} the recorded day"
        note = "With hindsight, every event is known in the morning and nothing goes wrong."
        bars = Charts()
        bars.setMinimumHeight(170)
        bars.setMaximumHeight(190)
        bars.draw([outcome.title for outcome in outcomes], outcomes)

        def watch_rerun() -> None:
            self.accept()
            watch(comparison.rerun)

        parts = label(title, "title"), label(note, "muted"), bars, _curves(comparison, outcomes)
        self.lay_out(
            *parts, buttons=(button("Watch the re-run", watch_rerun, "play"),), leave="Close"
        )


def _curves(comparison: Comparison, outcomes: list[Outcome]) -> pg.PlotWidget:
    colours = theme.colours()
    chart = pg.PlotWidget(background=colours.panel, axisItems={"bottom": _ClockAxis("bottom")})
    chart.setAccessibleName("Chart of the day's expected cost as it went")
    chart.setMouseEnabled(False, False)
    chart.setMenuEnabled(False)
    chart.hideButtons()
    for side in ("left", "bottom"):
        chart.getAxis(side).setPen(colours.border)
        chart.getAxis(side).setTextPen(colours.text)
    begins, ends = comparison.rerun.span
    styles = Qt.PenStyle
    looks = (
        (colours.series[0], styles.SolidLine, "━"),
        (colours.series[1], styles.DashDotLine, "╸·"),
        (colours.good, styles.DashLine, "╌"),
        (colours.muted, styles.DotLine, "┈"),
    )
    key = ""
    for outcome, (colour, style, sign) in zip(outcomes, looks, strict=True):
        level = [(begins, outcome.costs.total), (ends, outcome.costs.total)]
        minutes, costs = zip(*comparison.curves.get(outcome.title, level), strict=True)
        chart.plot(minutes, costs, stepMode="right", pen=pg.mkPen(colour, width=2, style=style))
        key += f" &nbsp;<span style='color:{colour}'>{sign} {outcome.title}</span>"
    chart.setTitle(f"<b>Expected cost</b> {key}", color=colours.text, size="9pt")
    return chart
