"""The status bar's view of the background jobs."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QToolButton, QWidget

from gui import theme
from gui.jobs import Jobs, Task
from gui.widgets import label, row


class JobStatus(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self._text, self._bar, stop = label(), QProgressBar(), QToolButton()
        self._bar.setFixedWidth(110)
        stop.setToolTip("Stop")
        stop.setAccessibleName("Stop")
        stop.setStyleSheet("padding: 0")
        theme.set_icon(stop, "reject")
        stop.clicked.connect(self._stop)
        self.setLayout(row(None, self._text, self._bar, stop))
        self._timer = QTimer(self, interval=150)
        self._timer.timeout.connect(self._show)
        jobs.changed.connect(self._timer.start)  # so a job that ends sooner never flickers here
        self.hide()

    def _latest(self) -> Task | None:
        return next((t for t in reversed(self._jobs.tasks) if t.title and not t.cancelled), None)

    def _stop(self) -> None:
        if task := self._latest():
            task.stop.set()

    def _show(self) -> None:
        task = self._latest()
        self.setVisible(task is not None)
        if task is None:
            self._timer.stop()
            return
        self._text.setText(f"{task.title}: {task.text}" if task.text else f"{task.title}…")
        self._bar.setRange(0, 0 if task.fraction is None else 1000)
        self._bar.setValue(round(1000 * (task.fraction or 0)))
