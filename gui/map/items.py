"""Things to draw with: marks, lines, arrowheads and outlines."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF

from services.travel.router import Table

BROAD_LINE_POINTS = 6000  # beyond this, only hairlines are quick to pan
MOST_ARROWS = 250
ARROW_ROOM_PIXELS = 42
_GAP = np.full((1, 2), np.nan)


class Layer(pg.ItemGroup):
    """A group of items that is drawn afresh as a whole."""

    def clear(self) -> None:
        for child in self.childItems():
            child.setParentItem(None)
            if scene := child.scene():
                scene.removeItem(child)

    def marks(self, points: Table, symbol: Any, size: float, fill: Any, edge: Any) -> None:
        """`fill` is a colour or None; `edge` a colour or a pen."""
        points = points[~np.isnan(points[:, 0])]
        if len(points):
            style = {"symbol": symbol, "size": size, "brush": pg.mkBrush(fill)}
            marks = pg.ScatterPlotItem(pos=points, pen=pg.mkPen(edge), antialias=True, **style)
            marks.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
            self.addItem(marks)

    def lines(
        self,
        ways: Sequence[Table],
        colour: str | QColor,
        width: float = 1,
        style: Qt.PenStyle = Qt.PenStyle.SolidLine,
        smooth: bool = True,
    ) -> None:
        if len(ways):
            x, y = joined(ways).T
            pen = pg.mkPen(colour, width=width, style=style)
            curve = pg.PlotCurveItem(x, y, connect="finite", pen=pen, antialias=smooth)
            curve.setSegmentedLineMode("on" if style == Qt.PenStyle.SolidLine else "off")
            self.addItem(curve)

    def areas(self, rings: Sequence[Table], edge: QColor, fill: QColor) -> None:
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        for ring in rings:
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring.tolist()]))
        item = pg.QtWidgets.QGraphicsPathItem(path)
        item.setPen(pg.mkPen(None))
        item.setBrush(fill)
        self.addItem(item)
        self.lines(rings, edge)

    def caption(self, point: Table, text: str, colour: str, ground: QColor) -> None:
        if not np.isnan(point[0]):
            item = pg.TextItem(text, colour, anchor=(0.5, -0.5), fill=ground)
            item.textItem.document().setDocumentMargin(2)
            item.setPos(*point)
            self.addItem(item)


def joined(ways: Iterable[Table]) -> Table:
    return np.vstack([part for way in ways for part in (way, _GAP)])


def outlines(groups: Sequence[Table], margin: float) -> list[Table]:
    """A rounded ring around each group of points."""
    import shapely

    groups = [points for points in groups if len(points)]
    if not groups:
        return []
    owners = np.repeat(np.arange(len(groups)), [len(points) for points in groups])
    hulls = shapely.convex_hull(shapely.multipoints(np.vstack(groups), indices=owners))
    return [shapely.get_coordinates(area) for area in shapely.buffer(hulls, margin, quad_segs=4)]


class Arrows(pg.GraphicsObject):
    """An arrowhead halfway along each leg that is long enough on the screen."""

    def __init__(self, legs: Sequence[tuple[Table, str]]) -> None:
        super().__init__()
        self._colours = [QColor(colour) for _, colour in legs]
        rows = np.array([_halfway(way) for way, _ in legs]).reshape(-1, 4)
        self._points, self._angles, self._lengths = rows[:, :2], rows[:, 2], rows[:, 3]
        self._head = QPolygonF([QPointF(5, 0), QPointF(-4, 4), QPointF(-2, 0), QPointF(-4, -4)])

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def paint(self, painter: QPainter, *_: object) -> None:
        view, screen = painter.transform(), painter.window()
        pixels = self._points * (view.m11(), view.m22()) + (view.dx(), view.dy())
        inside = ((pixels > 0) & (pixels < (screen.width(), screen.height()))).all(axis=1)
        shown = np.flatnonzero(inside & (self._lengths * view.m11() > ARROW_ROOM_PIXELS))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for number in shown[np.argsort(-self._lengths[shown])[:MOST_ARROWS]].tolist():
            painter.resetTransform()
            painter.translate(*pixels[number])
            painter.rotate(-self._angles[number])
            painter.setBrush(self._colours[number])
            painter.drawPolygon(self._head)


def _halfway(way: Table) -> tuple[float, float, float, float]:
    """The middle of the way's middle stretch, its heading in degrees, and the way's span."""
    middle = (len(way) - 1) // 2 if len(way) > 2 else 0
    (x, y), (next_x, next_y) = way[middle : middle + 2].tolist()
    heading = math.degrees(math.atan2(next_y - y, next_x - x))
    return (x + next_x) / 2, (y + next_y) / 2, heading, math.dist(way[0], way[-1])
