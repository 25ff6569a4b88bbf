"""A sortable, searchable table over plain rows. Only the cells in view are ever formatted."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from gui import formats, theme

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
ROW_HEIGHT = 26
CELL_PADDING = 20
ICON_ROOM = 22
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole

_SORT_KEYS: dict[int, Qt.SortOrder] = {
    Qt.Key.Key_Up: Qt.SortOrder.AscendingOrder,
    Qt.Key.Key_Down: Qt.SortOrder.DescendingOrder,
}


@dataclass(frozen=True)
class Column:
    """Each function takes a row."""

    title: str
    text: Callable[[Any], str]
    width: int = 100
    sort: Callable[[Any], Any] | None = None  # by default, the text
    right: bool = False
    icon: Callable[[Any], QIcon | None] | None = None
    colour: Callable[[Any], str | None] | None = None
    tip: str = ""  # on the heading


def natural(text: str) -> tuple[int, str]:
    """A quick sort key that puts id 9 before id 10."""
    return len(text), text


class _Rows(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column], parent: QTableView) -> None:
        super().__init__(parent)
        self.columns = columns
        self.rows: Sequence[Any] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TOOLTIP):
            return None
        text = self.columns[index.column()].text(self.rows[index.row()])
        return text if role == _DISPLAY else formats.tooltip(text if len(text) > 14 else "")

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _RIGHT if self.columns[section].right else _LEFT
        if role == _TOOLTIP:
            return formats.tooltip(self.columns[section].tip)
        return self.columns[section].title if role == _DISPLAY else None


class _Cells(QStyledItemDelegate):
    """Fills a cell in one call, where Qt would ask the model seven times."""

    def __init__(self, rows: _Rows) -> None:
        super().__init__(rows)
        self._rows = rows

    def initStyleOption(self, option: Any, index: Index) -> None:
        column, row = self._rows.columns[index.column()], self._rows.rows[index.row()]
        features = QStyleOptionViewItem.ViewItemFeature.HasDisplay
        option.text = column.text(row)
        option.displayAlignment = _RIGHT if column.right else _LEFT
        if column.icon and (icon := column.icon(row)):
            option.icon = icon
            features |= QStyleOptionViewItem.ViewItemFeature.HasDecoration
        if column.colour and (colour := column.colour(row)):
            option.palette.setColor(option.palette.ColorRole.Text, QColor(colour))
        option.features |= features


class Table(QTableView):
    picked = Signal(object)  # a list of the keys of the rows that the user selected
    opened = Signal(object)  # the row that was double-clicked, or had Enter pressed on it
    menu_wanted = Signal(QPoint)  # where on the screen

    def __init__(
        self,
        columns: Sequence[Column],
        key: Callable[[Any], Hashable] = attrgetter("id"),
        words: Callable[[Any], str] | None = None,
        empty: str = "",
    ) -> None:
        """`words` gives the text that a search looks through; `empty` shows when no row does."""
        super().__init__()
        self.empty = empty
        self._key = key
        self._words = words or (lambda row: " ".join(column.text(row) for column in columns))
        self._all: Sequence[Any] = ()
        self._sought: list[str] = []
        self._quiet = self._sized_by_hand = False
        self._model = _Rows(columns, self)
        self.setModel(self._model)
        self.setItemDelegate(_Cells(self._model))
        self._dress(columns)
        self.doubleClicked.connect(lambda index: self.opened.emit(self.rows[index.row()]))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(
            lambda point: self.menu_wanted.emit(self.viewport().mapToGlobal(point))
        )

    def _dress(self, columns: Sequence[Column]) -> None:
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        # Left to the view, the header would ask about every row whenever all are selected.
        header.setSelectionModel(QItemSelectionModel(self._model, header))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(lambda *_: self._arrange())
        header.sectionResized.connect(lambda *_: self._note_sizing())
        for number, column in enumerate(columns):
            heading = self.fontMetrics().horizontalAdvance(column.title) + CELL_PADDING
            self.setColumnWidth(number, max(column.width, heading))

    @property
    def rows(self) -> Sequence[Any]:
        """Those shown, in the order shown."""
        return self._model.rows

    def set_rows(self, rows: Sequence[Any]) -> None:
        """Keeps the sorting, search, selection and scroll position."""
        self._all = rows
        self._arrange()

    def fit_columns(self, widest: int) -> None:
        """Sizes the columns to a sample of the rows, until the user has sized one."""
        if self._sized_by_hand:
            return
        sample, measure = (
            self.rows[:: len(self.rows) // 60 + 1],
            self.fontMetrics().horizontalAdvance,
        )
        for number, column in enumerate(self._model.columns[:-1]):
            texts = [column.title, *map(column.text, sample)]
            width = max(map(measure, texts)) + CELL_PADDING + ICON_ROOM * bool(column.icon)
            self.setColumnWidth(number, min(max(width, column.width), widest))

    def _note_sizing(self) -> None:
        self._sized_by_hand |= (
            bool(QApplication.mouseButtons()) and self.horizontalHeader().underMouse()
        )

    def search(self, text: str) -> None:
        self._sought = text.casefold().split()
        self._arrange()

    def row_at(self, point: QPoint) -> Any:
        """The row under a point of the viewport, or None."""
        number = self.rowAt(point.y())
        return self.rows[number] if number >= 0 else None

    def selected_rows(self) -> list[Any]:
        selection: Any = self.selectionModel().selection()
        spans = sorted({(span.top(), span.bottom()) for span in selection})
        return list(chain.from_iterable(self.rows[top : bottom + 1] for top, bottom in spans))

    def selected_keys(self) -> list[Any]:
        return list(map(self._key, self.selected_rows()))

    def select_keys(self, keys: Collection[Hashable], reveal: bool = True) -> None:
        """Selects these rows without emitting `picked`."""
        wanted = set(keys)
        if wanted == set(self.selected_keys()):
            return
        numbers = [
            n for n, key in enumerate(map(self._key, self.rows if wanted else ())) if key in wanted
        ]
        chosen, last = set(numbers), self._model.columnCount() - 1
        selection = QItemSelection()
        tops = (n for n in numbers if n - 1 not in chosen)
        for top, bottom in zip(tops, (n for n in numbers if n + 1 not in chosen), strict=True):
            selection.select(self._model.index(top, 0), self._model.index(bottom, last))
        self._quiet = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if numbers:
            self._make_current(self._model.index(numbers[0], 0), reveal)
        self._quiet = False

    def _make_current(self, index: QModelIndex, reveal: bool) -> None:
        self.setAutoScroll(reveal)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
        self.setAutoScroll(True)

    def _arrange(self) -> None:
        rows, header = self._all, self.horizontalHeader()
        for word in self._sought:
            rows = [row for row in rows if word in self._words(row).casefold()]
        if 0 <= header.sortIndicatorSection() < len(self._model.columns):
            column = self._model.columns[header.sortIndicatorSection()]
            descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            rows = sorted(rows, key=column.sort or column.text, reverse=descending)
        kept, scroll = self.selected_keys(), self.verticalScrollBar().value()
        current_column = self.currentIndex().column()
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        self.select_keys(kept, reveal=False)
        if (current := self.currentIndex().siblingAtColumn(current_column)).isValid():
            self._make_current(current, reveal=False)
        self.verticalScrollBar().setValue(scroll)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        self.viewport().update()
        if not self._quiet:
            self.picked.emit(self.selected_keys())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.opened.emit(self.rows[self.currentIndex().row()])
        elif event.modifiers() & Qt.KeyboardModifier.AltModifier and event.key() in _SORT_KEYS:
            self.sortByColumn(max(self.currentIndex().column(), 0), _SORT_KEYS[event.key()])
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.colours().muted))
                text = "Nothing matches the search." if self._all else self.empty
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(16, 0, -16, 0), flags, text)
