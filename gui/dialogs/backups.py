"""Chooses a backup to restore."""

import time
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from gui import formats
from gui.tables import Column, Table
from gui.widgets import button, column, label, row
from services.store.backups import Backup


def _when(backup: Backup) -> str:
    at = time.localtime(backup.at)
    return f"{time.strftime('%a %d %b', at)}, {formats.clock(at.tm_hour * 60 + at.tm_min)}"


class BackupsDialog(QDialog):
    def __init__(
        self, parent: QWidget, backups: Sequence[Backup], restore: Callable[[Backup], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Restore a backup")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._restore = restore
        self.table = Table(
            [
                Column("Day", lambda backup: backup.day_name, 260),
                Column("Saved", _when, 170, sort=lambda backup: backup.at),
                Column("Steps", lambda b: f"{b.steps:,}", 70, lambda b: b.steps, right=True),
            ],
            key=lambda backup: backup.path,
            empty="There are no backups yet.",
        )
        self.table.setAccessibleName("Backups")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.set_rows(backups)
        self.table.select_keys([backup.path for backup in backups[:1]])
        self.table.opened.connect(self._choose)
        self.restore = button("&Restore", self._choose, primary=True)
        self.restore.setEnabled(bool(backups))
        note = label("The backup opens as a new day. No file is replaced.", "muted", wrap=True)
        buttons = row(None, button("Cancel", self.reject), self.restore)
        title = label("Restore a backup", "title")
        self.setLayout(column(title, note, self.table, buttons, margin=18, spacing=10))
        self.resize(580, 420)

    def _choose(self) -> None:
        for backup in self.table.selected_rows():
            self.accept()
            self._restore(backup)
