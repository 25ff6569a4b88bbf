"""Draws the timeline. Each thing has a shape of its own, so colour is never the only cue."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QPainter, QPen, QPolygonF

from gui import formats, theme
from gui.carriers import carrier_mark, mark_icon, unserved_mark
from model.units import ALWAYS, Window, bounds
from services.editing.timeline import Halt, Lane, Span

NAMES_WIDTH, RULER_HEIGHT, ROW_HEIGHT = 176, 24, 34
STOP_HEIGHT, NARROWEST_STOP = 14, 7
ROOM_FOR_AN_ID = 26
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_MIDDLE = Qt.AlignmentFlag.AlignCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Scale:
    first_minute: float  # at the right edge of the names
    pixels_per_minute: float
    width: int

    def x(self, minute: float) -> float:
        """Kept near the view, because far-off coordinates make dashed lines crawl."""
        x = NAMES_WIDTH + (minute - self.first_minute) * self.pixels_per_minute
        return min(max(x, -50.0), self.width + 50.0)

    def minute(self, x: float) -> float:
        return self.first_minute + (x - NAMES_WIDTH) / self.pixels_per_minute

    def ticks(self) -> range:
        roomy = (step for step in _TICK_MINUTES if step * self.pixels_per_minute >= 72)
        step = next(roomy, 1440 * math.ceil(72 / 1440 / self.pixels_per_minute))
        first = math.ceil(max(0, self.first_minute) / step) * step
        return range(first, math.ceil(self.minute(self.width)), step)


def halt_box(halt: Halt, scale: Scale, top: float) -> QRectF:
    left = scale.x(halt.stop.start)
    spare = max(0.0, NARROWEST_STOP - (scale.x(halt.ends) - left))
    width = scale.x(halt.ends) - left + spare
    return QRectF(left - spare / 2, top + (ROW_HEIGHT - STOP_HEIGHT) / 2 + 2, width, STOP_HEIGHT)


def chip_boxes(lane: Lane, metrics: QFontMetrics, width: int, top: float) -> dict[str, QRectF]:
    """The orders of a row without times stand side by side, as many as there is room for."""
    boxes, left = {}, NAMES_WIDTH + 8
    for name in lane.orders:
        size = min(metrics.horizontalAdvance(name), 140) + 16
        if left + size > width - 90:
            break
        boxes[name] = QRectF(left, top + 7, size, ROW_HEIGHT - 14)
        left += size + 5
    return boxes


def lane_title(lane: Lane) -> str:
    return lane.day.carrier_label(lane.carrier) if lane.carrier else "Unserved"


class Artist:
    def __init__(self, painter: QPainter, scale: Scale, selected: Collection[str]) -> None:
        self.painter, self.scale, self.selected = painter, scale, selected
        self.colours = theme.colours()
        self.font, self.small = painter.font(), painter.font()
        self.small.setPixelSize(10)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def track(self, lane: Lane, top: int) -> None:
        ground = QRectF(NAMES_WIDTH, top, self.scale.width, ROW_HEIGHT)
        colour = carrier_mark(lane.day, lane.carrier)[0] if lane.carrier else self.colours.bad
        if lane.carrier is None or not lane.timed:
            self.painter.fillRect(ground, QColor(self.colours.panel))
            self._chips(lane, top, colour)
            return
        opens, closes = map(self.scale.x, bounds(lane.day.vehicle[lane.carrier.id].shift))
        for left, right in ((0.0, opens), (closes, self.scale.width)):
            off_duty = QRectF(left, top, max(0.0, right - left), ROW_HEIGHT)
            self.painter.fillRect(off_duty, theme.faded(self.colours.muted, 0.13))
        for span in lane.spans:
            self.span(span, top, colour)
        boxes = [halt_box(halt, self.scale, top) for halt in lane.halts]
        rooms = [b.left() - a.left() for a, b in pairwise(boxes)] + [math.inf] * bool(boxes)
        # A few stray ids among crowded stops would only puzzle.
        roomy = bool(boxes) and sorted(rooms)[len(rooms) // 2] >= ROOM_FOR_AN_ID
        for halt, box, room in zip(lane.halts, boxes, rooms, strict=True):
            if box.right() >= NAMES_WIDTH and box.left() <= self.scale.width:
                chosen = any(name in self.selected for name in halt.stop.orders)
                self.halt(halt, box, colour, chosen and halt.kind != "depot")
                alone = chosen and len(self.selected) == 1
                self._caption(
                    lane, halt, box, math.inf if alone and not roomy else room if roomy else 0
                )

    def span(self, span: Span, top: float, colour: str) -> None:
        left, right = self.scale.x(span.begins), self.scale.x(span.ends)
        y = top + ROW_HEIGHT / 2 + 2
        if span.kind == "driving":
            self.painter.fillRect(QRectF(left, y - 2, right - left, 4), theme.faded(colour, 0.6))
        elif span.kind == "waiting":
            self.painter.setPen(QPen(QColor(colour), 1.5, Qt.PenStyle.DotLine))
            self.painter.drawLine(QLineF(left, y, right, y))
        else:
            box = QRectF(left, y - STOP_HEIGHT / 2, right - left, STOP_HEIGHT)
            self.painter.fillRect(box, QColor(self.colours.panel))
            self.painter.setPen(QColor(self.colours.muted))
            self.painter.setBrush(QBrush(QColor(self.colours.muted), Qt.BrushStyle.BDiagPattern))
            self.painter.drawRect(box)

    def halt(self, halt: Halt, box: QRectF, colour: str, chosen: bool) -> None:
        painter, colours = self.painter, self.colours
        hollow = halt.kind != "door"
        edge = colours.text if chosen else colour if hollow else colours.panel
        painter.setPen(QPen(QColor(edge), 2 if chosen or hollow else 1))
        painter.setBrush(QColor(colours.panel if hollow else colour))
        x, y = box.center().x(), box.center().y()
        if halt.kind == "transfer":
            self._polygon((x, y - 8), (x + 7, y), (x, y + 8), (x - 7, y))
        else:
            painter.drawRoundedRect(box, 2, 2)
        if halt.minutes_late:
            self.late_sign(x, box.top() - 1)

    def late_sign(self, x: float, foot: float) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(self.colours.bad))
        self._polygon((x, foot - 11), (x + 6.5, foot), (x - 6.5, foot))
        for rise, height in ((7.5, 4), (2.5, 1.5)):
            stroke = QRectF(x - 0.75, foot - rise, 1.5, height)
            self.painter.fillRect(stroke, QColor(self.colours.panel))

    def window(self, window: Window, top: float, height: float) -> None:
        if window != ALWAYS:
            left, right = map(self.scale.x, bounds(window))
            box = QRectF(left, top, right - left, height)
            self.painter.fillRect(box, theme.faded(self.colours.accent, 0.14))
            for x in (left, right):
                self.line(x, top, top + height, self.colours.accent)

    def name(self, lane: Lane, top: int, chosen: bool, locked: bool) -> None:
        painter, colours = self.painter, self.colours
        ground = QRectF(0, top, NAMES_WIDTH, ROW_HEIGHT)
        painter.fillRect(ground, QColor(colours.selected if chosen else colours.panel))
        mark = carrier_mark(lane.day, lane.carrier) if lane.carrier else unserved_mark()
        mark_icon(mark).paint(painter, QRect(6, top + 8, 18, 18))
        barred = lane.carrier is not None and lane.carrier.id in lane.day.barred
        signs = [("warning", colours.bad)] * bool(lane.violations)
        signs += [("lock", colours.text)] * locked + [("forbid", colours.bad)] * barred
        right = NAMES_WIDTH - 38
        self._text(
            str(len(lane.orders)), QRectF(right, top, 36, ROW_HEIGHT), colours.muted, _MIDDLE
        )
        for sign, colour in signs:
            right -= 17
            theme.icon(sign, colour).paint(painter, QRect(right, top + 9, 16, 16))
        self._text(lane_title(lane), QRectF(28, top, right - 28, ROW_HEIGHT), colours.text, _LEFT)
        painter.fillRect(0, top + ROW_HEIGHT - 1, self.scale.width, 1, QColor(colours.border))
        painter.fillRect(NAMES_WIDTH - 1, top, 1, ROW_HEIGHT, QColor(colours.border))

    def grid(self, height: int) -> None:
        for minute in self.scale.ticks():
            self.line(self.scale.x(minute), 0, height, theme.faded(self.colours.border, 0.7))

    def ruler(self, now: float | None) -> None:
        colours = self.colours
        self.painter.fillRect(0, 0, self.scale.width, RULER_HEIGHT, QColor(colours.window))
        for minute in self.scale.ticks():
            box = QRectF(self.scale.x(minute) - 45, 0, 90, RULER_HEIGHT)
            self._text(formats.clock(minute), box, colours.muted, _MIDDLE)
        if now is not None and self.scale.x(now) >= NAMES_WIDTH:
            text = f"Now {formats.clock(int(now))}"
            half = self.painter.fontMetrics().horizontalAdvance(text) / 2 + 7
            box = QRectF(self.scale.x(now) - half, 3, 2 * half, RULER_HEIGHT - 4)
            self.painter.fillRect(box, QColor(colours.text))
            self._text(text, box, colours.panel, _MIDDLE)

    def line(
        self, x: float, top: float, bottom: float, colour: str | QColor, width: int = 1
    ) -> None:
        box = QRectF(round(x - width / 2), top, width, bottom - top)
        self.painter.fillRect(box, QColor(colour))

    def frame(self, box: QRectF) -> None:
        self.painter.setPen(QPen(QColor(self.colours.accent), 2))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawRoundedRect(box, 3, 3)

    def _caption(self, lane: Lane, halt: Halt, box: QRectF, room: float) -> None:
        """The order's id over its stop where there is room, and a pin under it."""
        if halt.kind != "door":
            return
        if any(lane.day.order[name].pin for name in halt.stop.orders):
            pin = QRect(round(box.center().x()) - 5, round(box.bottom()) - 2, 11, 11)
            theme.icon("pin").paint(self.painter, pin)
        text = ", ".join(halt.stop.orders)
        left = box.center().x() + 8 if halt.minutes_late else box.left()
        self.painter.setFont(self.small)
        width = self.painter.fontMetrics().horizontalAdvance(text) + 3
        if left + width <= box.left() + room:
            self._text(text, QRectF(left, box.top() - 12, width, 12), self.colours.muted, _LEFT)
        self.painter.setFont(self.font)

    def _chips(self, lane: Lane, top: int, colour: str) -> None:
        boxes = chip_boxes(lane, self.painter.fontMetrics(), self.scale.width, top)
        for name, box in boxes.items():
            chosen = name in self.selected
            self.painter.setPen(QPen(QColor(self.colours.text if chosen else colour), 1 + chosen))
            self.painter.setBrush(theme.faded(colour, 0.15))
            self.painter.drawRoundedRect(box, 9, 9)
            self._text(name, box, self.colours.text, _MIDDLE)
        if more := len(lane.orders) - len(boxes):
            box = QRectF(self.scale.width - 88, top, 88, ROW_HEIGHT)
            self._text(f"+{more:,} more", box, self.colours.muted, _LEFT)

    def _polygon(self, *corners: tuple[float, float]) -> None:
        self.painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))

    def _text(self, text: str, box: QRectF, colour: str, align: Qt.AlignmentFlag) -> None:
        metrics = self.painter.fontMetrics()
        self.painter.setPen(QColor(colour))
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        self.painter.drawText(box, align, text)
