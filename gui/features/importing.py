"""Import a sheet: from the menu, by pasting cells, or by dropping a file on the window."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from gui.features.days import open_file
from gui.features.streets import Streets
from gui.window import Window
from model.errors import BadInput
from model.units import counted
from services.dispatching.day_files import store_day
from services.importing.dayfile import holds_day
from services.importing.sheets import SUFFIXES
from services.store.open_day import OpenDay

if TYPE_CHECKING:
    from gui.dialogs.importing.wizard import ImportWizard
    from services.importing.sheets.reading import Reading


def install(window: Window) -> None:
    add = partial(window.add_action, "File", group="import", edits=True)
    add(
        "&Import a sheet…",
        partial(_begin, window, None),
        name="import_orders",
        shortcut="Ctrl+I",
        icon="import",
        toolbar="Import",
        tip="Import orders, vans, drivers or bids from a spreadsheet",
    )
    add("Import &bids…", partial(_begin, window, "bids"), name="import_bids", icon="import")
    add(
        "&Paste cells…", partial(_paste, window), name="paste_cells", shortcut="Ctrl+V", icon="copy"
    )
    window.accept_files(SUFFIXES, partial(_take_file, window))


def _begin(window: Window, kind: str | None) -> "ImportWizard":
    from gui.dialogs.importing.wizard import ImportWizard

    wizard = ImportWizard(window.desk, kind, window)
    wizard.confirmed.connect(partial(_finish, window, wizard))
    wizard.open()
    return wizard


def _paste(window: Window) -> None:
    _begin(window, None).source.paste_cells()


def _take_file(window: Window, path: Path) -> None:
    if holds_day(path):  # Solomon and VRPLIB files also end in .txt
        open_file(window, path)
    else:
        _begin(window, None).source.open_file(path)


def _finish(window: Window, wizard: "ImportWizard") -> None:
    """The dialog stays, with all that was mended in it, until the rows are safely stored."""
    from services.importing.sheets.layouts import remember

    draft = wizard.draft

    def record() -> None:
        if draft.reading and _record(window, wizard, draft.reading):
            remember(draft.sheet, draft.choices)
            wizard.accept()
            _show_outcome(window, draft.reading)

    def open_and_record(opened: OpenDay) -> None:
        window.desk.take(opened)
        draft.into_new_day = False
        record()

    if draft.into_new_day:
        draft.start(lambda task: store_day(draft.day), open_and_record)
    else:
        record()


def _record(window: Window, wizard: "ImportWizard", reading: "Reading") -> bool:
    label = f"Import {counted(reading.new + reading.changed, reading.kind[:-1])}"
    try:
        return window.submit(label, reading.events)
    except BadInput as error:
        wizard.obstacle.setText(str(error))
        return False


def _show_outcome(window: Window, reading: "Reading") -> None:
    window.say(f"Imported: {reading.summary}")
    window.show_panel(reading.kind if reading.kind in ("orders", "bids") else "fleet", focus=False)
    if reading.put.places:
        window.map.fit()
    if reading.without_position:
        cast(Streets, window.findChild(Streets)).settle_addresses()
