import sys
import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox

from gui.dialogs.backups import BackupsDialog
from gui.dialogs.incident import IncidentDialog
from model.events.desk import TermsChanged
from services.store.error_log import log_path
from services.store.open_day import OpenDay, read_stored_day
from tests.builders import day_with

DAY = day_with({"a": (3, 4)})


def fail(*_):
    raise ValueError("a <b>bug</b>")


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["window", "job", "thread"])
def test_an_unexpected_error_is_logged_and_shown_and_the_day_goes_on(
    open_window, qtbot, monkeypatch, where
):
    monkeypatch.setattr(sys, "excepthook", lambda *_: None)
    monkeypatch.setattr(threading, "excepthook", lambda *_: None)
    window = open_window(DAY)
    for _ in range(3):
        if where == "window":
            QTimer.singleShot(0, fail)
        elif where == "job":
            window.jobs.start("Failing", fail)
        else:
            threading.Thread(target=fail).start()
    qtbot.waitUntil(lambda: log_path().exists() and log_path().read_text().count("in fail") == 3)
    qtbot.waitUntil(lambda: bool(window.findChildren(IncidentDialog)))
    [dialog] = window.findChildren(IncidentDialog)
    assert dialog.summary.text() == "ValueError: a <b>bug</b>"
    qtbot.mouseClick(dialog.copy, Qt.MouseButton.LeftButton)
    assert "in fail" in QGuiApplication.clipboard().text()
    assert window.desk.record("Rename", TermsChanged(name="Monday"))
    assert read_stored_day(window.desk.open_day.path).day.name == "Monday"
    window.close()


def test_a_damaged_day_is_left_alone_and_its_backup_restored(open_window, settle, qtbot, tmp_path):
    window = open_window(DAY)
    window.desk.record("Rename", TermsChanged(name="Monday"))
    path = window.desk.open_day.path
    window.desk.take(OpenDay.create(tmp_path / "other.wayside"))
    path.write_bytes(damaged := path.read_bytes()[:5000])

    window.open_path(path)
    settle(window)
    message = window.findChild(QMessageBox)
    assert "is damaged" in message.text()
    message.accept()
    qtbot.mouseClick(window.findChild(BackupsDialog).restore, Qt.MouseButton.LeftButton)
    settle(window)
    assert (window.desk.day.name, window.desk.open_day.path.stem) == ("Monday", "day 1 restored")
    assert path.read_bytes() == damaged
