"""The timeline's mouse and keyboard."""

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QCursor, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from gui import formats
from gui.dragging import Drag, dragged
from gui.panels.timeline_canvas import TimelineCanvas
from gui.panels.timeline_paint import (
    NAMES_WIDTH,
    ROW_HEIGHT,
    RULER_HEIGHT,
    chip_boxes,
    halt_box,
    lane_title,
)
from model.units import ALWAYS, counted
from services.editing.controls import named
from services.editing.moves import Target
from services.editing.timeline import Halt, Lane
from services.exporting.runs import task_of

Key = Qt.Key
_ZOOM_KEYS = {Key.Key_Plus: 1.5, Key.Key_Equal: 1.5, Key.Key_Minus: 1 / 1.5, Key.Key_0: 0.0}
_ROW_KEYS = {Key.Key_Up: -1, Key.Key_Down: 1}
_STOP_KEYS = {Key.Key_Left: -1, Key.Key_Right: 1}
EDGE_PIXELS = 12  # a drag held this near an edge scrolls the view


class TimelineView(TimelineCanvas):
    def __init__(self, drag: Drag) -> None:
        super().__init__(drag)
        self._row = 0  # where the keyboard is
        self._shown = self.desk.selection
        self._pressed: tuple[QPoint, tuple[str, ...], Halt | None] | None = None
        self._scroller = QTimer(self, interval=40)
        self._scroller.timeout.connect(self._scroll_at_edge)
        self.setAccessibleName("Timeline")
        self.viewport().setMouseTracking(True)
        drag.accept_drops(self.viewport(), self._aim)

    def _under(self, point: QPoint) -> tuple[Lane | None, tuple[str, ...], Halt | None]:
        """The row under a point, and the orders and the stop if it is on one."""
        row = self.row_at(point)
        if row is None:
            return None, (), None
        lane, top, x = self.lanes[row], self.top(row), point.x()
        if x < NAMES_WIDTH:
            return lane, (), None
        if not lane.timed:
            chips = chip_boxes(lane, self.fontMetrics(), self.viewport().width(), top)
            return (
                lane,
                tuple(n for n, box in chips.items() if box.left() <= x <= box.right()),
                None,
            )
        scale = self.scale
        boxes = ((halt_box(halt, scale, top), halt) for halt in lane.halts)
        near = [
            (abs(b.center().x() - x), h) for b, h in boxes if b.left() - 2 <= x <= b.right() + 2
        ]
        halt = min(near, key=lambda hit: hit[0])[1] if near else None
        return lane, halt.stop.orders if halt else (), halt

    def _aim(self, point: QPoint) -> Target | None:
        self._scroller.start()
        lane, orders, _ = self._under(point)
        if lane is None or (orders and set(orders) <= set(self.drag.orders)):
            return None
        if point.x() < NAMES_WIDTH or not lane.halts:
            return Target(lane.carrier)
        return Target(lane.carrier, lane.gap_at(self.scale.minute(point.x())))

    def _scroll_at_edge(self) -> None:
        view = self.viewport()
        point = view.mapFromGlobal(QCursor.pos())
        if not (self.drag.orders and view.rect().contains(point)):
            self._scroller.stop()
            return
        down = (point.y() > view.height() - EDGE_PIXELS) - (point.y() < RULER_HEIGHT)
        right = (point.x() > view.width() - EDGE_PIXELS) - (
            0 < point.x() - NAMES_WIDTH < EDGE_PIXELS
        )
        for bar, way in ((self.verticalScrollBar(), down), (self.horizontalScrollBar(), right)):
            bar.setValue(bar.value() + 12 * way)

    def _select_lane(self, lane: Lane) -> None:
        self.desk.select(lane.orders, lane.carrier)

    def show_selection(self) -> None:
        """Scrolls to what was newly selected in another panel."""
        selection, shown, self._shown = self.desk.selection, self._shown, self.desk.selection
        if selection != shown and not self.hasFocus():
            for row, lane in enumerate(self.lanes):
                if not selection.orders.isdisjoint(lane.orders):
                    doors = (h for h in lane.halts if h.kind == "door")
                    starts = (h.stop.start for h in doors if selection.orders & {*h.stop.orders})
                    self._row = row
                    self.reveal(row, next(starts, None))
                    break
        self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        lane, orders, halt = self._under(point)
        chosen = self.desk.selection.orders
        self._row, self._pressed = self.row_at(point) or 0, None
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.desk.select(chosen.symmetric_difference(orders))
        elif orders:
            if not chosen.issuperset(orders):
                self.desk.select(orders)
            if event.button() == Qt.MouseButton.LeftButton:
                self._pressed = point, orders, halt
        elif lane:
            self._select_lane(lane)
        else:
            self.desk.select()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed and dragged(self._pressed[0], event):
            (_, orders, halt), self._pressed = self._pressed, None
            if self.desk.selection.carrier:  # a click on the row selected them all
                self.desk.select(orders)
            self.drag.begin(event, halt.stop.action if halt and halt.kind == "door" else None)
            return
        point = event.position().toPoint()
        halt = self._under(point)[2]
        hovered = (self.row_at(point) or 0, halt) if halt else None
        if hovered != self.hovered:
            self.hovered = hovered
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            self.desk.select(self._pressed[1])
        self._pressed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._under(event.position().toPoint())[1]:
            self.drag.window.named_actions["move"].trigger()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        where = event.globalPos()
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            where = self.viewport().mapToGlobal(
                QPoint(NAMES_WIDTH, self.top(self._row) + ROW_HEIGHT)
            )
        self.drag.window.show_context_menu(
            "carrier" if self.desk.selection.carrier else "orders", where
        )

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self.tip_at(event.pos()), self)
            return True
        if event.type() == QEvent.Type.Leave:
            self.hovered = None
            self.viewport().update()
        return super().viewportEvent(event)

    def tip_at(self, point: QPoint) -> str:
        lane, orders, halt = self._under(point)
        if lane is None:
            return ""
        if halt and orders:
            return formats.tooltip(*_about_halt(lane, halt))
        if orders:
            order = lane.day.order[orders[0]]
            return formats.tooltip(
                f"Order {order.id}", order.name, formats.window(order.door.window)
            )
        minute = self.scale.minute(point.x())
        spans = [span for span in lane.spans if span.begins <= minute <= span.ends]
        if spans and point.x() >= NAMES_WIDTH:
            span = spans[-1]
            what = f"{span.kind.capitalize()}, {formats.duration(span.ends - span.begins)}"
            return formats.tooltip(what, formats.window((span.begins, span.ends)))
        return formats.tooltip(*_about_lane(lane))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Key(event.key())
        if key in _ZOOM_KEYS:
            self.zoom(_ZOOM_KEYS[key])
        elif key in _ROW_KEYS and self.lanes:
            self._row = min(max(self._row + _ROW_KEYS[key], 0), len(self.lanes) - 1)
            self._select_lane(self.lanes[self._row])
            self.reveal(self._row)
        elif key in _STOP_KEYS and self.lanes:
            self._step(_STOP_KEYS[key])
        elif key in (Key.Key_Return, Key.Key_Enter):
            self.drag.window.named_actions["move"].trigger()
        elif key == Key.Key_Escape:
            self.desk.select()
        else:
            super().keyPressEvent(event)

    def _step(self, way: int) -> None:
        """Selects the row's next or previous order."""
        selection, self._row = self.desk.selection, min(self._row, len(self.lanes) - 1)
        lane = self.lanes[self._row]
        doors = (halt for halt in lane.halts if halt.kind != "depot")
        starts = {name: halt.stop.start for halt in doors for name in halt.stop.orders}
        names = [*starts] or lane.orders
        if names:
            at = [n for n, name in enumerate(names) if name in selection.orders]
            here = at[0] + way if len(at) == 1 and not selection.carrier else -(way < 0)
            name = names[here % len(names)]
            self.desk.select([name])
            self.reveal(self._row, starts.get(name))


def _about_halt(lane: Lane, halt: Halt) -> list[str]:
    stop = halt.stop
    order = lane.day.order[stop.orders[0]]
    title = f"{formats.clock(stop.start)}  {task_of(order, stop).capitalize()} {named(stop.orders)}"
    lines = [title, order.name * (halt.kind == "door"), lane.day.place[stop.place].address]
    if halt.window != ALWAYS:
        lines.append(f"Window: {formats.window(halt.window)}")
    if halt.minutes_late:
        lines.append(f"Late by {formats.duration(max(1, halt.minutes_late))}")
    if halt.kind == "door" and order.pin:
        lines.append(f"Pinned to {lane.day.carrier_label(order.pin)}")
    return lines


def _about_lane(lane: Lane) -> list[str]:
    facts = [counted(len(lane.orders), "order")]
    if lane.route and lane.figures:
        facts.append(formats.window((lane.route.depart, lane.figures.finish)))
        facts += [formats.distance(lane.figures.distance), formats.money(lane.figures.cost)]
    faults = [f"⚠ {violation.message}" for violation in lane.violations[:8]]
    return [lane_title(lane), " · ".join(facts), *faults]
