"""A dialog that leaves the map in view, and draws bundles on it."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDialog

from gui import theme
from gui.map import view
from gui.map.items import Layer
from gui.window import Window
from services.travel.router import Table

WIDTH, HEIGHT = 390, 560
FILLED_RINGS = 60  # more than these are quicker, and clearer, as bare outlines


class BesideMap(QDialog):
    """It closes with its day, and when the view turns read-only."""

    def __init__(self, window: Window, title: str) -> None:
        super().__init__(window)
        self.main, self.desk = window, window.desk
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(WIDTH, HEIGHT)
        self.move(window.mapToGlobal(QPoint(max(0, window.width() - WIDTH - 12), 80)))
        self.preview = Layer()
        window.map.add_item(self.preview, view.BUNDLES + 2)
        self._job = f"dialog {id(self)}"
        self.desk.leaving.connect(self.reject)
        self.desk.changed.connect(self._close_if_read_only)

    def draw(self, rings: list[Table], strength: float = 1.0) -> None:
        accent = theme.colours().accent
        self.preview.clear()
        if len(rings) <= FILLED_RINGS:
            fill = theme.faded(accent, 0.14 * strength)
            self.preview.areas(rings, theme.faded(accent, strength), fill)
        else:
            opacity = max(0.25, FILLED_RINGS / len(rings)) * strength
            self.preview.lines(rings, theme.faded(accent, opacity), smooth=len(rings) < 400)

    def _close_if_read_only(self) -> None:
        if not self.desk.editable:
            self.reject()

    def done(self, result: int) -> None:
        self.main.jobs.cancel(self._job)
        if self.preview.scene():
            self.main.map.box.removeItem(self.preview)
        super().done(result)
