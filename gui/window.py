"""The main window, and all that a feature may add to it."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, cast

from PySide6.QtCore import QMimeData, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QToolButton, QWidget

import gui.features
from gui import formats, theme
from gui.desk import Desk
from gui.docks import Area, Docks
from gui.garbage import Collector
from gui.jobs import Jobs
from gui.map.view import MapView
from gui.menus import MENUS, TOOLBAR, Sections, give_mnemonics
from gui.settings import Preferences
from gui.status import JobStatus
from gui.widgets import ICON_SIZE, column, holder, tell
from model.events.base import Event

MESSAGE_MILLISECONDS = 8000


class Window(QMainWindow):
    installed = Signal()  # every feature is in, so all named actions can be found
    closing = Signal()  # stop your threads, timers and servers; the day is still open
    open_failed = Signal(object)  # with the WaysideError, after the user has been told
    # Add actions for `desk.selection` to this QMenu. The text says what was clicked:
    # 'orders', 'carrier', 'bid' or 'bundle'.
    context_menu = Signal(QMenu, str)

    def __init__(self) -> None:
        super().__init__()
        self._collector = Collector(self)
        self.jobs = Jobs(self)
        self.desk = Desk(self.jobs, self)
        self.use_preferences(Preferences.load())
        self.map = MapView(self.desk)
        self.docks = Docks(self)
        self.named_actions: dict[str, QAction] = {}
        # Each is asked before the Plan action runs. True: it has taken over, or has said why not.
        self.plan_hooks: list[Callable[[], bool]] = []
        # Each is asked before a form's events are recorded. True: it has recorded them its own
        # way. It may refuse with BadInput.
        self.form_hooks: list[Callable[[str, Sequence[Event]], bool]] = []
        self._panel_actions: list[QAction] = []
        self._file_handlers: dict[str, Callable[[Path], object]] = {}
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._build_frame()
        for signal in (self.desk.changed, self.desk.measured, self.desk.selection_changed):
            signal.connect(self.update_actions)
        self.desk.refused.connect(self.complain)
        self.jobs.failed.connect(self.complain)
        self.map.menu_wanted.connect(self.show_context_menu)
        self._install_features()
        self.docks.restore()

    def add_action(
        self,
        menu: str,
        text: str,
        run: Callable[[], object] | None,
        *,
        name: str = "",
        group: str = "",
        shortcut: str = "",
        icon: str = "",
        tip: str = "",
        toolbar: str | bool = False,
        edits: bool = False,
        enabled: Callable[[], object] | None = None,
        checked: bool | None = None,
    ) -> QAction:
        """A command in one of `gui.menus.MENUS` (or, with menu '', in none).

        `name` lets others find it. `toolbar` is a short label, or True for the icon alone.
        One that `edits` is off while the view is read-only. `enabled` is asked after every change
        of state or selection. `checked` makes it a switch.
        """
        action = QAction(text, self)
        action.setShortcut(QKeySequence(shortcut))
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((tip or action.iconText().rstrip("…")) + (f" ({keys})" if keys else ""))
        action.setCheckable(checked is not None)
        action.setChecked(bool(checked))
        self.addAction(action)
        if run:
            action.triggered.connect(lambda: run())
        if icon:
            theme.set_icon(action, icon)
        if name:
            self.named_actions[name] = action
        if edits or enabled:
            self._conditions[action] = lambda: (
                (self.desk.editable or not edits) and (enabled is None or enabled())
            )
        if menu:
            self.menus[menu].add(action, group)
        if toolbar:
            self._add_to_toolbar(action, menu, toolbar)
        return action

    def add_submenu(self, menu: str, title: str, group: str = "", icon: str = "") -> QMenu:
        submenu = QMenu(title, self)
        submenu.setToolTipsVisible(True)
        if icon:
            theme.set_icon(submenu.menuAction(), icon)
        self.menus[menu].add(submenu.menuAction(), group)
        return submenu

    def add_panel(
        self,
        name: str,
        title: str,
        widget: QWidget,
        area: Area = "right",
        *,
        shown: bool = True,
        shortcut: str = "",
    ) -> QDockWidget:
        """A tab under the map (wide, about 240 high) or to its right (tall, about 330 wide)."""
        dock = self.docks.add(name, title, widget, area, shown)
        show = self.add_action("", title, lambda: self.show_panel(name), shortcut=shortcut)
        self._panel_actions.append(show)
        return dock

    def show_panel(self, name: str, focus: bool = True) -> None:
        dock = self.docks.named[name]
        dock.show()
        dock.raise_()
        if focus and (widget := dock.widget()):
            widget.setFocus()

    def panel(self, name: str) -> Any:
        """The widget that was added under this name."""
        return self.docks.named[name].widget()

    def add_bar(self, widget: QWidget, above: bool = False) -> None:
        """A strip along the map. It starts hidden: show it while it has something to say."""
        widget.hide()
        self._centre.insertWidget(0 if above else -1, widget)

    def accept_files(self, suffixes: Iterable[str], handler: Callable[[Path], object]) -> None:
        """Takes files that are dropped on the window or opened. Suffixes are like '.csv'."""
        self._file_handlers.update(dict.fromkeys(suffixes, handler))

    def open_path(self, path: Path) -> None:
        """Hands a file to the feature that takes its kind; by default, it is a day."""
        self._file_handlers.get(path.suffix.lower(), self._file_handlers[".json"])(path)

    def submit(self, label: str, events: Sequence[Event]) -> bool:
        """Records what the user has entered. May raise BadInput."""
        if self.desk.editable and any(hook(label, events) for hook in self.form_hooks):
            return True
        return not events or self.desk.record(label, *events)

    def say(self, message: str) -> None:
        """A passing word in the status bar."""
        self.statusBar().showMessage(message, MESSAGE_MILLISECONDS)

    def complain(self, message: str) -> None:
        tell(self, message)

    def show_context_menu(self, subject: str, where: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.context_menu.emit(menu, subject)
        if menu.isEmpty():
            menu.deleteLater()
        else:
            menu.popup(where)

    def update_actions(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))

    def use_preferences(self, preferences: Preferences) -> None:
        formats.use(preferences)
        theme.apply(preferences.theme)
        self.desk.changed.emit()

    def follow_system_theme(self) -> None:
        self.use_preferences(formats.preferences)

    def _build_frame(self) -> None:
        self.setWindowTitle("Wayside")
        self.setWindowIcon(theme.icon("wayside"))
        self.resize(1366, 768)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._centre = column(self.map, spacing=0)
        self._centre.setStretch(0, 1)
        self.setCentralWidget(holder(self._centre))
        self.menus = {
            title.replace("&", ""): Sections(self.menuBar().addMenu(title), groups)
            for title, groups in MENUS.items()
        }
        self.toolbar = self.addToolBar("Toolbar")
        self.toolbar.setObjectName("toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.setIconSize(ICON_SIZE)
        self._toolbar = Sections(self.toolbar, TOOLBAR)
        self.statusBar().addPermanentWidget(JobStatus(self.jobs))

    def _add_to_toolbar(self, action: QAction, menu: str, label: str | bool) -> None:
        self._toolbar.add(action, menu)
        button = self.toolbar.widgetForAction(action)
        if isinstance(label, str) and isinstance(button, QToolButton):
            action.setIconText(label)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _install_features(self) -> None:
        names = sorted(found.name for found in pkgutil.iter_modules(gui.features.__path__))
        modules = [importlib.import_module(f"gui.features.{name}") for name in names]
        for module in sorted(modules, key=lambda module: getattr(module, "ORDER", 50)):
            module.install(self)
        self.installed.emit()
        self._list_panels()
        for menu in self.menus.values():
            give_mnemonics(cast(QMenu, menu.target))
        self.update_actions()

    def _list_panels(self) -> None:
        for action in sorted(self._panel_actions, key=lambda a: a.shortcut().toString() or "~"):
            self.menus["View"].add(action, "panels")

    def _known_files(self, data: QMimeData) -> list[Path]:
        paths = (Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile())
        return [path for path in paths if path.suffix.lower() in self._file_handlers]

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self._known_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := self._known_files(event.mimeData()):
            event.acceptProposedAction()
            self.jobs.post(lambda: self.open_path(paths[0]))  # lets the file manager go first

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.isVisible():
            self.docks.save()
            self.hide()
        self.jobs.cancel_all()
        self.closing.emit()
        self.jobs.close()
        self.desk.take(None)
        self._collector.stop()
        event.accept()
