"""New, Open, Recent, Examples, Undo and Redo."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMenu

from gui import settings
from gui.dialogs.day_forms import NewDayForm
from gui.window import Window
from model.day import Day
from model.errors import WaysideError
from services.dispatching.day_files import open_any, store_day
from services.examples import EXAMPLES, demo_day
from services.folders import days_folder
from services.store.open_day import SUFFIX, OpenDay

ORDER = 0
RECENT_DAYS = 10
MOST_REMARKS = 25
DAY_SUFFIXES = (SUFFIX, ".json", ".gz", ".vrp")


def install(window: Window) -> None:
    add = partial(window.add_action, "File", group="open")
    add("&New day…", lambda: _new(window), name="new", shortcut="Ctrl+N", icon="new", toolbar=True)
    add("&Open…", lambda: _ask(window), name="open", shortcut="Ctrl+O", icon="open", toolbar=True)
    recent = window.add_submenu("File", "&Recent", "open", "history")
    recent.aboutToShow.connect(lambda: _list_recent(window, recent))
    examples = window.add_submenu("File", "E&xamples", "open", "map")
    for example in EXAMPLES.values():
        action = examples.addAction(example.title, partial(open_new, window, example.build))
        action.setToolTip(example.summary)
    add("&Quit", window.close, group="quit", shortcut="Ctrl+Q")
    window.accept_files(DAY_SUFFIXES, lambda path: open_file(window, path))
    window.desk.opened.connect(lambda: _note_opened(window))
    window.desk.changed.connect(lambda: _show_title(window))
    _install_undo(window)


def open_at_start(window: Window, path: Path | None) -> None:
    """The given file, else the last day, else the demo day."""
    if path and path.suffix.lower() in DAY_SUFFIXES:
        open_file(window, path)
        return
    last = next(iter(_recent()), None)
    opener = partial(OpenDay.open, last) if last else lambda: store_day(demo_day())
    _open(window, opener, then=partial(window.open_path, path) if path else None)


def open_file(window: Window, path: Path) -> None:
    current = window.desk.open_day
    remarks: list[str] = []

    def remark() -> None:
        if remarks:
            window.complain("\n".join(remarks[:MOST_REMARKS]))

    if not (current and current.path.resolve() == path.resolve()):
        _open(window, lambda: open_any(path, remarks.append), then=remark)


def open_new(window: Window, make: Callable[[], Day]) -> None:
    """Stores the day that `make` returns, in the background, and opens it."""
    _open(window, lambda: store_day(make()))


def _open(
    window: Window, opener: Callable[[], OpenDay], then: Callable[[], object] | None = None
) -> None:
    def done(opened: OpenDay) -> None:
        window.desk.take(opened)
        if then:
            then()

    def failed(error: WaysideError) -> None:
        window.complain(str(error))
        window.open_failed.emit(error)

    window.jobs.start("Opening the day", lambda task: opener(), done, failed=failed)


def _new(window: Window) -> None:
    NewDayForm(window, lambda day: open_new(window, lambda: day)).show()


def _ask(window: Window) -> None:
    kinds = f"Days (*{' *'.join(DAY_SUFFIXES)} *.txt);;All files (*)"
    name, _ = QFileDialog.getOpenFileName(window, "Open a day", str(days_folder()), kinds)
    if name:
        window.open_path(Path(name))


def _recent() -> list[Path]:
    paths = map(Path, settings.recall("days/recent", "").splitlines())
    return [path for path in paths if path.is_file()]


def _list_recent(window: Window, menu: QMenu) -> None:
    menu.clear()
    for path in _recent():
        menu.addAction(path.stem.replace("&", "&&"), partial(open_file, window, path))
    if menu.isEmpty():
        menu.addAction("No days yet").setEnabled(False)


def _note_opened(window: Window) -> None:
    if day := window.desk.open_day:
        paths = list(dict.fromkeys([day.path.resolve(), *_recent()]))[:RECENT_DAYS]
        settings.remember("days/recent", "\n".join(map(str, paths)))
        window.say(f"Every change is saved as you make it, in {day.path.name}")


def _show_title(window: Window) -> None:
    if day := window.desk.open_day:
        window.setWindowTitle(f"{window.desk.day.name or day.path.stem} – Wayside")


def _install_undo(window: Window) -> None:
    desk = window.desk

    def step(name: str) -> str | None:
        return getattr(desk.open_day, f"{name}_label") if desk.open_day else None

    def turn(name: str, word: str) -> None:
        label = step(name)
        if getattr(desk, name)():
            window.say(f"{word}: {label}")

    def retitle() -> None:
        for name in ("undo", "redo"):
            label = (step(name) or "").replace("&", "&&")
            window.named_actions[name].setText(f"&{name.title()}" + (label and f": {label}"))

    for name, word, keys in (("undo", "Undone", "Ctrl+Z"), ("redo", "Redone", "Ctrl+Shift+Z")):
        window.add_action(
            "Edit",
            f"&{name.title()}",
            partial(turn, name, word),
            name=name,
            group="undo",
            shortcut=keys,
            icon=name,
            toolbar=True,
            edits=True,
            enabled=partial(step, name),
        )
    window.named_actions["redo"].setShortcuts(["Ctrl+Shift+Z", "Ctrl+Y"])  # type: ignore[list-item]
    desk.changed.connect(retitle)
