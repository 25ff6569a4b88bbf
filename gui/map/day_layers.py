"""Draws the day's orders, depots, transfer points and drivers' destinations."""

from collections import defaultdict

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, QPointF
from PySide6.QtGui import QPainterPath, QPolygonF

from gui import carriers, theme
from gui.describing import OrderFacts
from gui.map import view
from gui.map.items import Layer
from model.day import Order
from model.plan import Carrier

PICKUP, RETURN, TRANSFER, DESTINATION = "t1", "t", "crosshair", "+"
CROWDED = 800  # orders; above it, marks shrink
MOST_CAPTIONS = 12


def _house() -> QPainterPath:
    corners = ((0, -0.5), (0.5, -0.1), (0.5, 0.45), (-0.5, 0.45), (-0.5, -0.1), (0, -0.5))
    path = QPainterPath()
    path.addPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
    return path


DEPOT = "depot"
pg.graphicsItems.ScatterPlotItem.Symbols[DEPOT] = _house()


class DayLayers(QObject):
    def __init__(self, map_view: view.MapView) -> None:
        super().__init__(map_view)
        self._map, self._desk = map_view, map_view.desk
        self._orders, self._others, self._sites, self._rings = Layer(), Layer(), Layer(), Layer()
        self._drawn: tuple[object, ...] = ()
        map_view.add_item(self._orders, view.ORDERS)
        map_view.add_layer("Pickups and other places", self._others, view.ORDERS - 1)
        map_view.add_item(self._sites, view.SITES)
        map_view.add_item(self._rings, view.SITES + 1)
        map_view.redrawn.connect(self._draw)
        self._desk.selection_changed.connect(self._draw_selection)

    def _draw(self) -> None:
        day = self._desk.day
        sites = day.depots, day.transfer_points, day.vehicles
        sources = day.orders, day.places, *sites, self._desk.plan, theme.colours()
        if sources != self._drawn:
            self._drawn = sources
            self._draw_orders()
            self._draw_sites()
        self._draw_selection()

    @property
    def _size(self) -> int:
        return 11 if len(self._desk.day.orders) < CROWDED else 7

    def _draw_orders(self) -> None:
        facts, scene, colours = OrderFacts(self._desk), self._map.places, theme.colours()
        self._orders.clear()
        groups: dict[carriers.Mark, list[int]] = defaultdict(list)
        elsewhere: dict[str, list[Order]] = defaultdict(list)
        for number, order in enumerate(scene.day.orders):
            colour, symbol = facts.mark(order)
            returned = not order.dropoff and not facts.unserved(order)
            groups[colour, RETURN if returned else symbol].append(number)
            if len(order.pickup) + len(order.dropoff) > 1:
                elsewhere[colour].append(order)
        for (colour, symbol), rows in groups.items():
            hollow = colour == colours.muted
            fill, edge = (colours.panel, pg.mkPen(colour, width=1.5)) if hollow else (colour, None)
            size = self._size + {"d": 3, "star": 5, "x": 3, "o": -1, "s": -2}.get(symbol, 1)
            self._orders.marks(scene.order_points[rows], symbol, size, fill, edge or colours.land)
        self._others.clear()
        for colour, orders in elsewhere.items():
            self._draw_other_places(orders, colour)

    def _draw_other_places(self, orders: list[Order], colour: str) -> None:
        """Pickups, and the places not chosen, each tied to its order by a faint line."""
        scene = self._map.places
        pickups = [(o.id, v.place) for o in orders if o.dropoff for v in o.pickup]
        choices = [
            (o.id, v.place) for o in orders if len(end := o.dropoff or o.pickup) > 1 for v in end
        ]
        for visits, symbol, size in ((pickups, PICKUP, self._size), (choices, "o", 6)):
            points = scene.at(*(place for _, place in visits))
            doors = scene.order_points[[scene.order_row[name] for name, _ in visits]]
            self._others.lines(list(np.stack([points, doors], axis=1)), theme.faded(colour, 0.25))
            self._others.marks(points, symbol, size, theme.colours().panel, colour)

    def _draw_sites(self) -> None:
        scene, colours, day, layer = self._map.places, theme.colours(), self._desk.day, self._sites
        layer.clear()
        for vehicle in day.vehicles:
            colour = carriers.carrier_colour(day, Carrier("vehicle", vehicle.id))
            if all(depot.place != vehicle.start for depot in day.depots):
                layer.marks(scene.at(vehicle.start), "s", 8, colours.panel, colour)
            if vehicle.end_place not in (None, vehicle.start):
                layer.marks(scene.at(str(vehicle.end_place)), DESTINATION, 12, colour, colours.land)
        for sites, symbol, size, fill, edge in (
            (day.transfer_points, TRANSFER, 11, colours.panel, pg.mkPen(colours.text, width=1.5)),
            (day.depots, DEPOT, 20, colours.text, pg.mkPen(colours.land, width=2)),
        ):
            points = scene.at(*(site.place for site in sites))
            layer.marks(points, symbol, size, fill, edge)
            if len(sites) <= MOST_CAPTIONS:
                for site, point in zip(sites, points, strict=True):
                    layer.caption(point, site.id, colours.text, theme.faded(colours.panel, 0.8))

    def _draw_selection(self) -> None:
        self._rings.clear()
        points = self._map.places.of_orders(self._desk.selection.orders)
        pen = pg.mkPen(theme.colours().text, width=1.6)
        self._rings.marks(points, "o", self._size + 8, None, pen)
        if chosen := self._desk.selection.site:
            places = (s.place for s in getattr(self._desk.day, chosen[0]) if s.id == chosen[1])
            self._rings.marks(self._map.places.at(*places), "o", 32, None, pen)
