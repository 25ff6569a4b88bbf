"""A sheet's cells on screen, with its own row numbers."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QTableView

from gui import formats, theme
from gui.dialogs.importing.draft import Draft
from gui.tables import ROOT, ROW_HEIGHT, Index
from model.day import Bid, Driver, Order, Vehicle
from model.units import ALWAYS, Record, counted
from services.importing.sheets.choices import Problem
from services.importing.sheets.columns import titles
from services.importing.sheets.sheet import column_letter

Role = Qt.ItemDataRole


def grid_view(model: QAbstractTableModel, name: str) -> QTableView:
    view = QTableView()
    view.setModel(model)
    view.setAccessibleName(name)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setHorizontalScrollMode(view.ScrollMode.ScrollPerPixel)
    view.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
    view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    view.horizontalHeader().setResizeContentsPrecision(12)
    return view


def fit_columns(view: QTableView, widest: int = 220) -> None:
    view.resizeColumnsToContents()
    for column in range(view.model().columnCount()):
        view.setColumnWidth(column, min(widest, view.columnWidth(column) + 6))


class RawCells(QAbstractTableModel):
    """The sheet as it is, with its header row marked."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.sheet, self.header_row = draft.sheet, 0

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.sheet.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.sheet.width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Role.DisplayRole:
            return None
        return section + 1 if orientation == Qt.Orientation.Vertical else column_letter(section)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        number = index.row() + 1
        if role == Role.DisplayRole:
            return str(self.sheet.rows[index.row()][index.column()][:300])
        if role == Role.ForegroundRole and number < self.header_row:
            return QColor(theme.colours().muted)
        if role == Role.FontRole and number == self.header_row:
            font = QFont()
            font.setBold(True)
            return font
        return None


class JudgedCells(QAbstractTableModel):
    """Each row with how it was read, or why it was not. Its cells can be mended."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.draft = draft
        self.numbers: Sequence[int] = ()
        self.problems: dict[int, list[Problem]] = {}
        self._titles: list[str] = []

    def show(self, numbers: Sequence[int]) -> None:
        self.beginResetModel()
        self.numbers = numbers
        self._titles = ["Read as", *titles(self.draft.sheet, self.draft.choices.header_row)]
        self.endResetModel()

    def judge(self, problems: list[Problem]) -> None:
        self.problems = {}
        for problem in problems:
            self.problems.setdefault(problem.row, []).append(problem)
        if self.numbers:
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def verdict(self, number: int) -> str:
        if problems := self.problems.get(number):
            return ("Skipped. " if problems[0].skipped else "") + " ".join(
                p.message for p in problems
            )
        items = self.draft.reading.items if self.draft.reading else {}
        item, above = items.get(number), items.get(number - 1)
        if isinstance(item, Order) and isinstance(above, Order) and item.id == above.id:
            return f"With the row above: {_in_brief(item)}"
        return _in_brief(item) if item else ""

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.numbers)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        labels = self.numbers if orientation == Qt.Orientation.Vertical else self._titles
        return labels[section] if role == Role.DisplayRole and section < len(labels) else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        number, column = self.numbers[index.row()], index.column() - 1
        if role in (Role.DisplayRole, Role.EditRole):
            cells = self.draft.sheet.rows[number - 1]
            return self.verdict(number) if column < 0 else str(cells[column])
        if not (problems := self.problems.get(number)):
            return None
        colours, first = theme.colours(), problems[0]
        tone = (
            colours.muted
            if not first.mendable
            else colours.bad
            if first.skipped
            else colours.warning
        )
        if role == Role.ToolTipRole:
            return formats.tooltip(self.verdict(number))
        if role == Role.ForegroundRole and (column < 0 or not first.mendable):
            return QColor(tone)
        if role == Role.DecorationRole and column < 0:
            return theme.icon("warning" if first.mendable else "minus", tone)
        if role == Role.BackgroundRole and any(problem.column == column for problem in problems):
            return theme.faded(tone, 0.25)
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index):
            self.draft.mend(self.numbers[index.row()], index.column() - 1, value)
        return True


def _in_brief(item: Record) -> str:
    if isinstance(item, Bid):
        return (
            f"{item.driver}: {formats.money(item.price)} for {counted(len(item.orders), 'order')}"
        )
    if isinstance(item, Order):
        what = (
            "Delivery" if not item.pickup else "Pickup and delivery" if item.dropoff else "Return"
        )
        window, load = item.door.window, item.load
    elif isinstance(item, Vehicle):
        what, window, load = "Van" if item.kind == "fleet" else "Driver", item.shift, item.capacity
    elif isinstance(item, Driver):
        what, window, load = "Driver", item.available, item.capacity
    else:
        return "Depot"
    parts = (
        what,
        window != ALWAYS and formats.window(window),
        load and f"load {formats.load(load)}",
    )
    return ", ".join(part for part in parts if part)
