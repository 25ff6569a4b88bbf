"""Small parts that keep every panel and dialog in one style."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui import theme

Part = QWidget | QLayout | None  # None stretches
ICON_SIZE = QSize(18, 18)


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Always plain text. Roles: muted, heading, title, figure, good, bad, warning."""
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setProperty("role", role)
    result.setWordWrap(wrap)
    return result


def show_text(target: QLabel, text: str) -> None:
    """Sets the text, and hides the label while it has none."""
    target.setText(text)
    target.setVisible(bool(text))


def button(
    text: str, clicked: Callable[[], object], icon: str = "", primary: bool = False
) -> QPushButton:
    result = QPushButton(text)
    result.setProperty("primary", primary)
    result.setAutoDefault(False)
    result.clicked.connect(lambda: clicked())
    if icon:
        theme.set_icon(result, icon)
    return result


def action_button(action: QAction, text: bool = True) -> QToolButton:
    """A flat button that follows its action."""
    result = QToolButton()
    result.setDefaultAction(action)
    result.setIconSize(ICON_SIZE)
    if text:
        result.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if action.menu():
        result.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return result


def search_box(hint: str, changed: Callable[[str], object]) -> QLineEdit:
    box = QLineEdit(placeholderText=hint, clearButtonEnabled=True)
    box.setAccessibleName(hint)
    box.setMaximumWidth(240)
    theme.set_icon(
        box.addAction(theme.icon("search"), box.ActionPosition.LeadingPosition), "search"
    )
    box.textChanged.connect(changed)
    return box


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def holder(layout: QLayout, role: str = "") -> QFrame:
    """A widget around a layout. The role 'card' gives it a rounded border."""
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    return area


def tell(parent: QWidget, message: str) -> QMessageBox:
    """Shows a problem, without holding up the caller."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Wayside", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(message)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
    return box


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout
