import gc
import itertools
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from gui.window import Window
from services.store.open_day import OpenDay


def pytest_collection_modifyitems(items):
    """Qt's offscreen platform warns of each thing that it has no screen for."""
    for item in items:
        item.add_marker(pytest.mark.qt_log_ignore("This plugin does not support", extend=True))


@pytest.fixture
def settle(qtbot):
    """`settle(window)` waits until its background jobs have ended and it has caught up."""

    def wait(window):
        def quiet():
            window.desk.catch_up()
            QApplication.processEvents()
            return window.jobs.idle

        qtbot.waitUntil(quiet, timeout=600_000)  # the planner may compile

    return wait


@pytest.fixture
def open_window(qtbot, tmp_path, home, settle):
    """`open_window(day, *events)` shows a real window on a stored day; with no day, on nothing."""
    windows, numbers, threads = [], itertools.count(1), set(threading.enumerate())

    def show(day=None, *events):
        window = Window()
        windows.append(window)
        with qtbot.waitExposed(window):
            window.show()
        window.activateWindow()
        if day is not None:
            stored = OpenDay.create(tmp_path / f"day {next(numbers)}.wayside", day)
            if events:
                stored.record("Set up", *events, source="file")
            window.desk.take(stored)
        settle(window)
        return window

    yield show
    for window in windows:
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()  # here, not in some later test's thread
    gc.freeze()  # what has survived need not be looked at after every test
    for thread in set(threading.enumerate()) - threads:
        thread.join(2)
        assert not thread.is_alive(), f"the window left the thread '{thread.name}' running"
