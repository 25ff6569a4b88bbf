"""Help > About."""

import platform

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QDialog, QLabel, QPlainTextEdit, QWidget

from gui import theme
from gui.widgets import button, column, label, row
from services.folders import data_folder, days_folder
from services.installation import VERSION, notices_file


class About(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Wayside")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        logo = QLabel(pixmap=theme.icon("wayside").pixmap(64, 64))
        purpose = label("Delivery planning for your own vans and occasional drivers.")
        self.title = label(f"Wayside {VERSION}", "title")
        facts = label(
            f"Days: {days_folder()}\nSettings and logs: {data_folder()}\n"
            f"Python {platform.python_version()}, Qt {qVersion()} (LGPL 3), {platform.system()}\n"
            "Street maps are © OpenStreetMap contributors, under the ODbL.",
            "muted",
        )
        facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        heading = row(logo, column(self.title, purpose), None, spacing=14)
        layout = column(heading, facts, margin=18, spacing=14)
        if notices := notices_file():
            licences = QPlainTextEdit(notices.read_text(encoding="utf-8"), readOnly=True)
            licences.setAccessibleName("Third-party licences")
            licences.setMinimumSize(620, 240)
            layout.addWidget(licences)
        layout.addLayout(row(None, button("Close", self.accept, primary=True)))
        self.setLayout(layout)
