"""Dragging orders between the map, the tables and the timeline, with the cost at the pointer.

The drag stays inside the window, so it needs none of the desktop's own drag and drop, during which
some systems stop delivering the results of background jobs.
"""

from collections.abc import Callable, Sequence
from typing import cast

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QTabBar, QWidget

from gui import formats, theme
from gui.moving import Mover, consequences
from gui.tables import Table
from gui.widgets import column, holder, label, row, show_text
from model.errors import WaysideError
from services.editing.controls import named
from services.editing.editor import Editor
from services.editing.gaps import Action
from services.editing.moves import Move, Target

Aim = Callable[[QPoint], Target | None]  # what a drop at this point of a widget would mean
CARD_WIDTH = 320
HINT = "Drop on a carrier for the best place, or between two stops. Esc cancels."


def dragged(since: QPoint, event: QMouseEvent) -> bool:
    far = (event.position().toPoint() - since).manhattanLength()
    return far >= QApplication.startDragDistance()


class Drag(QObject):
    changed = Signal()  # `orders` or `target`

    def __init__(self, mover: Mover) -> None:
        super().__init__(mover.window)
        self.mover, self.window = mover, mover.window
        self.orders: Sequence[str] = ()
        self.target: Target | None = None
        self._action: Action | None = None
        self._editor: Editor | None = None
        self._aims: dict[QWidget, Aim] = {}
        self._answers: dict[Target, Move | WaysideError] = {}
        self._asking = False
        self._pointer = QPoint()
        self._title, self.cost = label(role="heading"), label(role="heading")
        self.details = label(wrap=True)
        heading = row(self._title, None, self.cost, spacing=12)
        self.card = holder(column(heading, self.details, margin=10, spacing=4), "card")
        self.card.setParent(self.window)
        self.card.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.card.hide()
        self.window.desk.measured.connect(self._start_afresh)
        self.window.desk.leaving.connect(self.cancel)

    def accept_drops(self, widget: QWidget, aim: Aim) -> None:
        self._aims[widget] = aim

    def begin(self, event: QMouseEvent, action: Action | None = None) -> None:
        """Picks up the selected orders. The drag then follows the mouse by itself."""
        if self.orders or not self.mover.ready or not self.mover.selected():
            return
        self.orders, self._action = self.mover.selected(), action
        self._start_afresh()
        QApplication.setOverrideCursor(Qt.CursorShape.ClosedHandCursor)
        cast(QApplication, QApplication.instance()).installEventFilter(self)
        self._follow(event.globalPosition().toPoint())

    def cancel(self) -> None:
        if self.orders:
            cast(QApplication, QApplication.instance()).removeEventFilter(self)
            QApplication.restoreOverrideCursor()
            self.orders, self.target, self._editor = (), None, None
            self.card.hide()
            self.changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.MouseMove:
            self._follow(cast(QMouseEvent, event).globalPosition().toPoint())
            return True
        if kind == QEvent.Type.MouseButtonRelease:
            self._drop(cast(QMouseEvent, event))
        elif kind == QEvent.Type.KeyPress and cast(QKeyEvent, event).key() == Qt.Key.Key_Escape:
            self.cancel()
            return True
        elif kind == QEvent.Type.ApplicationDeactivate:
            self.cancel()
        return False

    def _drop(self, event: QMouseEvent) -> None:
        orders, target = self.orders, self._aim(event.globalPosition().toPoint())
        self.cancel()
        if target and event.button() == Qt.MouseButton.LeftButton:
            self.mover.move(orders, target)

    def _start_afresh(self) -> None:
        if self.orders and self.mover.ready:
            self._editor, self._answers = self.mover.editor(), {}
            self._show()

    def _aim(self, pointer: QPoint) -> Target | None:
        widget = QApplication.widgetAt(pointer)
        if widget is None:
            return None
        point = widget.mapFromGlobal(pointer)
        if isinstance(widget, QTabBar) and widget.tabAt(point) >= 0:
            widget.setCurrentIndex(widget.tabAt(point))  # opens the way to a hidden panel
        target = self._aims[widget](point) if widget in self._aims else None
        return target and Target(target.carrier, target.gap, self._action)

    def _follow(self, pointer: QPoint) -> None:
        self._pointer, self.target = pointer, self._aim(pointer)
        self._show()
        self.changed.emit()

    def _ask(self, editor: Editor, target: Target) -> None:
        """One question at a time: when it is answered, the pointer's latest place is next."""
        orders, answers = self.orders, self._answers

        def note(answer: Move | WaysideError) -> None:
            answers[target] = answer
            if self.orders:
                self._show()

        def ended() -> None:
            self._asking = False

        self._asking = True
        self.window.jobs.start(
            "", lambda _: editor.move(orders, target), note, failed=note, ended=ended
        )

    def _show(self) -> None:
        target, colours = self.target, theme.colours()
        answer = self._answers.get(target) if target else None
        if target and self._editor and answer is None and not self._asking:
            self._ask(self._editor, target)
        title, cost, lines = named(self.orders), "", [HINT]
        if target:
            carrier = target.carrier
            title += f" → {self.window.desk.day.carrier_label(carrier) if carrier else 'unserved'}"
            routed = carrier and carrier.kind == "vehicle"
            place = "At its best legal place" if target.gap is None else "Exactly here"
            cost, lines = "…", [place] if routed else []
        if isinstance(answer, Move):
            cost = formats.money(answer.cost_change, signed=True)
            lines += consequences(answer)
        elif answer:
            cost, lines = "Not possible", [str(answer)]
        trouble = answer and (not isinstance(answer, Move) or answer.broken)
        self._title.setText(title[0].upper() + title[1:])
        self.cost.setText(cost)
        self.details.setStyleSheet(f"color: {colours.bad if trouble else colours.muted}")
        show_text(self.details, "\n".join(lines))
        self._place_card()

    def _place_card(self) -> None:
        """Above the pointer and to its right, where the window has room."""
        card, corner = self.card, self.window.mapFromGlobal(self._pointer)
        width = max(CARD_WIDTH, card.minimumSizeHint().width())
        card.resize(width, max(card.heightForWidth(width), card.minimumSizeHint().height()))
        x = min(corner.x() + 18, self.window.width() - width)
        y = corner.y() - card.height() - 22
        card.move(max(0, x), y if y >= 0 else corner.y() + 22)
        card.show()
        card.raise_()


class TableDrag(QObject):
    """Lets the selected rows of a table of orders be picked up."""

    def __init__(self, table: Table, drag: Drag) -> None:
        super().__init__(table)
        self._table, self._drag = table, drag
        self._pressed_at: QPoint | None = None
        table.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        if event.type() == QEvent.Type.MouseButtonPress:
            point = event.position().toPoint()
            self._pressed_at = point if self._table.row_at(point) else None
        if event.type() != QEvent.Type.MouseMove or event.buttons() != Qt.MouseButton.LeftButton:
            return False
        if self._pressed_at is not None and dragged(self._pressed_at, event):
            self._pressed_at = None
            self._drag.begin(event)
        return True  # or the table would stretch its selection
