"""Step one: the file and its sheet."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QSpinBox, QWidget

from gui import settings
from gui.dialogs.importing.draft import Draft
from gui.dialogs.importing.grid import RawCells, fit_columns, grid_view
from gui.widgets import button, column, holder, label, row, show_text
from services.importing.sheets import SUFFIXES
from services.importing.sheets.fields import FIELDS

_ENCODINGS = {
    "Detect": None,
    "Unicode (UTF-8)": "utf-8",
    "Unicode (UTF-16)": "utf-16",
    "Western (Windows)": "cp1252",
    "Western (Mac)": "mac-roman",
    "Western (DOS)": "cp850",
    "Central European": "cp1250",
    "Baltic": "cp1257",
    "Turkish": "cp1254",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Hebrew": "cp1255",
    "Arabic": "cp1256",
    "Japanese": "cp932",
    "Chinese, simplified": "gb18030",
    "Chinese, traditional": "big5",
    "Korean": "cp949",
}
_SEPARATORS = {"Detect": None, "Comma": ",", "Semicolon": ";", "Tab": "\t", "Bar": "|"}


def choice_box(options: dict[str, str | None] | dict[str, str]) -> QComboBox:
    """From labels to the values they stand for."""
    box = QComboBox()
    box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToContents)
    for text, value in options.items():
        box.addItem(text, value)
    return box


def titled(text: str, widget: QWidget) -> QWidget:
    title = label(text, "muted")
    title.setBuddy(widget)
    widget.setAccessibleName(text.replace("&", ""))
    return holder(column(title, widget, spacing=2))


class SourceStep(QWidget):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self.choose = button("Choose a &file…", self.ask_for_file, "open")
        self.paste = button("&Paste cells", self.paste_cells, "copy")
        self.name = label(role="heading")
        self.kind = choice_box({kind.title(): kind for kind in FIELDS})
        self.sheet = choice_box({})
        self.header_row = QSpinBox()
        self.header_row.setSpecialValueText("None")
        self.header_row.setKeyboardTracking(False)
        self.encoding, self.separator = choice_box(_ENCODINGS), choice_box(_SEPARATORS)
        self.remark = label(role="warning", wrap=True)
        self._cells = RawCells(draft)
        self.grid = grid_view(self._cells, "The sheet")
        self._sheet_field = titled("&Sheet", self.sheet)
        self._text_fields = holder(
            row(
                titled("&Encoding", self.encoding), titled("Sepa&rator", self.separator), spacing=16
            )
        )
        kind, header = titled("The rows &are", self.kind), titled("&Header row", self.header_row)
        options = row(self._sheet_field, kind, header, self._text_fields, None, spacing=16)
        source = row(self.choose, self.paste, self.name, None, spacing=10)
        self.setLayout(column(source, options, self.remark, self.grid, spacing=10))
        self._wire()

    def _wire(self) -> None:
        draft = self.draft
        self.sheet.activated.connect(lambda index: draft.use(draft.sheets[index]))
        self.kind.activated.connect(lambda: self._guess_again())
        self.header_row.valueChanged.connect(lambda: self._guess_again())
        self.encoding.activated.connect(lambda: self._read_again())
        self.separator.activated.connect(lambda: self._read_again())
        draft.changed.connect(self._show)
        self._show()

    def ask_for_file(self) -> None:
        kinds = f"Sheets (*{' *'.join(SUFFIXES)});;All files (*)"
        folder = settings.recall("import/folder", str(Path.home()))
        name, _ = QFileDialog.getOpenFileName(self, "Import a sheet", folder, kinds)
        if name:
            self.open_file(Path(name))

    def open_file(self, path: Path) -> None:
        settings.remember("import/folder", str(path.parent))
        self.encoding.setCurrentIndex(0)
        self.separator.setCurrentIndex(0)
        self.draft.open_file(path)

    def paste_cells(self) -> None:
        self.draft.paste(QApplication.clipboard().text())

    def _read_again(self) -> None:
        if path := self.draft.path:
            self.draft.open_file(path, self.encoding.currentData(), self.separator.currentData())

    def _guess_again(self) -> None:
        self.draft.use(self.draft.sheet, self.kind.currentData(), self.header_row.value())

    def _show(self) -> None:
        draft, sheet = self.draft, self.draft.sheet
        invitation = "Or drop a CSV, TSV, XLSX, XLS or ODS file here."
        source = draft.path.name if draft.path else "Pasted cells" if sheet.rows else invitation
        self.name.setText(source)
        self.sheet.clear()
        self.sheet.addItems([each.name for each in draft.sheets])
        self.sheet.setCurrentText(sheet.name)
        self._sheet_field.setVisible(len(draft.sheets) > 1)
        self._text_fields.setVisible(bool(draft.path and (sheet.separator or not sheet.rows)))
        self.kind.setCurrentIndex(self.kind.findData(draft.choices.kind))
        self.header_row.blockSignals(True)
        self.header_row.setMaximum(len(sheet.rows))
        self.header_row.setValue(draft.choices.header_row)
        self.header_row.blockSignals(False)
        show_text(self.remark, sheet.remark or "")
        if self._cells.sheet is not sheet or self._cells.header_row != draft.choices.header_row:
            self._cells.beginResetModel()
            self._cells.sheet, self._cells.header_row = sheet, draft.choices.header_row
            self._cells.endResetModel()
            if not self.isHidden():
                fit_columns(self.grid)
