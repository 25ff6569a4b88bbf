"""Draws a loop around orders."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPolygonF

from gui import theme
from gui.map.items import Layer
from gui.map.tool import MapTool
from gui.map.view import MapView
from services.travel.router import Table


class Lasso(MapTool):
    hint = "Draw a loop around the orders to bundle. Esc cancels."

    def __init__(self, view: MapView, caught: Callable[[list[str]], object]) -> None:
        self._view, self._caught = view, caught
        self._loop: list[Table] = []
        self._layer = Layer()
        view.add_item(self._layer)

    def press(self, point: Table, event: QMouseEvent) -> bool:
        self._loop = [point]
        return True

    def move(self, point: Table, event: QMouseEvent) -> None:
        self._loop.append(point)
        accent = theme.colours().accent
        ring = np.array([*self._loop, self._loop[0]])
        self._layer.clear()
        self._layer.areas([ring], theme.faded(accent, 1), theme.faded(accent, 0.12))

    def release(self, point: Table, event: QMouseEvent) -> None:
        loop = QPolygonF([QPointF(*corner) for corner in [*self._loop, point]])
        scene = self._view.places
        inside = [
            order.id
            for order, (x, y) in zip(scene.day.orders, scene.order_points.tolist(), strict=True)
            if not np.isnan(x) and loop.containsPoint(QPointF(x, y), Qt.FillRule.WindingFill)
        ]
        self.cancel()
        if inside:  # an empty loop was a slip: the tool stays for another try
            self._view.set_tool(None)
            self._caught(inside)

    def cancel(self) -> None:
        self._loop = []
        self._layer.clear()
