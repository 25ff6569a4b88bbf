"""The ways in which a layer paints. Each takes its points and style, and last the canvas."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import renderSymbol
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPixmap, QPolygonF

from services.travel.router import Table

EDGE_PIXELS = 20  # a mark this far outside may still reach in
MOST_ARROWS = 30  # of one colour
ARROW_ROOM_PIXELS = 30
_ARROWHEAD = QPolygonF([QPointF(5, 0), QPointF(-4, 4.5), QPointF(-2, 0), QPointF(-4, -4.5)])


@dataclass(frozen=True)
class Canvas:
    painter: QPainter
    scale: Table
    origin: Table
    size: Any

    def pixels(self, points: Table) -> Table:
        return points * self.scale + self.origin

    def shows(self, low: Table, high: Table) -> Any:
        """Which boxes of pixels reach into view. None with NaN does."""
        return ((high > -EDGE_PIXELS) & (low < self.size + EDGE_PIXELS)).all(axis=1)

    def use(self, pen: QPen | None, brush: QColor | None, smooth: bool = True) -> QPainter:
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        self.painter.setPen(pen or Qt.PenStyle.NoPen)
        self.painter.setBrush(brush or Qt.BrushStyle.NoBrush)
        return self.painter


def marks(
    points: Table, symbol: str, size: float, fill: QBrush, edge: QPen, canvas: Canvas
) -> None:
    pixels = canvas.pixels(points)
    pixels = pixels[canvas.shows(pixels, pixels)]
    if len(pixels):
        ratio = canvas.painter.device().devicePixelRatio()
        stamp = QPixmap(renderSymbol(symbol, size, edge, fill, dpr=ratio))
        stamps = PrimitiveArray(QPainter.PixmapFragment, 10)
        stamps.resize(len(pixels))
        stamps.ndarray()[:, :2] = pixels
        stamps.ndarray()[:, 2:] = 0, 0, stamp.width(), stamp.height(), 1 / ratio, 1 / ratio, 0, 1
        arguments: list[Any] = [*stamps.drawargs(), stamp]
        canvas.use(None, None, smooth=False).drawPixmapFragments(*arguments)


def lines(points: Table, pen: QPen, smooth: bool, canvas: Canvas) -> None:
    pixels, painter = canvas.pixels(points), canvas.use(pen, None, smooth)
    if pen.style() != Qt.PenStyle.SolidLine:  # dashes have to run on round the bends
        painter.drawPath(pg.arrayToQPath(*pixels.T, connect="finite"))
        return
    starts, ends = pixels[:-1], pixels[1:]
    shown = canvas.shows(np.minimum(starts, ends), np.maximum(starts, ends))
    if count := int(shown.sum()):
        segments = PrimitiveArray(QLineF, 4)
        segments.resize(count)
        segments.ndarray()[:] = np.hstack([starts[shown], ends[shown]])
        painter.drawLines(*segments.drawargs())


def arrows(starts: Table, ends: Table, spans: Table, colour: QColor, canvas: Canvas) -> None:
    middles, headings = canvas.pixels((starts + ends) / 2), (ends - starts) * canvas.scale
    roomy = spans * canvas.scale[0] > ARROW_ROOM_PIXELS
    shown, painter = (
        np.flatnonzero(roomy & canvas.shows(middles, middles)),
        canvas.use(None, colour),
    )
    for number in shown[np.argsort(-spans[shown])[:MOST_ARROWS]].tolist():
        painter.translate(*middles[number])
        painter.rotate(np.degrees(np.arctan2(headings[number, 1], headings[number, 0])))
        painter.drawPolygon(_ARROWHEAD)
        painter.resetTransform()


def areas(points: Table, fill: QColor, canvas: Canvas) -> None:
    path = pg.arrayToQPath(*canvas.pixels(points).T, connect="finite")
    path.setFillRule(Qt.FillRule.WindingFill)
    canvas.use(None, fill, smooth=False).drawPath(path)


def caption(point: Table, text: str, colour: QColor, ground: QColor, canvas: Canvas) -> None:
    pixel, metrics = canvas.pixels(point), canvas.painter.fontMetrics()
    if canvas.shows(pixel, pixel)[0]:
        (x, y), width = pixel[0], metrics.horizontalAdvance(text) + 8
        box = QRectF(x - width / 2, y + 11, width, metrics.height() + 2)
        canvas.use(None, ground).drawRoundedRect(box, 4, 4)
        canvas.use(QPen(colour), None).drawText(box, Qt.AlignmentFlag.AlignCenter, text)
