"""Collects Python's garbage on the window's thread, a little at a time.

Left to itself, the collector runs on whichever thread allocates. There it may destroy Qt objects,
which crashes, and on a large day one full pass holds everything up for a tenth of a second.
"""

import gc
from itertools import count

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QGuiApplication

TICK_MILLISECONDS = 50
MIDDLE_TICKS = 20
FULL_TICKS = 1200  # but while the window is in use, only each tenth time


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._ticks = count(1)
        self._timer = QTimer(self, interval=TICK_MILLISECONDS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        gc.disable()

    def stop(self) -> None:
        self._timer.stop()
        gc.enable()

    def _collect(self) -> None:
        tick = next(self._ticks)
        if tick % (FULL_TICKS * (10 if QGuiApplication.focusWindow() else 1)) == 0:
            gc.collect()
        else:
            gc.collect(0 if tick % MIDDLE_TICKS else 1)
