"""One link, to scan, copy or save as a picture."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPixmap
from PySide6.QtWidgets import QDialog, QFileDialog, QLabel, QLineEdit, QWidget

from gui.widgets import button, column, label, row, tell
from model.day import Day
from model.portal_state import Link
from services.folders import days_folder
from services.portal.handouts import holder_name, qr_png

_PURPOSES = {
    "join": "Drivers scan this to ask to join. Save the picture to print it for the counter.",
    "driver": "Opens this driver's bids and, once they win, their stops. Give it to them alone.",
    "van": "Opens this vehicle's route, with addresses. Give it to its driver alone.",
    "customer": "Shows how this order is coming on, and lets the customer say where the car is.",
    "shop": "Lets a web shop post orders today. Its token is the part after the #.",
}


def qr_picture(url: str, module_pixels: int, shown_on: QWidget) -> QPixmap:
    picture, density = QPixmap(), shown_on.devicePixelRatioF()
    picture.loadFromData(qr_png(url, round(module_pixels * density)))
    picture.setDevicePixelRatio(density)
    return picture


def save_as(parent: QWidget, name: str, content: bytes) -> None:
    kind = f"*{Path(name).suffix}"
    chosen, _ = QFileDialog.getSaveFileName(parent, "Save", str(days_folder() / name), kind)
    try:
        if chosen:
            Path(chosen).write_bytes(content)
    except OSError as error:
        tell(parent, f"{Path(chosen).name} could not be saved: {error.strerror}.")


class LinkDialog(QDialog):
    def __init__(self, parent: QWidget, day: Day, link: Link, address: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Phone link")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.url = url = link.url(address)
        code = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        code.setPixmap(qr_picture(url, 8, self))
        text = QLineEdit(url, readOnly=True)
        text.setAccessibleName("The link")
        text.setCursorPosition(0)
        self.copy = button("&Copy link", self._copy, "copy", primary=True)
        save = button("&Save picture…", lambda: save_as(self, "QR code.png", qr_png(url, 24)))
        title = label(holder_name(day, link), "title", wrap=True)
        purpose = label(_PURPOSES[link.role], "muted", wrap=True)
        buttons = row(self.copy, save, None, button("Close", self.accept))
        self.setLayout(column(title, purpose, code, text, buttons, margin=18, spacing=10))
        self.setMinimumWidth(440)
        self.copy.setFocus()

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.url)
        self.copy.setText("Copied")
