"""The frame of the dialogs that question or steer the plan."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from gui.widgets import Part, button, column, row
from gui.window import Window


class DeskDialog(QDialog):
    """Closes with its day, and takes its background job with it."""

    def __init__(self, window: Window, title: str, width: int, height: int) -> None:
        super().__init__(window)
        self.main, self.desk = window, window.desk
        self.job_key = f"dialog {id(self)}"
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(width, height)
        self.desk.leaving.connect(self.reject)

    def lay_out(self, *parts: Part, buttons: tuple[Part, ...] = (), leave: str = "Cancel") -> None:
        foot = row(None, *buttons, button(leave, self.reject))
        self.setLayout(column(*parts, foot, margin=16, spacing=10))

    def done(self, result: int) -> None:
        self.main.jobs.cancel(self.job_key)
        super().done(result)
