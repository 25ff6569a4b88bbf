"""The map's part in dragging orders: picking them up, and saying where they would land."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QMouseEvent

from gui import theme
from gui.dragging import Drag, dragged
from gui.map.tool import MapTool
from gui.map.view import MapView
from services.editing.moves import Target
from services.travel.router import Table

CROWD = 4  # with more places than this under the pointer, a press pans the map


class DragTool(MapTool):
    def __init__(self, view: MapView, drag: Drag) -> None:
        self._view, self._desk, self._drag = view, view.desk, drag
        self._held: tuple[str, QPoint] | None = None
        self._landing = pg.PlotCurveItem(antialias=True)
        view.add_item(self._landing)
        view.add_tool(self)
        drag.accept_drops(view.viewport(), self._aim)
        drag.changed.connect(self._show_landing)

    def press(self, point: Table, event: QMouseEvent) -> bool:
        name = self._view.order_at(event.position())
        if name is None or not self._drag.mover.ready:
            return False
        points = self._view.places.order_points
        near = points[np.hypot(*(points - point).T) <= self._view.reach]
        if name not in self._desk.selection.orders and len(np.unique(near, axis=0)) > CROWD:
            return False
        self._held = name, event.position().toPoint()
        return True

    def move(self, point: Table, event: QMouseEvent) -> None:
        if self._held and dragged(self._held[1], event):
            (name, _), self._held = self._held, None
            if name not in self._desk.selection.orders:
                self._desk.select([name])
            self._drag.begin(event)

    def _aim(self, pixel: QPoint) -> Target | None:
        """Another order stands for its carrier; a leg, for the gap between its two stops."""
        name = self._view.order_at(pixel)
        if name in self._drag.orders:
            return None
        if name in self._desk.assignments:
            return Target(self._desk.assignments[name].carrier)
        leg = self._view.leg_at(pixel)
        return leg and Target(self._view.carrier_at(pixel), leg[1])

    def _show_landing(self) -> None:
        """A dashed line through the orders, from one end of the chosen leg to the other."""
        target, points = self._drag.target, np.empty((0, 2))
        if target and target.carrier and target.gap is not None:
            legs = self._view.legs.get((target.carrier.id, target.carrier.unit), [])
            for leg in legs[target.gap : target.gap + 1]:
                through = self._view.places.of_orders([*self._drag.orders])
                points = np.vstack([leg[0], through, leg[-1]])
        pen = pg.mkPen(theme.colours().text, width=2, style=Qt.PenStyle.DashLine)
        self._landing.setData(points[:, 0], points[:, 1], pen=pen)
