"""Where phones find this computer."""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from gui import settings
from gui.phone_line import DEFAULT_PORT, network_addresses
from gui.widgets import button, column, label, row, show_text

_WEB_ADDRESS = re.compile(r"https?://[^\s/?#]+(/[^\s?#]*)?")


class PhoneSettings(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Phone settings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.port = QSpinBox(minimum=1024, maximum=65535)
        self.port.setValue(settings.recall("phones/port", DEFAULT_PORT))
        self.network = QComboBox()
        self.network.addItems(network_addresses())
        self.network.setCurrentText(settings.recall("phones/network", ""))
        self.public = QLineEdit(settings.recall("phones/public", ""), maxLength=200)
        self.public.setPlaceholderText("https://deliveries.example.com")
        self.problem = label(role="bad", wrap=True)
        self.problem.hide()
        form = QFormLayout()
        form.addRow("&Port", self.port)
        form.addRow("Address on the &network", self.network)
        form.addRow("Public &address", self.public)
        hint = (
            "Fill in the public address only if a reverse proxy passes it on to this computer. "
            "Links then use it, and work away from the shop. The manual (F1) shows how."
        )
        save = button("Save", self._save)
        save.setDefault(True)
        buttons = row(None, button("Cancel", self.reject), save)
        parts = form, label(hint, "muted", wrap=True), self.problem, buttons
        self.setLayout(column(*parts, margin=18, spacing=12))
        self.setMinimumWidth(460)

    def _save(self) -> None:
        public = self.public.text().strip().rstrip("/")
        if public and not _WEB_ADDRESS.fullmatch(public):
            show_text(self.problem, "Public address: give one that begins with https://")
            return
        settings.remember("phones/port", self.port.value())
        settings.remember("phones/network", self.network.currentText())
        settings.remember("phones/public", public)
        self.accept()
