"""A layer of the map: marks, lines, arrowheads, areas and captions, painted in few calls."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap

from gui.map import strokes
from gui.map.strokes import Canvas
from services.travel.router import Table

BROAD_LINE_POINTS = 6000  # beyond this, only hairlines are quick to draw
KEPT_POINTS = 400  # a layer with more is kept as a picture, which panning only slides
KEPT_MARGIN = 160  # pixels of that picture beyond each edge of the view


class Layer(pg.GraphicsObject):
    """Everything is given in the map's coordinates, and drawn in the order given."""

    def __init__(self) -> None:
        super().__init__()
        self._strokes: list[Callable[[Canvas], None]] = []
        self._points = 0
        self._kept: tuple[QPixmap, Table, Table] | None = None  # with its scale and origin
        self._bounds = QRectF()

    def clear(self) -> None:
        self._strokes, self._points, self._kept = [], 0, None
        self.update()

    def marks(self, points: Table, symbol: str, size: float, fill: Any, edge: Any) -> None:
        """`symbol` is one of pyqtgraph's; `fill` a colour or None; `edge` a colour or a pen."""
        self._add(strokes.marks, points, symbol, size, pg.mkBrush(fill), pg.mkPen(edge))

    def lines(
        self,
        ways: Sequence[Table],
        colour: str | QColor,
        width: float = 1,
        style: Qt.PenStyle = Qt.PenStyle.SolidLine,
        smooth: bool = True,
    ) -> None:
        self._add(strokes.lines, _joined(ways), pg.mkPen(colour, width=width, style=style), smooth)

    def arrows(self, ways: Sequence[Table], colour: str) -> None:
        """An arrowhead halfway along each way that is long enough on the screen."""
        if len(ways):
            points, sizes = np.concatenate(ways), np.array([len(way) for way in ways])
            firsts = np.cumsum(sizes) - sizes
            middles = firsts + (sizes - 2) // 2
            spans = np.hypot(*(points[firsts + sizes - 1] - points[firsts]).T)
            self._add(strokes.arrows, points[middles], points[middles + 1], spans, QColor(colour))

    def areas(self, rings: Sequence[Table], edge: QColor, fill: QColor) -> None:
        self._add(strokes.areas, _joined(rings), fill)
        self.lines(rings, edge)

    def caption(self, point: Table, text: str, colour: str, ground: QColor) -> None:
        self._add(strokes.caption, point.reshape(1, 2), text, QColor(colour), ground)

    def _add(self, stroke: Callable[..., None], points: Table, *style: object) -> None:
        if len(points):
            self._strokes.append(partial(stroke, points, *style))
            self._points, self._kept = self._points + len(points), None
            self.update()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()
        self._bounds = self.viewRect() or QRectF()

    def paint(self, painter: QPainter, *_: object) -> None:
        if not self._strokes:
            return
        view, window = painter.transform(), painter.window()
        scale, origin = np.array([view.m11(), view.m22()]), np.array([view.dx(), view.dy()])
        size = np.array([window.width(), window.height()])
        painter.resetTransform()
        if self._points <= KEPT_POINTS:
            self._draw(Canvas(painter, scale, origin, size))
            return
        picture, drawn_origin = self._picture(
            scale, origin, size, painter.device().devicePixelRatio()
        )
        left, top = (origin - drawn_origin).tolist()
        painter.drawPixmap(round(left), round(top), picture)

    def _picture(
        self, scale: Table, origin: Table, size: Any, ratio: float
    ) -> tuple[QPixmap, Table]:
        if self._kept:
            picture, old_scale, old_origin = self._kept
            corner, room = origin - old_origin, picture.deviceIndependentSize().toTuple()
            covers = (corner <= 0).all() and (corner + room >= size).all()
            if covers and np.allclose(scale, old_scale, rtol=1e-6, atol=0):
                return picture, old_origin
        size, origin = size + 2 * KEPT_MARGIN, origin + KEPT_MARGIN
        picture = QPixmap(*np.ceil(size * ratio).astype(int).tolist())
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            self._draw(Canvas(painter, scale, origin, size))
        self._kept = picture, scale, origin
        return picture, origin

    def _draw(self, canvas: Canvas) -> None:
        for stroke in self._strokes:
            stroke(canvas)


def _joined(ways: Sequence[Table]) -> Table:
    """One run of points, with NaN between the ways."""
    if not len(ways):
        return np.empty((0, 2))
    return np.insert(np.concatenate(ways), np.cumsum([len(way) for way in ways]), np.nan, axis=0)


def outlines(groups: Sequence[Table], margin: float) -> list[Table]:
    """A rounded ring around each group of points."""
    import shapely

    groups = [points for points in groups if len(points)]
    if not groups:
        return []
    owners = np.repeat(np.arange(len(groups)), [len(points) for points in groups])
    hulls = shapely.convex_hull(shapely.multipoints(np.vstack(groups), indices=owners))
    return [shapely.get_coordinates(area) for area in shapely.buffer(hulls, margin, quad_segs=4)]
