"""A small map on which one picks a match or drops a pin."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from gui import theme
from gui.jobs import Jobs
from gui.map.backdrop import Backdrop
from gui.widgets import column, label, row, show_text
from model.day import Day
from services.travel.maps.atlas import Point
from services.travel.projection import Projection, projection_for

CLOSE_UP_KM = 0.35


class PinMap(pg.GraphicsView):
    dropped = Signal(float, float)  # lat, lon

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(background=theme.colours().land)
        self.box = pg.ViewBox(lockAspect=True, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.setCentralItem(self.box)
        self.setAccessibleName("Map: click to drop a pin")
        self.setMinimumSize(380, 220)
        self.projection = Projection((0.0, 0.0))
        self.backdrop = Backdrop(self.box, jobs)
        colours = theme.colours()
        self._others = pg.ScatterPlotItem(size=6, pen=None, brush=theme.faded(colours.muted, 0.7))
        self._matches = pg.ScatterPlotItem(
            size=13, pen=pg.mkPen(colours.accent, width=2), brush=None
        )
        self._pin = pg.ScatterPlotItem(
            size=17, pen=pg.mkPen(colours.panel, width=2), brush=colours.bad
        )
        for item in (self._others, self._matches, self._pin):
            self.box.addItem(item)
        self._credit = label(role="muted")
        self.setLayout(column(None, row(None, self._credit), margin=4))
        self.backdrop.changed.connect(lambda: show_text(self._credit, self.backdrop.credit))
        self.scene().sigMouseClicked.connect(self._clicked)

    def show_day(self, day: Day, map_centre: Point | None) -> None:
        """The day's other places, for one's bearings; without any, the middle of the map."""
        located = [(p.lat, p.lon) for p in day.places if p.lat is not None and p.lon is not None]
        self.projection = Projection(map_centre) if map_centre else projection_for(day)
        self.backdrop.show(day.travel.map, self.projection)
        self._others.setData(pos=self._flat(located))
        self.look_at(located or [map_centre or (0, 0)], 2 if located or map_centre else 9000)

    def mark(self, matches: Sequence[Point], pin: Point | None) -> None:
        self._matches.setData(pos=self._flat(matches))
        self._pin.setData(pos=self._flat([pin] if pin else []))

    def look_at(self, points: Sequence[Point], around_km: float = CLOSE_UP_KM) -> None:
        if points:
            flat = self._flat(points)
            low, high = flat.min(axis=0) - around_km, flat.max(axis=0) + around_km
            self.box.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0.05)

    def _flat(self, points: Sequence[Point]) -> np.ndarray:
        return self.projection.to_map(*np.array(points, dtype=float).reshape(-1, 2).T)

    def _clicked(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            spot = self.box.mapSceneToView(event.scenePos())
            self.dropped.emit(*self.projection.coordinates(spot.x(), spot.y()).values())
