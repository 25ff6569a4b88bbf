"""Vehicles, winning bidders and taxis, moving along the streets by the day's clock."""

import time
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, QTimer

from gui import carriers, theme
from gui.map import view
from gui.map.items import Layer
from gui.map.scene import Scene
from model.plan import Carrier
from model.state import State
from services.live.motion import Journey, journeys, running_late
from services.travel.router import Router, Table

FRAME_MILLISECONDS = 50
REAL_TIME_FRAME_MILLISECONDS = 500
MOST_CAPTIONS = 16
Ways = dict[tuple[str, str], Table]


@dataclass(frozen=True)
class Track:
    journey: Journey
    minutes: Table
    points: Table

    def at(self, minute: float) -> tuple[float, float]:
        x, y = (float(np.interp(minute, self.minutes, axis)) for axis in self.points.T)
        return x, y


def tracks_of(state: State, scene: Scene, router: Router, ways: Ways) -> list[Track]:
    tracks = []
    for journey in journeys(state, router):
        minutes, points = [], []
        for drive in journey.drives:
            ends = drive.origin, drive.target
            way = ways[ends] = ways[ends] if ends in ways else scene.way(*ends, router)
            along = np.concatenate([[0], np.hypot(*np.diff(way, axis=0).T).cumsum()])
            minutes.append(drive.leaves + (drive.arrives - drive.leaves) * along / (along[-1] or 1))
            points.append(way)
        track = Track(journey, np.maximum.accumulate(np.concatenate(minutes)), np.vstack(points))
        if np.isfinite(track.points).all():
            tracks.append(track)
    return tracks


class VehicleLayer(QObject):
    def __init__(self, map_view: view.MapView) -> None:
        super().__init__(map_view)
        self._map, self._desk = map_view, map_view.desk
        self.tracks: list[Track] = []
        self.positions: dict[Carrier, tuple[float, float]] = {}
        self._ways: Ways = {}
        self._traced: tuple[object, ...] = (None,)
        self._troubled: set[Carrier] = set()
        self._layer, self._done = Layer(), Layer()
        map_view.add_layer("Vehicles", self._layer, view.VEHICLES)
        map_view.add_item(self._done, view.ORDERS + 1)
        self._frames = QTimer(self)
        self._frames.timeout.connect(self._move)
        map_view.redrawn.connect(self._follow)
        self._desk.measured.connect(self._follow)

    def _follow(self) -> None:
        desk, scene = self._desk, self._map.places
        state, router, live = desk.state, desk.router, desk.state.live
        if live.running and live.clock.speed:
            fast = live.clock.speed > 1
            self._frames.start(FRAME_MILLISECONDS if fast else REAL_TIME_FRAME_MILLISECONDS)
        else:
            self._frames.stop()
        if desk.verdict:
            self._troubled = {Carrier("vehicle", *key) for key in live.broken}
            self._troubled.update(running_late(state, desk.verdict))
        sources = router, state.plan, live.errands, live.broken, live.started
        if not live.started:
            desk.jobs.cancel("tracks")
            self.tracks, self._traced = [], (None,)
        elif router and sources != self._traced:
            self._ways = ways = self._ways if router is self._traced[0] else {}
            self._traced = sources
            desk.jobs.start(
                "",
                lambda task: tracks_of(state, scene, router, ways),
                self._take,
                failed=lambda error: None,  # the desk already says that travel cannot be measured
                key="tracks",
            )
        self._tick_off()
        self._move()

    def _take(self, tracks: list[Track]) -> None:
        self.tracks = tracks
        self._move()

    def _tick_off(self) -> None:
        """Fades the orders that are delivered."""
        live, veil = self._desk.state.live, theme.faded(theme.colours().land, 0.72)
        done = self._map.places.of_orders(n for n, report in live.dropoffs.items() if report.done)
        self._done.clear()
        self._done.marks(done, "o", 14, veil, None)

    def _move(self) -> None:
        live = self._desk.state.live
        minute = live.minute(time.time())
        out = (t for t in self.tracks if t.journey.begins <= minute <= t.journey.ends)
        positions = {track.journey.carrier: track.at(minute) for track in out if live.running}
        if positions or self.positions:
            self.positions = positions
            self._draw()

    def _draw(self) -> None:
        day, colours = self._desk.day, theme.colours()
        alike: dict[tuple[carriers.Mark, bool], list[tuple[float, float]]] = defaultdict(list)
        for carrier, point in self.positions.items():
            alike[carriers.carrier_mark(day, carrier), carrier in self._troubled].append(point)
        self._layer.clear()
        for ((colour, symbol), troubled), points in alike.items():
            ring = pg.mkPen(colours.bad, width=4) if troubled else pg.mkPen(colour, width=2)
            self._layer.marks(np.array(points), "o", 24, colours.panel, ring)
            self._layer.marks(np.array(points), symbol, 13, colour, None)
        for carrier, point in self.positions.items():
            if len(self.positions) <= MOST_CAPTIONS or carrier in self._troubled:
                self._caption(carrier, np.array(point))

    def _caption(self, carrier: Carrier, point: Table) -> None:
        colours, text = theme.colours(), self._desk.day.carrier_label(carrier)
        if troubled := carrier in self._troubled:
            broken = (carrier.id, carrier.unit) in self._desk.state.live.broken
            text += ", broken down" if broken else ", late"
        ground = theme.faded(colours.panel, 0.85)
        self._layer.caption(point, text, colours.bad if troubled else colours.text, ground)
