"""File > Export."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMenu, QToolButton

from gui import formats, settings
from gui.jobs import Task
from gui.printing import as_pdf
from gui.window import Window
from model.errors import BadInput
from services.exporting import papers
from services.exporting.forms import FORMS, day_file, exported, save
from services.exporting.runs import Dispatch
from services.folders import days_folder

ORDER = 21
Render = Callable[[Task], bytes]

# Each form's menu text, and the word that its file's name ends with.
_CHOICES = (
    {
        "manifests": ("&Manifests for the drivers (PDF)…", "manifests"),
        "loading": ("&Loading lists (PDF)…", "loading lists"),
        "pay": ("What each driver is &owed (PDF)…", "owed"),
    },
    {
        "xlsx": ("The plan as a &workbook (XLSX)…", "plan"),
        "csv": ("The plan's stops (&CSV)…", "stops"),
        "owed": ("What each driver is owed (CS&V)…", "owed"),
    },
    {
        "geojson": ("Routes for a map (&GeoJSON)…", "routes"),
        "gpx": ("Routes for a satnav (GP&X)…", "routes"),
    },
    {
        "day": ("&Day file, with its events (JSON)…", "day"),
        "plan": ("&Plan file (JSON)…", "plan"),
    },
)


def install(window: Window) -> None:
    desk = window.desk
    menu = QMenu(window)
    opener = window.add_action("File", "&Export", None, group="export", icon="export", toolbar=True)
    opener.setMenu(menu)
    if isinstance(button := window.toolbar.widgetForAction(opener), QToolButton):
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    for section in _CHOICES:
        menu.addSeparator()
        for form, (text, word) in section.items():
            planned = (
                (lambda: desk.open_day) if form == "day" else (lambda: desk.plan and desk.router)
            )
            ask = partial(_ask, window, form, word)
            keys = "Ctrl+P" if form == "manifests" else ""
            menu.addAction(
                window.add_action(
                    "", text, ask, name=f"export_{form}", shortcut=keys, enabled=planned
                )
            )


def _ask(window: Window, form: str, word: str) -> None:
    suffix = FORMS[form].suffix if form in FORMS else ".json" if form == "day" else ".pdf"
    stem = re.sub(r'[\\/:*?"<>|\s]+', " ", _day_name(window)).strip()[:80]
    folder = Path(settings.recall("export/folder", "") or days_folder())
    dialog = QFileDialog(window, "Export", str(folder), f"{suffix[1:].upper()} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(f"{stem} {word}{suffix}")
    dialog.fileSelected.connect(lambda name: export(window, form, Path(name)))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def export(window: Window, form: str, path: Path) -> None:
    render = _renderer(window, form)
    settings.remember("export/folder", str(path.parent))
    window.jobs.start(
        "Exporting",
        lambda task: save(path, render(task)),
        lambda _: window.say(f"Exported to {path}"),
    )


def _day_name(window: Window) -> str:
    desk = window.desk
    return desk.day.name or (desk.open_day.path.stem if desk.open_day else "")


def _renderer(window: Window, form: str) -> Render:
    state, router, stored = window.desk.state, window.desk.router, window.desk.open_day
    name = _day_name(window)

    def render(task: Task) -> bytes:
        if form == "day" and stored:
            return day_file(stored.steps())
        if router is None:
            raise BadInput("Distances are still being measured. Try again in a moment.")
        if form in FORMS:
            return exported(form, state, router)
        dispatch = Dispatch(state.day, state.plan, router)
        if form == "pay":
            pages = papers.pay_list(dispatch, state.live, formats)
        else:
            pages = (papers.manifests if form == "manifests" else papers.loading_lists)(
                dispatch, formats
            )
        if not pages:
            raise BadInput("In this plan, that list would be empty.")

        def progress(fraction: float) -> None:
            task.check()
            task.report(fraction)

        return as_pdf(pages, name, progress)

    return render
