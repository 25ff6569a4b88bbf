"""The timeline's picture: scrolls, zooms, and paints only the rows in view."""

import time

from PySide6.QtCore import QPoint, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea

from gui import theme
from gui.dragging import Drag
from gui.panels.timeline_paint import (
    NAMES_WIDTH,
    ROW_HEIGHT,
    RULER_HEIGHT,
    Artist,
    Scale,
    halt_box,
)
from model.plan import Plan
from model.verdict import Verdict
from services.editing.timeline import Halt, Lane, extent, lanes

MOST_PIXELS_PER_MINUTE = 80
MOST_WINDOWS = 3  # of selected stops in one row; more would only blur together


class TimelineCanvas(QAbstractScrollArea):
    def __init__(self, drag: Drag) -> None:
        super().__init__()
        self.drag, self.desk = drag, drag.window.desk
        self.lanes: list[Lane] = []
        self.hovered: tuple[int, Halt] | None = None
        self._minutes = (0.0, 1.0)
        self._zoom = 1.0
        self._clock = QTimer(self, interval=250)
        self._clock.timeout.connect(self.viewport().update)
        self.setFrameShape(self.Shape.NoFrame)
        self.verticalScrollBar().setSingleStep(ROW_HEIGHT // 2)
        self.horizontalScrollBar().setSingleStep(30)
        self.desk.opened.connect(self.fit)
        drag.changed.connect(self.viewport().update)

    @property
    def scale(self) -> Scale:
        first, last = self._minutes
        pixels = self._zoom * self._room() / (last - first)
        scrolled = self.horizontalScrollBar().value() / pixels
        return Scale(first + scrolled, pixels, self.viewport().width())

    @property
    def now(self) -> float | None:
        live = self.desk.state.live
        return live.minute(time.time()) if live.started else None

    def top(self, row: int) -> int:
        return RULER_HEIGHT + row * ROW_HEIGHT - self.verticalScrollBar().value()

    def row_at(self, point: QPoint) -> int | None:
        row = (point.y() - self.top(0)) // ROW_HEIGHT
        return row if point.y() >= RULER_HEIGHT and row < len(self.lanes) else None

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Keeps the minute at `x`, or in the middle, where it is."""
        x = NAMES_WIDTH + self._room() / 2 if x is None else x
        anchor, (first, last) = self.scale.minute(x), self._minutes
        most = min(1000.0, MOST_PIXELS_PER_MINUTE * (last - first) / self._room())
        self._zoom = max(1.0, min(self._zoom * factor, most))
        self._set_ranges()
        scrolled = (anchor - first) * self.scale.pixels_per_minute - (x - NAMES_WIDTH)
        self.horizontalScrollBar().setValue(round(scrolled))

    def fit(self) -> None:
        self._zoom = 1.0
        self._set_ranges()

    def reveal(self, row: int, minute: float | None = None) -> None:
        bar, view, scale = self.verticalScrollBar(), self.viewport(), self.scale
        lowest = RULER_HEIGHT + (row + 1) * ROW_HEIGHT - view.height()
        bar.setValue(min(max(bar.value(), lowest), row * ROW_HEIGHT))
        if minute is not None and not NAMES_WIDTH <= scale.x(minute) <= view.width() - 10:
            scrolled = (minute - self._minutes[0]) * scale.pixels_per_minute - self._room() / 2
            self.horizontalScrollBar().setValue(round(scrolled))

    def rebuild(self) -> None:
        """While a new plan is being checked, the old rows stay."""
        desk = self.desk
        if desk.verdict or not desk.plan or desk.travel_problem:
            self.hovered = None
            self.lanes = lanes(desk.day, desk.plan or Plan(), desk.verdict or Verdict())
            first, last = extent(self.lanes)
            margin = max(0.025 * (last - first), 1.0)
            self._minutes = first - margin, last + margin
            self._set_ranges()
        if desk.state.live.running:
            self._clock.start()
        else:
            self._clock.stop()

    def _room(self) -> int:
        return max(self.viewport().width() - NAMES_WIDTH, 50)

    def _set_ranges(self) -> None:
        height = self.viewport().height() - RULER_HEIGHT
        for bar, page, whole in (
            (self.verticalScrollBar(), height, len(self.lanes) * ROW_HEIGHT),
            (self.horizontalScrollBar(), self._room(), round(self._zoom * self._room())),
        ):
            bar.setPageStep(page)
            bar.setRange(0, max(0, whole - page))
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_ranges()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position().x())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            bar, turned = self.horizontalScrollBar(), event.angleDelta()
            bar.setValue(bar.value() - (turned.y() or turned.x()))
        else:
            super().wheelEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        view, colours, selection = self.viewport(), theme.colours(), self.desk.selection
        first = self.verticalScrollBar().value() // ROW_HEIGHT
        rows = range(first, min(len(self.lanes), first + view.height() // ROW_HEIGHT + 2))
        locked = {route.key for route in self.desk.day.locked}
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), QColor(colours.panel))
            artist, now = Artist(painter, self.scale, selection.orders), self.now
            artist.grid(view.height())
            for row in rows:
                lane, top, carrier = self.lanes[row], self.top(row), self.lanes[row].carrier
                if lane.timed:
                    self._paint_windows(artist, row)
                artist.track(lane, top)
                if now is not None and lane.timed:
                    artist.line(artist.scale.x(now), top, top + ROW_HEIGHT, colours.text, 2)
                chosen = carrier is not None and carrier == selection.carrier
                is_locked = bool(carrier and lane.timed and (carrier.id, carrier.unit) in locked)
                artist.name(lane, top, chosen, is_locked)
                self._paint_landing(artist, lane, top)
            artist.ruler(now)

    def _paint_windows(self, artist: Artist, row: int) -> None:
        """Those of the hovered and the selected stops; in a drag, the order's on every row."""
        doors = (halt for halt in self.lanes[row].halts if halt.kind == "door")
        shown = [
            h.window for h in doors if not self.desk.selection.orders.isdisjoint(h.stop.orders)
        ]
        shown = shown if len(shown) <= MOST_WINDOWS else []
        if len(self.drag.orders) == 1 and (order := self.desk.day.order.get(self.drag.orders[0])):
            shown = [visit.window for visit in order.dropoff or order.pickup]
        elif self.hovered and self.hovered[0] == row:
            shown.append(self.hovered[1].window)
        for window in set(shown):
            artist.window(window, self.top(row), ROW_HEIGHT)

    def _paint_landing(self, artist: Artist, lane: Lane, top: int) -> None:
        target = self.drag.target
        if target is None or target.carrier != lane.carrier:
            return
        if target.gap is None or not lane.halts:
            artist.frame(QRectF(1, top + 1, artist.scale.width - 2, ROW_HEIGHT - 3))
            return
        boxes = [halt_box(halt, artist.scale, top) for halt in lane.halts]
        edges = [box.right() for box in boxes[: target.gap][-1:]] or [boxes[0].left() - 12]
        edges += [box.left() for box in boxes[target.gap :][:1]] or [boxes[-1].right() + 12]
        artist.line(sum(edges) / 2, top, top + ROW_HEIGHT, artist.colours.text, 3)
