"""Step two: what each column holds."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QStandardItem, QStandardItemModel, QWheelEvent
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem, QWidget

from gui import theme
from gui.dialogs.importing.draft import Draft
from gui.widgets import column, label
from services.importing.sheets.columns import sample, titles
from services.importing.sheets.fields import FIELDS, IGNORED, UNUSED


class _Meaning(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling down the list must not change what it passes over


class ColumnsStep(QWidget):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self.boxes: list[QComboBox] = []
        self.hint = label(wrap=True)
        self.unused = label(role="muted", wrap=True)
        self._meanings = QStandardItemModel(self)
        self.table = table = QTableWidget(0, 3)
        table.setHorizontalHeaderLabels(["Column", "Holds", "For example"])
        table.setEditTriggers(table.EditTrigger.NoEditTriggers)
        table.setSelectionMode(table.SelectionMode.NoSelection)
        table.setTabKeyNavigation(False)
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(34)
        table.horizontalHeader().setStretchLastSection(True)
        table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        table.setColumnWidth(0, 220)
        table.setColumnWidth(1, 240)
        self.setLayout(column(self.hint, table, self.unused, spacing=10))

    def enter(self) -> None:
        draft = self.draft
        origin = "as you set them last time" if draft.remembered else "guessed from the sheet"
        self.hint.setText(f"The columns are {origin}. What you correct is remembered.")
        self.table.setRowCount(0)
        self.boxes = []
        self._list_meanings()
        self.table.setRowCount(draft.sheet.width)
        for number, title in enumerate(titles(draft.sheet, draft.choices.header_row)):
            self._add_row(number, title)
        self._show_choices()

    def _list_meanings(self) -> None:
        kind = self.draft.choices.kind
        labels = {UNUSED: "Keep as a note", IGNORED: "Leave out"}
        labels = labels if kind == "orders" else {UNUSED: "Leave out"}
        self._meanings = QStandardItemModel(self)
        for key, text in (labels | {key: f.label for key, f in FIELDS[kind].items()}).items():
            item = QStandardItem(text)
            item.setData(key, Qt.ItemDataRole.UserRole)
            self._meanings.appendRow(item)

    def _add_row(self, number: int, title: str) -> None:
        cells = dict.fromkeys(sample(self.draft.sheet, self.draft.choices.header_row, number))
        examples = QTableWidgetItem("  ·  ".join(" ".join(c[:60].split()) for c in [*cells][:4]))
        examples.setForeground(QColor(theme.colours().muted))
        box = _Meaning(maxVisibleItems=20)
        box.setModel(self._meanings)
        box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        box.setAccessibleName(f"What {title} holds")
        box.activated.connect(partial(self._correct, number))
        self.table.setItem(number, 0, QTableWidgetItem(title))
        self.table.setCellWidget(number, 1, box)
        self.table.setItem(number, 2, examples)
        QWidget.setTabOrder(self.boxes[-1] if self.boxes else self.table, box)
        self.boxes.append(box)

    def _correct(self, number: int, index: int) -> None:
        choices = self.draft.choices.with_column(number, self.boxes[number].itemData(index))
        self.draft.choose(columns=choices.columns)
        self._show_choices()

    def _show_choices(self) -> None:
        choices = self.draft.choices
        for box, key in zip(self.boxes, choices.columns, strict=True):
            box.setCurrentIndex(max(0, box.findData(key)))
        headers = titles(self.draft.sheet, choices.header_row)
        unused = [title for title, key in zip(headers, choices.columns, strict=True) if not key]
        fate = "Kept as notes" if choices.kind == "orders" else "Left out"
        more = f" and {len(unused) - 12} more" if len(unused) > 12 else ""
        self.unused.setText(f"{fate}: {', '.join(unused[:12])}{more}." if unused else "")
