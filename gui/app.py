"""Starts the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from gui.compiler import compile_in_background
from gui.features.days import open_at_start
from gui.window import Window

# One repaint calls into Python hundreds of times, and each call waits this long for a busy job.
THREAD_SWITCH_SECONDS = 0.0002


def start(path: str | None) -> Window:
    """Shows the window. The day opens and the planner compiles in the background."""
    sys.setswitchinterval(THREAD_SWITCH_SECONDS)
    window = Window()
    window.show()
    gc.freeze()  # collections need not walk through all of Qt's and numpy's objects again
    open_at_start(window, Path(path) if path else None)
    compile_in_background(window.jobs)
    return window


def run_window(path: str | None) -> int:
    app = QApplication.instance() or QApplication(sys.argv[:1])
    app.setApplicationName("Wayside")
    window = start(path)
    app.aboutToQuit.connect(window.close)
    for asked_to_end in (signal.SIGINT, signal.SIGTERM):
        signal.signal(asked_to_end, lambda *_: QTimer.singleShot(0, app.quit))
    return app.exec()
