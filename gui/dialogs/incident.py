"""Tells of an unexpected error, with details to copy. Work goes on behind it."""

from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from gui.widgets import button, column, label, row
from services.store.error_log import Incident, log_path

INCIDENTS_SHOWN = 5


class IncidentDialog(QDialog):
    """One dialog gathers them all, so that an error which repeats cannot bury the window."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Wayside")
        self._incidents: dict[str, Incident] = {}
        self.summary = label(role="warning", wrap=True)
        self.details = QPlainTextEdit(readOnly=True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.details.setAccessibleName("Details")
        self.copy = button("&Copy details", self._copy, "copy")
        carry_on = button("Carry on", self.accept)
        carry_on.setDefault(True)
        comfort = "Your day is safe: every change up to now is saved. You can carry on working."
        self.setLayout(
            column(
                label("Something went wrong", "title"),
                label(comfort, wrap=True),
                self.summary,
                self.details,
                label(f"The details are also kept in {log_path()}", "muted", wrap=True),
                row(self.copy, None, carry_on),
                margin=18,
                spacing=10,
            )
        )
        self.resize(640, 440)
        carry_on.setFocus()

    def add(self, incident: Incident) -> None:
        if not self.isVisible():
            self._incidents.clear()
        if incident.summary in self._incidents or len(self._incidents) >= INCIDENTS_SHOWN:
            return
        self._incidents[incident.summary] = incident
        self.summary.setText(incident.summary[:300])
        self.details.setPlainText("\n".join(each.details for each in self._incidents.values()))
        self.copy.setText("&Copy details")
        self.show()

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())
        self.copy.setText("Copied")
