"""A dialog of labelled fields: the common ones first, the rest under More."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, TypeVar, cast

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLayout,
    QPushButton,
    QToolButton,
    QWidget,
)

from gui import theme
from gui.dialogs.fields import Field
from gui.map.pointer import PickTool
from gui.widgets import column, holder, label, row, scrolling, show_text
from gui.window import Window
from model.errors import BadInput
from services.travel.router import Table

AnyField = TypeVar("AnyField", bound=Field)
WIDTH = 540
LABEL_WIDTH = 128


def form_layout() -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(8)
    layout.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout


def _tab_stops(layout: QLayout) -> Iterator[QWidget]:
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        widget = item.widget()
        if widget and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield widget
        elif inner := widget.layout() if widget else item.layout():
            yield from _tab_stops(inner)


class Form(QDialog):
    """Add the fields, write `save`, and `show` it. The window stays usable behind it."""

    def __init__(self, window: Window, title: str, note: str = "", verb: str = "Save") -> None:
        super().__init__(window)
        self.main, self.desk = window, window.desk
        self.fields: dict[str, Field] = {}
        self._captions: dict[str, QLabel] = {}
        self._common, self._rest = form_layout(), form_layout()
        self._rest_holder = holder(self._rest)
        self._rest_holder.hide()
        self.more = QToolButton()
        self.more.setText("More")
        self.more.setCheckable(True)
        self.more.hide()
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.toggled.connect(self._show_rest)
        theme.set_icon(self.more, "right")
        self.problem = label(role="warning", wrap=True)
        self.problem.hide()
        self._lay_out(title, note, verb)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.desk.leaving.connect(self.reject)

    def save(self, values: dict[str, Any]) -> bool:
        """Given the fields' values by key. True closes the form; BadInput is shown in it."""
        raise NotImplementedError

    def add(self, key: str, title: str, field: AnyField, tip: str = "") -> AnyField:
        """Goes under More once `begin_more` has been called."""
        caption = label(title, wrap=True)
        caption.setFixedWidth(LABEL_WIDTH)
        caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        caption.setContentsMargins(0, 5, 0, 0)
        for widget in (caption, field):
            widget.setToolTip(tip)
        (field.focusProxy() or field).setAccessibleName(title)
        (self._common if self.more.isHidden() else self._rest).addRow(caption, field)
        self.fields[key], self._captions[key] = field, caption
        return field

    def begin_more(self) -> None:
        self.more.show()

    def offer(self, key: str, offered: bool) -> None:
        """A field that is not offered is out of sight, and gives no value."""
        field = self.fields[key]
        layout = self._rest if field.parent() is self._rest_holder else self._common
        layout.setRowVisible(field, offered)
        field.setEnabled(offered)

    def pick(self, picked: Callable[[Table], object]) -> None:
        """Steps aside while the user clicks a point on the map."""

        def back(point: Table | None) -> None:
            self.finished.disconnect(abandon)
            if point is not None:
                picked(point)
            self.show()
            self.activateWindow()

        def abandon() -> None:
            tool.put_away()

        self.hide()
        self.main.activateWindow()
        tool = PickTool(self.main.map, back)
        self.finished.connect(abandon)

    def accept(self) -> None:
        try:
            keys = (key for key, field in self.fields.items() if field.isEnabled())
            if self.save({key: self._read(key) for key in keys}):
                super().accept()
        except BadInput as error:
            show_text(self.problem, str(error))

    def _read(self, key: str) -> Any:
        field = self.fields[key]
        try:
            return field.value()
        except BadInput as error:
            self.more.setChecked(self.more.isChecked() or field.parent() is self._rest_holder)
            self._area.ensureWidgetVisible(field)
            field.setFocus()
            raise BadInput(f"{self._captions[key].text()}: {error}.") from error

    def _lay_out(self, title: str, note: str, verb: str) -> None:
        self.setWindowTitle(title)
        head = column(label(title, "title", wrap=True), spacing=2)
        if note:
            head.addWidget(label(note, "muted", wrap=True))
        parts = head, self._common, row(self.more, None), self._rest_holder, None
        self._content = holder(column(*parts, margin=18, spacing=12))
        self._content.installEventFilter(self)
        self._area = scrolling(self._content)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        buttons = QDialogButtonBox()
        self.ok = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        self.ok.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._foot = holder(column(self.problem, buttons, margin=12))
        self.setLayout(column(self._area, self._foot, spacing=0))

    def _show_rest(self, shown: bool) -> None:
        self._rest_holder.setVisible(shown)
        theme.set_icon(self.more, "down" if shown else "right")

    def setVisible(self, visible: bool) -> None:
        if visible and not self.testAttribute(Qt.WidgetAttribute.WA_Resized):
            self._order_tabs()
            self._fit()
            next(field for field in self.fields.values() if field.isEnabled()).setFocus()
        super().setVisible(visible)

    def _order_tabs(self) -> None:
        """Fields join the dialog after its buttons, and would otherwise follow them."""
        chain = list(_tab_stops(cast(QLayout, self._content.layout())))
        for earlier, later in pairwise([*chain, *self._foot.findChildren(QPushButton)]):
            self.setTabOrder(earlier, later)

    def _fit(self) -> None:
        width = max(
            self.width() if self.isVisible() else WIDTH,
            self._content.minimumSizeHint().width() + 12,
        )
        wanted = self._content.heightForWidth(width) + self._foot.sizeHint().height() + 4
        room = self.screen().availableGeometry()
        self.resize(width, min(wanted, room.height() - 90))
        if self.isVisible() and (overhang := self.frameGeometry().bottom() - room.bottom()) > 0:
            self.move(self.x(), self.y() - overhang)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._order_tabs()
            self._fit()
        return False
