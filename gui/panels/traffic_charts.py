"""The spread of a plan's cost, and a small bar for a chance."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from gui import formats, theme
from services.planning.traffic.outlook import Outlook

BARS = 32
MOST_DAYS = 0.9
BAR_STEPS = 16


class CostSpread(pg.PlotWidget):
    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setFixedHeight(112)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName("How often each cost occurs")
        self.setToolTip("How often each cost occurs. The dearest tenth of days stands out.")
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.hideAxis("left")

    def draw(self, outlook: Outlook) -> None:
        colours, axis = theme.colours(), self.getAxis("bottom")
        # The rarest days would stretch the scale, so they join the last bar.
        low, high = float(outlook.costs.min()), outlook.cost_within(0.995)
        high = max(high, outlook.mean_cost, low + 0.01 * max(1, abs(low)))
        days, edges = np.histogram(outlook.costs.clip(max=high), BARS, (low, high))
        dear = edges[:-1] > outlook.cost_within(MOST_DAYS)
        brushes = [colours.bad if worst else colours.accent for worst in dear]
        heights = np.where(days, np.maximum(days / days.max(), 0.025), 0)
        self.clear()
        self.setBackground(colours.panel)
        self.addItem(
            pg.BarGraphItem(
                x0=edges[:-1], x1=edges[1:], height=heights, brushes=brushes, pen=colours.panel
            )
        )
        pen = pg.mkPen(colours.text, style=Qt.PenStyle.DashLine)
        side = (float(outlook.mean_cost > (low + high) / 2), 0.5)
        text = {"position": 0.92, "color": colours.text, "anchors": [side, side]}
        self.addItem(pg.InfiniteLine(outlook.mean_cost, pen=pen, label="average", labelOpts=text))
        marks = np.linspace(low, high, 7)[1::2]
        axis.setTicks([[(mark, formats.money(mark)) for mark in marks]])
        axis.setPen(colours.border)
        axis.setTextPen(colours.muted)
        self.setRange(xRange=(low, high), yRange=(0, 1.2), padding=0.01)


def chance_bar(chance: float) -> QIcon:
    colours = theme.colours()
    return _bar(int(np.ceil(BAR_STEPS * round(chance, 3))), colours.bad, colours.border)


@cache
def _bar(filled: int, colour: str, ground: str) -> QIcon:
    pixmap = QPixmap(BAR_STEPS, BAR_STEPS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.fillRect(0, 5, BAR_STEPS, 6, QColor(ground))
        painter.fillRect(0, 5, filled, 6, QColor(colour))
    return QIcon(pixmap)
