"""Hovering, clicking and right-clicking on the map."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from gui import formats
from gui.describing import OrderFacts, route_lines
from gui.map.scene import nearest
from gui.map.tool import MapTool
from gui.map.view import MapView
from model.day import Site
from services.travel.router import Table

_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class Pointer(QObject):
    def __init__(self, view: MapView) -> None:
        super().__init__(view)
        self._map, self._desk = view, view.desk
        view.clicked.connect(self._click)
        view.menu_clicked.connect(self._menu)
        view.viewport().installEventFilter(self)

    def site_at(self, pixel: QPoint) -> tuple[str, Site] | None:
        """A depot or transfer point, after the name of the day's list that holds it."""
        day = self._desk.day
        sites = [(key, site) for key in ("depots", "transfer_points") for site in getattr(day, key)]
        points = self._map.places.at(*(site.place for _, site in sites))
        found = nearest(points, self._map.to_map(pixel), self._map.reach)
        return None if found is None else sites[found]

    def details(self, pixel: QPoint) -> list[str]:
        day = self._desk.day
        if name := self._map.order_at(pixel):
            return OrderFacts(self._desk).lines(day.order[name])
        if found := self.site_at(pixel):
            key, site = found
            kind = "Depot" if key == "depots" else "Transfer point"
            return [f"{kind} {site.id}", day.place[site.place].address]
        carrier = self._map.carrier_at(pixel)
        return route_lines(self._desk, carrier) if carrier else []

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (lines := self.details(event.pos())):
            QToolTip.showText(event.globalPos(), formats.tooltip(*lines), self._map)
            return True
        return False

    def _click(self, event: QMouseEvent) -> None:
        if not self._map.tool:
            self._select_at(event.position().toPoint(), bool(event.modifiers() & _ADDING))

    def _select_at(self, pixel: QPoint, adding: bool = False) -> None:
        if name := self._map.order_at(pixel):
            self._desk.select(self._desk.selection.orders ^ {name} if adding else [name])
        elif found := self.site_at(pixel):
            self._desk.select(site=(found[0], found[1].id))
        elif carrier := self._map.carrier_at(pixel):
            self._desk.select_carrier(carrier)
        elif not adding:
            self._desk.select()

    def _menu(self, event: QContextMenuEvent) -> None:
        name = self._map.order_at(event.pos())
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if by_mouse and (self._desk.selection.carrier or name not in self._desk.selection.orders):
            self._select_at(event.pos())
        chosen = self._desk.selection
        if chosen.carrier or chosen.site or chosen.orders:
            subject = "carrier" if chosen.carrier or chosen.site else "orders"
            self._map.menu_wanted.emit(subject, event.globalPos())


class PickTool(MapTool):
    """Asks for one point. Dragging still pans, so that the place can be brought into view."""

    hint = "Click the place on the map. Esc goes back."

    def __init__(self, view: MapView, picked: Callable[[Table | None], object]) -> None:
        self._map, self._picked = view, picked
        view.clicked.connect(self._click)
        view.set_tool(self)

    def put_away(self) -> None:
        self._map.clicked.disconnect(self._click)
        if self._map.tool is self:
            self._map.set_tool(None)

    def cancel(self) -> None:
        self.put_away()
        self._picked(None)

    def _click(self, event: QMouseEvent) -> None:
        self.put_away()
        self._picked(self._map.to_map(event.position()))
