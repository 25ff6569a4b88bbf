"""Vehicles, winning bidders and taxis, moving along the streets by the day's clock."""

import time
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, Qt, QTimer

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
        self._captions: dict[Carrier, pg.TextItem] = {}
        self._layer = Layer()
        self._discs, self._marks, self._done = (
            pg.ScatterPlotItem(antialias=True) for _ in range(3)
        )
        for item in (self._done, self._discs, self._marks):
            item.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
            self._layer.addItem(item)
        map_view.add_layer("Vehicles", self._layer, view.VEHICLES)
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
        self._done.setData(pos=done, size=14, pen=None, brush=pg.mkBrush(veil))

    def _move(self) -> None:
        day, live, colours = self._desk.day, self._desk.state.live, theme.colours()
        minute = live.minute(time.time())
        out = (t for t in self.tracks if t.journey.begins <= minute <= t.journey.ends)
        placed = [(track.journey.carrier, track.at(minute)) for track in out if live.running]
        if not (placed or self.positions):
            return
        self.positions = dict(placed)
        points = np.array([point for _, point in placed]).reshape(-1, 2)
        marks = [carriers.carrier_mark(day, carrier) for carrier, _ in placed]
        rings = [
            _pen(colours.bad, 4) if carrier in self._troubled else _pen(mark[0], 2)
            for (carrier, _), mark in zip(placed, marks, strict=True)
        ]
        self._discs.setData(pos=points, size=24, pen=rings, brush=_brush(colours.panel))
        fills, symbols = [_brush(mark[0]) for mark in marks], [mark[1] for mark in marks]
        self._marks.setData(pos=points, size=13, pen=None, brush=fills, symbol=symbols)
        self._caption()

    def _caption(self) -> None:
        shown = self.positions if len(self.positions) <= MOST_CAPTIONS else {}
        for carrier in self._captions.keys() - shown.keys():
            self._map.scene().removeItem(self._captions.pop(carrier))
        colours, broken = theme.colours(), self._desk.state.live.broken
        for carrier, point in shown.items():
            if carrier not in self._captions:
                self._captions[carrier] = pg.TextItem(anchor=(0.5, 1.75))
                self._captions[carrier].textItem.document().setDocumentMargin(2)
                self._layer.addItem(self._captions[carrier])
            caption, text = self._captions[carrier], self._desk.day.carrier_label(carrier)
            if carrier in self._troubled:
                text += ", broken down" if (carrier.id, carrier.unit) in broken else ", late"
            caption.fill = _brush(colours.panel)
            caption.setText(text, colours.bad if carrier in self._troubled else colours.text)
            caption.setPos(*point)


# The scatter plot keeps one picture for each pen and brush that it has seen.
_pen = cache(lambda colour, width: pg.mkPen(colour, width=width))
_brush = cache(pg.mkBrush)
