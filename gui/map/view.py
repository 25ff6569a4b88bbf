"""The map: pans, zooms, says what is under the mouse, and hosts layers and tools."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QGraphicsItem, QGridLayout, QMenu, QWidget

from gui import settings, theme
from gui.desk import Desk
from gui.map.scene import RouteLegs, Scene, nearest, nearest_segment
from gui.map.tool import MapTool
from gui.widgets import column, holder, label, row
from model.plan import Carrier, RouteKey
from services.travel.projection import Projection
from services.travel.router import Table

# Heights of the layers.
TILES, STREETS, BUNDLES, ROUTES, ORDERS, SITES, VEHICLES, TOOLS = range(-20, 60, 10)
REACH_PIXELS = 9
# Pixels kept clear by Fit: of the legend as wide as planning makes it, and of the map's buttons.
FIT_LEFT, FIT_RIGHT, FIT_ABOVE_AND_BELOW = 250, 70, 26
LONE_SPAN = 4.0  # of the map, around a single point
_PAN_KEYS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class MapView(pg.GraphicsView):
    redrawn = Signal()  # `places` is up to date with the desk: layers draw now
    routes_changed = Signal()  # `legs` is new
    tool_changed = Signal()
    clicked = Signal(QMouseEvent)  # a left click that no tool took
    double_clicked = Signal(QMouseEvent)
    menu_clicked = Signal(QContextMenuEvent)
    menu_wanted = Signal(str, QPoint)  # what was selected for it, and where on the screen

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.box = pg.ViewBox(lockAspect=True, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.setCentralItem(self.box)
        self.places = Scene(desk.day, {})
        self.legs: RouteLegs = {}
        self.layers_menu = QMenu("&Layers", self)
        self.tool: MapTool | None = None
        self._standing_tools: list[MapTool] = []
        self._holder: MapTool | None = None  # the tool that took the last press
        self._pressed_at = QPointF()
        self._segments: tuple[Table, Table, list[tuple[RouteKey, int]]] | None = None
        self._build_overlay()
        self.setAccessibleName("Map")
        self.setAcceptDrops(False)  # so that dropped files reach the window
        self.setMinimumSize(320, 160)
        desk.changed.connect(self._redraw)

    @property
    def projection(self) -> Projection:
        return self.places.projection

    def add_item(self, item: QGraphicsItem, height: float = TOOLS) -> None:
        """Any graphics item, in map coordinates. Remove it with `box.removeItem`."""
        item.setZValue(height)
        self.box.addItem(item, ignoreBounds=True)

    def add_layer(self, title: str, item: QGraphicsItem, height: float, on: bool = True) -> QAction:
        """An item (often a `Layer`) that the user can switch off under Layers."""
        self.add_item(item, height)
        switch = self.layers_menu.addAction(title)
        switch.setCheckable(True)
        switch.setChecked(settings.recall(f"layers/{title}", on))
        item.setVisible(switch.isChecked())
        switch.toggled.connect(item.setVisible)
        switch.toggled.connect(lambda shown: settings.remember(f"layers/{title}", shown))
        return switch

    def add_overlay(self, widget: QWidget, where: Qt.AlignmentFlag) -> None:
        """A widget that floats over an edge or a corner."""
        self._overlay.addWidget(widget, 0, 0, where)

    def add_tool(self, tool: MapTool) -> None:
        """A tool that is offered every press while no other is set."""
        self._standing_tools.append(tool)

    def set_tool(self, tool: MapTool | None) -> None:
        """The one tool, until Esc or `set_tool(None)`."""
        former, self.tool, self._holder = self.tool, tool, None
        if former and tool:
            former.cancel()
        self.viewport().setCursor(tool.cursor if tool else Qt.CursorShape.ArrowCursor)
        self._hint.setText(tool.hint if tool else "")
        self._hint_card.setVisible(bool(tool and tool.hint))
        if tool:
            self.setFocus()
        self.tool_changed.emit()

    def to_map(self, pixel: QPoint | QPointF) -> Table:
        point = self.box.mapSceneToView(self.mapToScene(QPointF(pixel).toPoint()))
        return np.array([point.x(), point.y()])

    def to_pixel(self, point: Any) -> QPoint:
        return self.mapFromScene(self.box.mapViewToScene(QPointF(*map(float, point))))

    @property
    def reach(self) -> float:
        """How far from a thing a click still hits it, in the map's units."""
        return REACH_PIXELS * self.box.viewRect().width() / max(self.box.width(), 1)

    def order_at(self, pixel: QPoint | QPointF) -> str | None:
        found = nearest(self.places.order_points, self.to_map(pixel), self.reach)
        return None if found is None else self.places.day.orders[found].id

    def leg_at(self, pixel: QPoint | QPointF) -> tuple[RouteKey, int] | None:
        """The route under a pixel, and the number of the stop that this leg leads to."""
        if self._segments is None:
            ways = [((k, n), way) for k, legs in self.legs.items() for n, way in enumerate(legs)]
            starts = np.vstack([np.empty((0, 2)), *(way[:-1] for _, way in ways)])
            ends = np.vstack([np.empty((0, 2)), *(way[1:] for _, way in ways)])
            self._segments = starts, ends, [leg for leg, way in ways for _ in range(len(way) - 1)]
        starts, ends, owners = self._segments
        found = nearest_segment(starts, ends, self.to_map(pixel), self.reach)
        return None if found is None else owners[found]

    def carrier_at(self, pixel: QPoint | QPointF) -> Carrier | None:
        leg = self.leg_at(pixel)
        return Carrier("vehicle", *leg[0]) if leg else None

    def set_legs(self, legs: RouteLegs) -> None:
        self.legs, self._segments = legs, None
        self.routes_changed.emit()

    def fit(self, points: Table | None = None) -> None:
        """Brings the points into view, clear of the legend; by default, the whole day."""
        points = self.places.in_use() if points is None else points
        points = points[~np.isnan(points[:, 0])]
        low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
        size = np.array([self.width(), self.height()])
        clear = np.maximum(size - (FIT_LEFT + FIT_RIGHT, 2 * FIT_ABOVE_AND_BELOW), size / 2)
        per_pixel = float(((high - low) / clear).max()) or LONE_SPAN / size.min()
        spare_pixels = size[0] - (high - low)[0] / per_pixel
        push_right = max(min(FIT_LEFT, spare_pixels - FIT_RIGHT) - spare_pixels / 2, 0)
        middle, half = (low + high) / 2 - (push_right * per_pixel, 0), per_pixel * size / 2
        (left, bottom), (right, top) = middle - half, middle + half
        self.box.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)

    def zoom(self, factor: float) -> None:
        self.box.scaleBy((1 / factor, 1 / factor))

    def _build_overlay(self) -> None:
        self._overlay = QGridLayout()
        self._overlay.setContentsMargins(10, 10, 10, 10)
        self.setLayout(column(self._overlay))
        self._hint = label()
        self._hint_card = holder(row(self._hint, margin=8), "card")
        self.add_overlay(self._hint_card, Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignHCenter)
        self._hint_card.hide()

    def _redraw(self) -> None:
        self.setBackground(theme.colours().land)
        self.places = Scene(self.desk.day, self.desk.assignments, self.places)
        self.redrawn.emit()

    def _pass(self, event: QMouseEvent, handler: Callable[[Table, QMouseEvent], Any]) -> Any:
        return handler(self.to_map(event.position()), event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        if event.button() == Qt.MouseButton.LeftButton:
            tools = [self.tool] if self.tool else self._standing_tools
            self._holder = next((tool for tool in tools if self._pass(event, tool.press)), None)
            if not self._holder:
                super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._holder:
            self._pass(event, self._holder.move)
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        tool, self._holder, exclusive = self._holder, None, self.tool
        if tool:
            self._pass(event, tool.release)
        else:
            super().mouseReleaseEvent(event)
        moved = (event.position() - self._pressed_at).manhattanLength()
        if moved < QApplication.startDragDistance() and not (tool and exclusive):
            self.clicked.emit(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool:
            self.mousePressEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self.double_clicked.emit(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_clicked.emit(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _PAN_KEYS:
            step = 8 * self.reach
            self.box.translateBy(x=_PAN_KEYS[key][0] * step, y=_PAN_KEYS[key][1] * step)
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(1 / 1.4 if key == Qt.Key.Key_Minus else 1.4)
        elif key == Qt.Key.Key_Escape and (tool := self._holder or self.tool):
            self.set_tool(None)
            tool.cancel()
        elif key == Qt.Key.Key_Escape:
            self.desk.select()
        else:
            event.ignore()
