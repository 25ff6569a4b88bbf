"""The streets and tiles under any map. They are painted in a job, so a pan only moves a picture."""

import time
from collections.abc import Callable
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPixmap, QTransform
from PySide6.QtWidgets import QGraphicsPixmapItem

from gui import theme
from gui.jobs import Jobs, Task
from gui.map.street_picture import paint_streets, paint_tiles
from gui.map.view import TILES
from model.errors import WaysideError
from services.travel.map_choice import map_choice
from services.travel.maps.library import DEMO_TOWN, open_atlas
from services.travel.maps.scenery import Frame, scenery_for
from services.travel.projection import Projection

REST_MILLISECONDS = 80  # between a move of the view and the next picture
TILE_SHOW_SECONDS = 0.2
MARGIN = 0.25  # of the view, painted beyond each edge
MAP_CREDIT = "© OpenStreetMap contributors"


class Picture(QGraphicsPixmapItem):
    def __init__(self) -> None:
        super().__init__()
        self.setShapeMode(self.ShapeMode.BoundingRectShape)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.frame: Frame | None = None  # the latest asked for

    def put(self, frame: Frame, image: QImage) -> None:
        scale = frame.km_per_pixel
        self.setPixmap(QPixmap.fromImage(image))
        self.setTransform(QTransform(scale, 0, 0, -scale, frame.left, frame.top))

    def wipe(self) -> None:
        self.setPixmap(QPixmap())
        self.frame = None

    def serves(self, view: Frame) -> bool:
        if not self.frame or abs(self.frame.km_per_pixel / view.km_per_pixel - 1) > 1e-4:
            return False
        has, needs = self.frame.bounds(1), view.bounds()
        return (
            has[0] <= needs[0] and has[1] <= needs[1] and has[2] >= needs[2] and has[3] >= needs[3]
        )


class Backdrop(QObject):
    changed = Signal()  # `credit` or `tile_problem`

    def __init__(self, box: pg.ViewBox, jobs: Jobs) -> None:
        super().__init__(box)
        self.box, self.jobs = box, jobs
        self.streets, self.tiles = Picture(), Picture()
        self.credit = self.tile_problem = ""
        self._map_name, self._tiles_url, self._projection = "", "", Projection()
        self._colours = theme.colours()
        self._tasks: dict[Picture, Task] = {}
        for height, picture in enumerate((self.streets, self.tiles), TILES):
            picture.setZValue(height)
            box.addItem(picture, ignoreBounds=True)
        self._timer = QTimer(self, singleShot=True, interval=REST_MILLISECONDS)
        self._timer.timeout.connect(self.paint)
        box.sigRangeChanged.connect(self._moved)
        box.sigResized.connect(self._moved)

    def show(self, map_name: str, projection: Projection) -> None:
        """Cheap when nothing has changed. Tiles follow the map settings."""
        choice = map_choice()
        map_name = map_name if projection.on_earth else ""
        real = projection.on_earth and map_name != DEMO_TOWN
        tiles_url = choice.tiles_url if choice.tiles_on and real else ""
        wanted = map_name, tiles_url, projection, theme.colours()
        if wanted != (self._map_name, self._tiles_url, self._projection, self._colours):
            self._stop()
            self._map_name, self._tiles_url, self._projection, self._colours = wanted
            self.streets.wipe()
            self.tiles.wipe()
            self.tile_problem = ""
            self._timer.start()
        credits = (
            choice.tiles_credit if tiles_url else "",
            MAP_CREDIT if map_name and real else "",
        )
        self.credit = " · ".join(dict.fromkeys(filter(None, credits)))
        self.changed.emit()

    def close(self) -> None:
        self._stop()
        self._map_name = self._tiles_url = ""

    def paint(self) -> None:
        """Starts on whatever the view now lacks."""
        rect, width, height = self.box.viewRect(), int(self.box.width()), int(self.box.height())
        if min(width, height) < 2 or not 1e-6 < rect.width() / width < 200:
            return
        scale = rect.width() / self.box.width()
        view = Frame(rect.left(), rect.bottom(), scale, width, height)
        if self._map_name and self.streets.isVisible() and not self.streets.serves(view):
            across, down = round(MARGIN * width), round(MARGIN * height)
            left, top = view.left - across * scale, view.top + down * scale
            self._paint_streets(Frame(left, top, scale, width + 2 * across, height + 2 * down))
        if self._tiles_url and not self.tiles.serves(view):
            self._paint_tiles(view)

    def _moved(self) -> None:
        self._timer.start()

    def _stop(self) -> None:
        self._timer.stop()
        for task in self._tasks.values():
            task.cancel()

    def _start(
        self,
        picture: Picture,
        frame: Frame,
        work: Callable[[Task], QImage | None],
        report: Callable[[str], object],
    ) -> None:
        def done(image: QImage | None) -> None:
            if image:
                picture.put(frame, image)
            report("")

        def failed(error: WaysideError) -> None:
            picture.frame = None
            report(str(error))

        picture.frame = frame
        key = f"backdrop {id(picture)}"
        self._tasks[picture] = self.jobs.start("", work, done, failed=failed, key=key)

    def _ratio(self) -> float:
        return float(self.box.getViewWidget().devicePixelRatioF())

    def _paint_streets(self, frame: Frame) -> None:
        name, projection, look = self._map_name, self._projection, (self._ratio(), self._colours)

        def work(task: Task) -> QImage:
            atlas = open_atlas(name)
            task.check()
            return paint_streets(scenery_for(atlas, projection), frame, *look, task.check)

        # A map that cannot be read is reported by whatever measures or searches on it.
        self._start(self.streets, frame, work, lambda problem: None)

    def _paint_tiles(self, frame: Frame) -> None:
        pictures = paint_tiles(
            self._tiles_url, self._projection, frame, self._ratio(), self._colours
        )

        def show_so_far(task: Task, image: QImage) -> None:
            if not task.cancelled:
                self.tiles.put(frame, image)

        def work(task: Task) -> QImage | None:
            image, shown_at = None, time.monotonic()
            for image in pictures:
                task.check()
                if time.monotonic() > shown_at + TILE_SHOW_SECONDS:
                    shown_at = time.monotonic()
                    task.post(partial(show_so_far, task, image.copy()))
            return image

        self._start(self.tiles, frame, work, self._report_tiles)

    def _report_tiles(self, problem: str) -> None:
        self.tile_problem = problem
        self.changed.emit()
