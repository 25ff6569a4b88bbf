"""The falling cost curve, and the cost's parts as one bar."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from gui import formats, theme
from services.planning.job import Progress

Curves = dict[bool, list[Progress]]  # True: the vans alone
MOST_POINTS = 300
HEADROOM = 0.3  # of the cost, so that a wild first plan does not flatten the rest
LEAST_SPAN = 0.01  # of the cost, so that a cent does not look like a cliff


class CostCurve(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.curves: Curves = {}
        self._seconds = 1.0
        self.setFixedHeight(118)
        self.setAccessibleName("Cost of the best plan over time")

    def plot(self, curves: Curves, seconds: float) -> None:
        self.curves = {
            alone: [*found[:: len(found) // MOST_POINTS + 1], found[-1]]
            for alone, curve in curves.items()
            if (found := [step for step in curve[:] if math.isfinite(step.cost)])
        }
        self._seconds = max([seconds, 1e-3, *(c[-1].seconds for c in self.curves.values())])
        self.setVisible(bool(self.curves))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        costs = [step.cost for curve in self.curves.values() for step in curve]
        if not costs:
            return
        colours, line = theme.colours(), self.fontMetrics().height()
        low = min(costs)
        latest = max(curve[-1].cost for curve in self.curves.values())
        high = min(max(costs), latest + HEADROOM * abs(latest))
        high = max(high, low + LEAST_SPAN * abs(low), low + 0.1)
        labels = formats.money(high), formats.money(low)
        left = max(map(self.fontMetrics().horizontalAdvance, labels)) + 8
        area = QRectF(self.rect()).adjusted(left, line / 2, -2, -line - 8)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for text, y in zip(labels, (area.top(), area.bottom()), strict=True):
                painter.setPen(QColor(colours.border))
                painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
                painter.setPen(QColor(colours.muted))
                painter.drawText(QPointF(0, y + line / 3), text)
            foot = QRectF(area.left(), self.height() - line, area.width(), line)
            painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"{round(self._seconds, 1):g} s")
            painter.drawText(foot, "dashed: vans alone" if True in self.curves else "")
            for alone, curve in self.curves.items():
                points = [
                    QPointF(
                        area.left() + area.width() * step.seconds / self._seconds,
                        area.bottom() - area.height() * (min(step.cost, high) - low) / (high - low),
                    )
                    for step in curve
                ]
                self._draw(painter, points, area, alone)

    def _draw(self, painter: QPainter, points: list[QPointF], area: QRectF, alone: bool) -> None:
        colours = theme.colours()
        if alone:
            painter.setPen(QPen(QColor(colours.muted), 1.4, Qt.PenStyle.DashLine))
            ends = (QPointF(area.left(), points[0].y()), QPointF(area.right(), points[-1].y()))
            painter.drawPolyline(QPolygonF([ends[0], *points, ends[1]]))
            return
        floor = [QPointF(point.x(), area.bottom()) for point in (points[-1], points[0])]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.faded(colours.accent, 0.14))
        painter.drawPolygon(QPolygonF(points + floor))
        painter.setPen(QPen(QColor(colours.accent), 2))
        painter.drawPolyline(QPolygonF(points))
        painter.drawEllipse(points[-1], 1.5, 1.5)


class SplitBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._parts: Sequence[tuple[str, float]] = ()
        self.setFixedHeight(10)

    def split(self, parts: Sequence[tuple[str, float]]) -> None:
        """Colours and amounts."""
        self._parts = [(colour, amount) for colour, amount in parts if amount > 0]
        self.setVisible(len(self._parts) > 1)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        total, left = sum(amount for _, amount in self._parts), 0.0
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for colour, amount in self._parts:
                width, shape = (self.width() + 2) * amount / total, QPainterPath()
                shape.addRoundedRect(QRectF(left, 0, max(width - 2, 1), self.height()), 3, 3)
                painter.fillPath(shape, QColor(colour))
                left += width
