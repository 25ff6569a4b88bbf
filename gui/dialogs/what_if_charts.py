"""One study's cases side by side: what each costs, and how much the crowd carries."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from gui import formats, theme
from services.auction.what_if import Outcome

BAR = 0.62  # of a row's height


class Charts(pg.GraphicsLayoutWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Charts of cost and of the crowd's share")
        self.setMinimumHeight(250)
        self.cost, self.share = self.ci.addPlot(0, 0), self.ci.addPlot(0, 1)
        self.ci.layout.setColumnStretchFactor(0, 5)
        self.ci.layout.setColumnStretchFactor(1, 2)
        for plot in (self.cost, self.share):
            plot.setMouseEnabled(False, False)
            plot.setMenuEnabled(False)
            plot.hideButtons()
            plot.hideAxis("bottom")
            plot.invertY()
        self.share.hideAxis("left")
        self.cost.getAxis("left").setStyle(tickLength=0, tickTextOffset=8)

    def draw(self, titles: Sequence[str], outcomes: Sequence[Outcome]) -> None:
        """`titles` has a row for every case, also those that are still to come."""
        colours = theme.colours()
        self.setBackground(colours.panel)
        self.setVisible(bool(titles))
        parts = {"vans": colours.series[0], "crowd": colours.crowd, "taxis, lateness": colours.taxi}
        key = "".join(f" &nbsp;<span style='color:{c}'>■</span> {n}" for n, c in parts.items())
        self.cost.setTitle(f"<b>Cost</b> {key}", color=colours.text)
        self.share.setTitle("<b>Orders by the crowd</b>", color=colours.text)
        axis = self.cost.getAxis("left")
        axis.setTicks([list(enumerate(titles))])
        axis.setPen(colours.border)
        axis.setTextPen(colours.text)
        axis.setWidth(max(map(self.fontMetrics().horizontalAdvance, titles), default=0) + 20)
        for plot in (self.cost, self.share):
            plot.clear()
            plot.setYRange(-0.5, max(len(titles), 1) - 0.5, padding=0.02)
        self.share.setXRange(0, 1.3, padding=0)
        if outcomes:
            self._draw_costs(outcomes, list(parts.values()))
            self._draw_shares(outcomes)

    def _draw_costs(self, outcomes: Sequence[Outcome], colours: list[str]) -> None:
        costs = [outcome.costs for outcome in outcomes]
        widths = np.maximum([(c.vans, c.bids + c.crowd, c.taxis + c.lateness) for c in costs], 0)
        ends = widths.cumsum(axis=1)
        for part, colour in enumerate(colours):
            _bars(self.cost, ends[:, part] - widths[:, part], ends[:, part], colour)
        best = min((outcome.unserved, round(outcome.costs.total, 2)) for outcome in outcomes)
        for row, outcome in enumerate(outcomes):
            text, colour = formats.money(outcome.costs.total), theme.colours().text
            if outcome.unserved:
                text, colour = f"{text}, {outcome.unserved} unserved", theme.colours().bad
            elif (0, round(outcome.costs.total, 2)) == best:
                text, colour = f"{text}, cheapest", theme.colours().good
            _note(self.cost, ends[row, -1], row, text, colour)
        self.cost.setXRange(0, 1.55 * ends.max() or 1, padding=0)

    def _draw_shares(self, outcomes: Sequence[Outcome]) -> None:
        shares, colours = np.array([outcome.crowd_share for outcome in outcomes]), theme.colours()
        _bars(self.share, shares, np.ones_like(shares), colours.raised)
        _bars(self.share, np.zeros_like(shares), shares, colours.crowd)
        for row, share in enumerate(shares):
            _note(self.share, 1, row, f"{share:.0%}", colours.text)


def _bars(plot: pg.PlotItem, starts: np.ndarray, ends: np.ndarray, colour: str) -> None:
    rows, pen = np.arange(len(ends)), pg.mkPen(None)
    plot.addItem(pg.BarGraphItem(x0=starts, x1=ends, y=rows, height=BAR, brush=colour, pen=pen))


def _note(plot: pg.PlotItem, x: float, row: int, text: str, colour: str) -> None:
    item = pg.TextItem(text, colour, anchor=(0, 0.5))
    item.setPos(x, row)
    plot.addItem(item, ignoreBounds=True)
