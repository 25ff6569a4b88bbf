"""Backs the open day up, restores a backup, and shows errors that nothing else caught."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QMessageBox

from gui.dialogs.backups import BackupsDialog
from gui.dialogs.incident import IncidentDialog
from gui.window import Window
from services.store.backups import Backup, BackupKeeper, backups_of, restore
from services.store.error_log import Incident, watch_for_errors
from services.store.errors import Damaged, StoreError


def install(window: Window) -> None:
    _show_errors(window)
    _keep_backups(window)
    window.add_action(
        "File",
        "Restore a &backup…",
        lambda: _offer_backups(window),
        name="restore",
        group="backup",
        icon="history",
    )
    window.open_failed.connect(lambda error: _offer_rescue(window, error))


def _show_errors(window: Window) -> None:
    def show(incident: Incident) -> None:
        if not incident.explained:
            (window.findChild(IncidentDialog) or IncidentDialog(window)).add(incident)
        elif not isinstance(QApplication.activeModalWidget(), QMessageBox):
            window.complain(incident.summary)

    stop = watch_for_errors(lambda incident: window.jobs.post(lambda: show(incident)))
    window.closing.connect(stop)


def _keep_backups(window: Window) -> None:
    keepers: list[BackupKeeper] = []

    def warn(error: StoreError) -> None:
        window.jobs.post(lambda: window.say(f"No backup was made. {error}"))

    def start() -> None:
        if day := window.desk.open_day:
            keepers.append(BackupKeeper(day, warn))

    def stop() -> None:
        while keepers:
            keepers.pop().stop()

    window.desk.opened.connect(start)
    window.desk.leaving.connect(stop)


def _offer_rescue(window: Window, error: Exception) -> None:
    """Once the message about a damaged day has been read, offers its backups."""
    if isinstance(error, Damaged) and backups_of(day := error.path):
        boxes = [box for box in window.findChildren(QMessageBox) if box.isVisible()]
        if boxes:
            boxes[-1].setInformativeText("There are backups of this day. You can choose one next.")
            boxes[-1].finished.connect(lambda: _offer_backups(window, day))


def _offer_backups(window: Window, day: Path | None = None) -> None:
    def chosen(backup: Backup) -> None:
        window.jobs.start("Restoring the backup", lambda task: restore(backup), window.open_path)

    BackupsDialog(window, backups_of(day), chosen).open()
