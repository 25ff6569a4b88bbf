"""Draws the day's orders, depots, transfer points and drivers' destinations."""

import math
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
MARK_SIZES = ((400, 10), (2500, 7), (math.inf, 5))  # up to so many orders, so many pixels
MOST_CAPTIONS = 12
_EVEN_WEIGHT = {"d": 1.3, "star": 1.5, "x": 1.4, "o": 0.95, "s": 0.85}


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
        sources = (
            day.orders,
            day.places,
            *sites,
            self._desk.assignments,
            self._desk.plan,
            theme.colours(),
        )
        if sources != self._drawn:
            self._drawn = sources
            self._draw_orders()
            self._draw_sites()
        self._draw_selection()

    @property
    def _size(self) -> int:
        return next(size for most, size in MARK_SIZES if len(self._desk.day.orders) <= most)

    def _draw_orders(self) -> None:
        scene, colours = self._map.places, theme.colours()
        self._orders.clear()
        groups = self._rows_by_mark()
        for (colour, symbol), rows in groups.items():
            hollow = colour == colours.muted
            fill, edge = (colours.panel, pg.mkPen(colour, width=1.5)) if hollow else (colour, None)
            size = round(self._size * _EVEN_WEIGHT.get(symbol, 1.1))
            self._orders.marks(scene.order_points[rows], symbol, size, fill, edge or colours.land)
        self._others.clear()
        orders = scene.day.orders
        several = {n for n, o in enumerate(orders) if len(o.pickup) + len(o.dropoff) > 1}
        for (colour, _), rows in groups.items():
            if shared := several.intersection(rows):
                self._draw_other_places([orders[number] for number in shared], colour)

    def _rows_by_mark(self) -> dict[carriers.Mark, list[int]]:
        facts, orders = OrderFacts(self._desk), self._desk.day.orders
        alike: dict[object, list[int]] = defaultdict(list)
        for number, order in enumerate(orders):
            found = facts.carried.get(order.id)
            alike[found.carrier if found else facts.unserved(order), not order.dropoff].append(
                number
            )
        groups: dict[carriers.Mark, list[int]] = defaultdict(list)
        for rows in alike.values():
            colour, symbol = facts.mark(first := orders[rows[0]])
            returned = not (first.dropoff or facts.unserved(first))
            groups[colour, RETURN if returned else symbol] += rows
        return groups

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
