"""A small map of where a sheet's rows lie."""

import numpy as np
import pyqtgraph as pg
from msgspec.structs import replace
from PySide6.QtCore import Signal

from gui import theme
from gui.jobs import Jobs
from gui.map.backdrop import Backdrop
from gui.widgets import column, label, show_text
from model.day import Day
from services.importing.sheets.reading import Reading
from services.travel.projection import projection_for

_MOST_DOTS = 5000  # more would show nothing new, and be slow to draw


class PreviewMap(pg.GraphicsView):
    row_clicked = Signal(int)

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(background=theme.colours().land)
        self.setAccessibleName("Map of the rows")
        self.setAcceptDrops(False)
        self.setMinimumWidth(260)
        self.box = pg.ViewBox(lockAspect=True, enableMenu=False)
        self.setCentralItem(self.box)
        self.backdrop = Backdrop(self.box, jobs)
        credit = label(role="muted", wrap=True)
        self.setLayout(column(None, credit, margin=4))
        self.backdrop.changed.connect(lambda: show_text(credit, self.backdrop.credit))
        colours = theme.colours()
        self._depots = pg.ScatterPlotItem(symbol="s", size=13, pen=None, brush=colours.text)
        self.dots = pg.ScatterPlotItem(size=9, pen=colours.panel, brush=colours.accent)
        self._doubted = pg.ScatterPlotItem(symbol="t1", size=14, pen=None, brush=colours.warning)
        self._ring = pg.ScatterPlotItem(size=20, pen=pg.mkPen(colours.text, width=2), brush=None)
        for height, item in enumerate((self._ring, self._depots, self.dots, self._doubted), 10):
            item.setZValue(height)
            self.box.addItem(item, ignoreBounds=True)
        for item in (self.dots, self._doubted):
            item.sigClicked.connect(lambda _, spots, *__: self.row_clicked.emit(spots[0].data()))
        self._rows, self._points = np.empty(0, dtype=int), np.empty((0, 2))

    def show_reading(self, reading: Reading, day: Day) -> bool:
        """False if no row has a position to show."""
        places = [place for found in reading.places.values() for place in found]
        rows = np.array([row for row, found in reading.places.items() for _ in found], dtype=int)
        travel = reading.travel or day.travel
        projection = projection_for(replace(day, travel=travel, places=(*day.places, *places)))
        points = projection.points(places)
        placed = ~np.isnan(points[:, 0])
        self._rows, self._points = rows, points = rows[placed], points[placed]
        doubted = np.isin(rows, [problem.row for problem in reading.problems])
        for item, chosen in ((self.dots, ~doubted), (self._doubted, doubted)):
            step = 1 + int(chosen.sum()) // _MOST_DOTS
            item.setData(pos=points[chosen][::step], data=rows[chosen][::step].tolist())
        depots = projection.points([day.place[depot.place] for depot in day.depots])
        self._depots.setData(pos=depots[~np.isnan(depots[:, 0])])
        self.backdrop.show(travel.map, projection)
        if len(points):
            margin = 0.1 * float(np.ptp(points, axis=0).max()) or 1.0
            low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
            self.box.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0)
        return bool(len(points))

    def mark(self, row: int) -> None:
        self._ring.setData(pos=self._points[self._rows == row])
