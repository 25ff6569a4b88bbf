"""What the desk's own panels have in common."""

from typing import cast

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from gui.docks import Area
from gui.widgets import Part, action_button, row
from gui.window import Window


class Panel(QWidget):
    """Follows the desk while it is in sight, and catches up when its tab is chosen."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self.main, self.desk = window, window.desk
        self._behind = True
        self.desk.changed.connect(self.refresh_if_seen)
        self.desk.selection_changed.connect(self._selection_changed)

    def dock(self, name: str, title: str, area: Area, shortcut: str) -> None:
        dock = self.main.add_panel(name, title, self, area, shortcut=shortcut)
        dock.visibilityChanged.connect(self._catch_up)

    def refresh(self) -> None:
        raise NotImplementedError

    def show_selection(self) -> None:
        pass

    def refresh_if_seen(self) -> None:
        self._behind = not self._in_sight()
        if not self._behind:
            self.refresh()
            self.show_selection()

    def bar(self, *parts: Part | str) -> QBoxLayout:
        """A row of controls. A name stands for that action's button; after '-', its icon alone."""
        actions, found = self.main.named_actions, []
        for part in parts:
            if not isinstance(part, str):
                found.append(part)
            elif action := actions.get(part.lstrip("-")):
                found.append(action_button(action, text=not part.startswith("-")))
        layout = row(*found, spacing=2)
        layout.setContentsMargins(8, 5, 8, 3)
        return layout

    def add_top(self, bar: QBoxLayout) -> None:
        cast(QBoxLayout, self.layout()).insertLayout(0, bar)

    def _in_sight(self) -> bool:
        # Qt keeps a panel behind another tab visible, and moves it off the window.
        dock = self.parentWidget()
        return self.isVisible() and (
            dock is None or dock.isWindow() or dock.geometry().right() >= 0
        )

    def _selection_changed(self) -> None:
        if not self._behind:
            self.show_selection()

    def _catch_up(self) -> None:
        if self._behind:
            self.refresh_if_seen()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()
