"""The panels around the map: tabbed, movable, and put back as they were left."""

import zlib
from dataclasses import dataclass
from typing import Literal, cast

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtWidgets import (
    QDockWidget,
    QLabel,
    QLayout,
    QMainWindow,
    QTabBar,
    QTabWidget,
    QWidget,
)

from gui import settings
from gui.widgets import holder, label, row

Area = Literal["bottom", "right"]
_AREAS = {
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
}
SIDE_WIDTH = 330
BOTTOM_SHARE = 0.36  # of the window's height


@dataclass(frozen=True)
class _Home:
    area: Area
    shown: bool


class Docks:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._homes: dict[QDockWidget, _Home] = {}
        self._captions: dict[QDockWidget, QLabel] = {}  # stand in for the tab of a lone panel
        self._handles = False
        self.named: dict[str, QDockWidget] = {}
        window.setDockOptions(window.DockOption.AllowTabbedDocks)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])

    def add(self, name: str, title: str, widget: QWidget, area: Area, shown: bool) -> QDockWidget:
        dock = QDockWidget(title, self._window)
        dock.setObjectName(name)
        dock.setWidget(widget)
        dock.setAutoFillBackground(True)
        self.named[name], self._homes[dock] = dock, _Home(area, shown)
        self._captions[dock] = label(title, "tab")
        dock.setTitleBarWidget(holder(row(self._captions[dock], None), "tabs"))
        self._send_home(dock)
        dock.visibilityChanged.connect(self._dress)
        return dock

    def show_handles(self, shown: bool) -> None:
        """Tabs name their panels, so title bars are needed only to move or close them."""
        self._handles = shown
        self._dress()

    def reset(self) -> None:
        for dock in self._homes:
            dock.setFloating(False)
            self._window.removeDockWidget(dock)
        for dock in self._homes:
            self._send_home(dock)
        self._size()

    def save(self) -> None:
        settings.remember("window/geometry", self._window.saveGeometry())
        settings.remember("window/panels", self._window.saveState(self._edition()))

    def restore(self) -> None:
        self._window.restoreGeometry(settings.recall("window/geometry", QByteArray()))
        saved = settings.recall("window/panels", QByteArray())
        if not self._window.restoreState(saved, self._edition()):
            self._size()

    def _edition(self) -> int:
        """Qt garbles a layout that was saved with other panels, so such a one is passed over."""
        return zlib.crc32(" ".join(sorted(self.named)).encode()) >> 1

    def _first(self, area: Area) -> QDockWidget | None:
        return next((dock for dock, home in self._homes.items() if home.area == area), None)

    def _send_home(self, dock: QDockWidget) -> None:
        home = self._homes[dock]
        self._window.addDockWidget(_AREAS[home.area], dock)
        if (first := self._first(home.area)) and first is not dock:
            self._window.tabifyDockWidget(first, dock)
        dock.setVisible(home.shown)

    def _size(self) -> None:
        for area, size, direction in (
            ("right", SIDE_WIDTH, Qt.Orientation.Horizontal),
            ("bottom", round(self._window.height() * BOTTOM_SHARE), Qt.Orientation.Vertical),
        ):
            if dock := self._first(area):  # type: ignore[arg-type]
                dock.raise_()
                self._window.resizeDocks([dock], [size], direction)

    def _dress(self, *_: object) -> None:
        for dock, caption in self._captions.items():
            tabbed = any(not other.isHidden() for other in self._window.tabifiedDockWidgets(dock))
            caption.setVisible(not tabbed)
            bar = None if self._handles or dock.isFloating() else caption.parentWidget()
            if dock.titleBarWidget() is not bar:
                dock.setTitleBarWidget(bar)  # type: ignore[arg-type]
            cast(QWidget, caption.parentWidget()).setVisible(bar is not None)
        QTimer.singleShot(0, self._window, self._hide_stray_tabs)

    def _hide_stray_tabs(self) -> None:
        """Qt can leave a disused tab bar under a panel, where it shows through the separator."""
        cast(QLayout, self._window.layout()).activate()
        docked = [d.geometry() for d in self._homes if d.isVisible() and not d.isFloating()]
        for bar in self._window.children():
            if isinstance(bar, QTabBar) and any(map(bar.geometry().intersects, docked)):
                bar.hide()
