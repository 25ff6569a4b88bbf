"""Colours, icons and the style sheet, in light and dark."""

from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from string import Template
from typing import Any, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication

import resources
from services.folders import cache_folder

RESOURCES = Path(resources.__file__).parent
DISABLED_GREY = "#8590a0"  # faint in either theme


@dataclass(frozen=True)
class Colours:
    dark: bool
    window: str
    panel: str
    raised: str  # cards and hovered things
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selected: str
    good: str
    warning: str
    warning_ground: str
    bad: str
    land: str
    crowd: str  # every bidding driver
    taxi: str
    series: tuple[str, ...]  # vehicles and chart lines; after Okabe and Ito, and Paul Tol


# fmt: off
LIGHT = Colours(
    dark=False, window="#f3f5f8", panel="#ffffff", raised="#eef1f6", border="#d9dee6",
    text="#1b2330", muted="#5d6878", accent="#1f62d0", on_accent="#ffffff", selected="#dce9fd",
    good="#0a7552", warning="#8a5600", warning_ground="#fff3d6", bad="#bd3418", land="#f2f1ec",
    crowd="#009e73", taxi="#8a6d00",
    series=("#0072b2", "#d55e00", "#aa4499", "#332288", "#c98a00", "#3a9fd8", "#882255", "#6b6b2a"),
)
DARK = Colours(
    dark=True, window="#14181f", panel="#1c212a", raised="#282f3b", border="#343c4a",
    text="#e6eaf0", muted="#9aa5b5", accent="#6aa5ff", on_accent="#0c1626", selected="#263d61",
    good="#4fd1a1", warning="#f2c261", warning_ground="#3a3018", bad="#ff8b70", land="#171b21",
    crowd="#2fc79b", taxi="#f0e442",
    series=("#56b4e9", "#f08a3c", "#e08fc4", "#a79bff", "#e6b422", "#a6e1f5", "#ee6677", "#bbbb66"),
)
# fmt: on

_current = LIGHT


def colours() -> Colours:
    """Read these when painting; `Desk.changed` fires when they change."""
    return _current


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def icon(name: str, colour: str | None = None) -> QIcon:
    """One of resources/icons. Prefer `set_icon`, which follows a change of theme."""
    return _icon(name, colour or _current.text)


def set_icon(target: QAction | QAbstractButton, name: str) -> None:
    target.setProperty("icon_name", name)
    target.setIcon(icon(name, _current.on_accent if target.property("primary") else None))


def apply(choice: str) -> None:
    """Dresses the whole application: 'light', 'dark', or 'system' to follow the desktop."""
    global _current
    app = cast(QApplication, QApplication.instance())
    system_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = DARK if choice == "dark" or (choice == "system" and system_dark) else LIGHT
    sheet = _style_sheet()
    if sheet == app.styleSheet():
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
    app.setPalette(_palette())
    app.setStyleSheet(sheet)
    for widget in app.allWidgets():
        targets: list[Any] = [widget, *widget.actions()]
        for target in targets:
            if name := target.property("icon_name"):
                set_icon(target, name)


def _drawing(name: str, colour: str) -> str:
    return (RESOURCES / "icons" / f"{name}.svg").read_text().replace("currentColor", colour)


@cache
def _icon(name: str, colour: str) -> QIcon:
    result = QIcon()
    looks = (QIcon.Mode.Normal, colour, 1.0), (QIcon.Mode.Disabled, DISABLED_GREY, 0.6)
    for mode, ink, opacity in looks:
        renderer = QSvgRenderer(_drawing(name, ink).encode())
        for size in (18, 36, 72):
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setOpacity(opacity)
                renderer.render(painter)
            result.addPixmap(pixmap, mode)
    return result


def _style_sheet() -> str:
    values = asdict(_current)
    # A style sheet takes its pictures only from files.
    for name, colour in (("down", "muted"), ("up", "muted"), ("accept", "on_accent")):
        file = cache_folder() / f"{name}-{values[colour][1:]}.svg"
        if not file.exists():
            file.write_text(_drawing(name, values[colour]).replace('"1.8"', '"3"'))
        values[f"{name}_picture"] = file.as_posix()
    return Template((RESOURCES / "desk.qss").read_text()).substitute(values)


def _palette() -> QPalette:
    now, role, palette = _current, QPalette.ColorRole, QPalette()
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for colour, roles in (
        (now.panel, (role.Window, role.Base, role.Button, role.ToolTipBase, role.Light)),
        (now.window, (role.AlternateBase,)),
        (now.text, texts),
        (now.muted, (role.PlaceholderText,)),
        (now.border, (role.Mid, role.Midlight, role.Dark, role.Shadow)),
        (now.selected, (role.Highlight,)),
        (now.accent, (role.Link, role.LinkVisited, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(now.muted, 0.65))
    return palette
