"""Draws the routes, and the bundles as outlines."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QObject, Qt

from gui import carriers, theme
from gui.desk import INSTANT_ORDERS
from gui.map import view
from gui.map.items import BROAD_LINE_POINTS, Layer, outlines
from gui.map.scene import Scene
from model.plan import Carrier, Plan
from services.travel.router import Table

OUTLINE_MARGIN = 0.012  # of the day's extent
MOST_OFFERS_DRAWN = 600


class RouteLayers(QObject):
    def __init__(self, map_view: view.MapView) -> None:
        super().__init__(map_view)
        self._map, self._desk = map_view, map_view.desk
        self._routes, self._chosen = Layer(), Layer()
        self._traced: tuple[object, ...] = ()
        map_view.add_layer("Routes", self._routes, view.ROUTES)
        map_view.add_item(self._chosen, view.ROUTES + 1)
        map_view.redrawn.connect(self._trace)
        map_view.routes_changed.connect(self._draw)
        self._desk.measured.connect(self._trace)
        self._desk.selection_changed.connect(self._draw_chosen)
        self._desk.leaving.connect(lambda: map_view.set_legs({}))

    def _trace(self) -> None:
        desk, scene = self._desk, self._map.places
        plan, router = desk.plan or Plan(), desk.router
        sources = plan.routes, desk.day.vehicles, router, theme.colours()
        if sources == self._traced or not (router or desk.travel_problem):
            return
        self._traced = sources
        desk.jobs.cancel("trace")
        if len(desk.day.orders) <= INSTANT_ORDERS and desk.day.travel.kind in ("plane", "earth"):
            self._map.set_legs(scene.route_legs(plan, router))
            return
        desk.jobs.start(
            "",
            lambda task: scene.route_legs(plan, router),
            self._map.set_legs,
            failed=lambda error: self._map.set_legs(scene.route_legs(plan, None)),
            key="trace",
        )

    def _draw(self) -> None:
        day = self._desk.day
        groups: dict[tuple[str, bool], list[Table]] = defaultdict(list)
        for key, legs in self._map.legs.items():
            if vehicle := day.vehicle.get(key[0]):
                colour = carriers.carrier_colour(day, Carrier("vehicle", *key))
                groups[colour, vehicle.kind == "crowd"] += legs
        light = sum(len(way) for ways in groups.values() for way in ways) < BROAD_LINE_POINTS
        self._routes.clear()
        for (colour, crowd), ways in groups.items():
            style = Qt.PenStyle.DashLine if crowd else Qt.PenStyle.SolidLine
            self._routes.lines(ways, colour, 1.8 if light else 1, style, smooth=light)
            self._routes.arrows(ways, colour)
        self._draw_chosen()

    def _draw_chosen(self) -> None:
        carrier = self._desk.selection.carrier
        self._chosen.clear()
        routed = carrier and carrier.kind == "vehicle"
        legs = self._map.legs.get((carrier.id, carrier.unit)) if carrier and routed else None
        self._routes.setOpacity(0.25 if legs else 1)
        if carrier and legs:
            colour = carriers.carrier_colour(self._desk.day, carrier)
            self._chosen.lines(legs, colour, 3)
            self._chosen.arrows(legs, colour)


class BundleLayers(QObject):
    """The bundles that win; until there are some, those on offer."""

    def __init__(self, map_view: view.MapView) -> None:
        super().__init__(map_view)
        self._map, self._desk = map_view, map_view.desk
        self._all, self._chosen = Layer(), Layer()
        self._drawn: tuple[object, ...] = ()
        map_view.add_layer("Bundles", self._all, view.BUNDLES)
        map_view.add_item(self._chosen, view.BUNDLES + 1)
        map_view.redrawn.connect(self._draw)
        self._desk.selection_changed.connect(self._draw_chosen)
        self._desk.leaving.connect(self._all.clear)

    def _draw(self) -> None:
        day, plan, scene = self._desk.day, self._desk.plan or Plan(), self._map.places
        won = [day.bid[name].orders for name in plan.accepted_bids if name in day.bid]
        groups = won or [bundle.orders for bundle in day.bundles[:MOST_OFFERS_DRAWN]]
        sources = groups, bool(won), day.places, theme.colours()
        if sources != self._drawn:
            self._drawn = sources
            self._desk.jobs.start(
                "",
                lambda task: rings_around(scene, groups),
                lambda rings: self._show(rings, bool(won)),
                key="outlines",
            )
        self._draw_chosen()

    def _show(self, rings: list[Table], won: bool) -> None:
        colour = theme.colours().crowd
        self._all.clear()
        if won:
            self._all.areas(rings, theme.faded(colour, 0.7), theme.faded(colour, 0.12))
        else:
            opacity = float(np.clip(20 / max(len(rings), 1), 0.16, 0.8))
            self._all.lines(rings, theme.faded(colour, opacity), smooth=len(rings) < 400)

    def _draw_chosen(self) -> None:
        chosen, accent = self._desk.selection, theme.colours().accent
        self._chosen.clear()
        if chosen.bid or chosen.bundle or (chosen.carrier and chosen.carrier.kind == "driver"):
            rings = rings_around(self._map.places, [tuple(chosen.orders)])
            self._chosen.areas(rings, theme.faded(accent, 1), theme.faded(accent, 0.2))


def rings_around(scene: Scene, groups: Sequence[Sequence[str]]) -> list[Table]:
    located = scene.order_points[~np.isnan(scene.order_points[:, 0])]
    if not (groups and len(located)):
        return []
    margin = OUTLINE_MARGIN * (float(np.ptp(located, axis=0).max()) or 1)
    return outlines([scene.of_orders(orders) for orders in groups], margin)
