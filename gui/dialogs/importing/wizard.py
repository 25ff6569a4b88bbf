"""The dialog that leads through an import."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QProgressBar, QStackedWidget, QWidget

from gui.desk import Desk
from gui.dialogs.importing.columns_step import ColumnsStep
from gui.dialogs.importing.draft import Draft
from gui.dialogs.importing.preview_step import PreviewStep
from gui.dialogs.importing.source_step import SourceStep
from gui.widgets import button, column, label, row
from services.importing.sheets.reading import missing_columns

_STEPS = ("Choose the file and sheet", "Say what the columns hold", "Check the rows")
_SOURCE, _COLUMNS, _PREVIEW = range(3)


class ImportWizard(QDialog):
    confirmed = Signal()  # whoever records the draft's reading then calls `accept`

    def __init__(self, desk: Desk, kind: str | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAcceptDrops(True)
        self.resize(min(1120, parent.width() - 40), min(640, parent.height() - 40))
        self.draft = draft = Draft(desk, kind, self)
        self.source, self.columns = SourceStep(draft), ColumnsStep(draft)
        self.preview = PreviewStep(draft)
        self.steps = QStackedWidget()
        for step in (self.source, self.columns, self.preview):
            self.steps.addWidget(step)
        self._title, self._count = label(role="title"), label(role="muted")
        self.obstacle = label(role="bad", wrap=True)
        self._progress = QProgressBar(textVisible=False)
        self._progress.setFixedWidth(160)
        self.back = button("&Back", lambda: self._go(self.steps.currentIndex() - 1))
        self.next = button("", self._advance, primary=True)
        self.next.setDefault(True)
        footer = row(
            self.obstacle, self._progress, button("Cancel", self.reject), self.back, self.next
        )
        footer.setStretch(0, 1)
        heading = row(self._title, None, self._count)
        self.setLayout(column(heading, self.steps, footer, margin=16, spacing=12))
        QShortcut(QKeySequence.StandardKey.Paste, self.source, self.source.paste_cells)
        draft.changed.connect(self._show)
        draft.progressed.connect(self._show_progress)
        self._show()

    def done(self, result: int) -> None:
        self.draft.stop()
        self.preview.map.backdrop.close()
        super().done(result)

    def _advance(self) -> None:
        if self.steps.currentIndex() == _PREVIEW:
            self.confirmed.emit()
        else:
            self._go(self.steps.currentIndex() + 1)

    def _go(self, step: int) -> None:
        if self.steps.currentIndex() == _PREVIEW:
            self.preview.leave()
            self.draft.fault = ""
        self.steps.setCurrentIndex(step)
        if step == _COLUMNS:
            self.columns.enter()
        elif step == _PREVIEW:
            self.preview.enter()
        self._show()

    def _obstacle(self) -> str:
        """Why the dispatcher cannot go on from this step."""
        draft, step = self.draft, self.steps.currentIndex()
        if draft.fault or draft.busy or step == _SOURCE:
            return draft.fault
        if step == _COLUMNS or not draft.reading:
            return missing_columns(draft.choices) or ""
        if draft.reading.open_questions:
            return "Answer the question above first."
        return "" if draft.reading.items else "No row can be imported as it is."

    def _show(self) -> None:
        draft, step, obstacle = self.draft, self.steps.currentIndex(), self._obstacle()
        self._title.setText(_STEPS[step])
        self._count.setText(f"Step {step + 1} of {len(_STEPS)}")
        self.obstacle.setText(obstacle)
        self._progress.setRange(0, 0 if draft.busy else 100)
        self._progress.setVisible(draft.busy)
        self.back.setEnabled(step != _SOURCE)
        self.next.setText("&Import" if step == _PREVIEW else "&Next")
        self.next.setEnabled(bool(draft.sheet.rows) and not draft.busy and not obstacle)

    def _show_progress(self, share: float) -> None:
        self._progress.setRange(0, 100)
        self._progress.setValue(round(share * 100))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self._go(_SOURCE)
        self.source.open_file(Path(event.mimeData().urls()[0].toLocalFile()))
