"""An import in the making, which the dialog's three steps share. All reading is done in jobs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from gui.desk import Desk
from gui.jobs import Task
from model.day import Day
from model.errors import BadInput, WaysideError
from services.importing.sheets.choices import Choices
from services.importing.sheets.files import read_sheets
from services.importing.sheets.layouts import likeliest, proposed
from services.importing.sheets.reading import Reading, read_rows
from services.importing.sheets.separated import from_text
from services.importing.sheets.sheet import Sheet
from services.importing.sheets.target import suits_new_day
from services.travel.map_choice import new_day


class Draft(QObject):
    changed = Signal()
    progressed = Signal(float)

    def __init__(self, desk: Desk, kind: str | None, parent: QObject) -> None:
        super().__init__(parent)
        self.desk = desk
        self.path: Path | None = None  # None for pasted cells
        self.sheets: list[Sheet] = []
        self.sheet = Sheet("", [])
        self.choices = Choices(kind or "orders", 0, ())
        self.remembered = False
        self.into_new_day = False
        self.day: Day = desk.day  # what the reading was made against
        self.reading: Reading | None = None
        self.fault = ""
        self.busy = False
        self._kind = kind  # None until someone has said

    def open_file(
        self, path: Path, encoding: str | None = None, separator: str | None = None
    ) -> None:
        self.path = path
        self._load(lambda: read_sheets(path, encoding, separator))

    def paste(self, text: str) -> None:
        def cells() -> list[Sheet]:
            sheet = from_text(text, "pasted cells", "\t" if "\t" in text else None)
            if not sheet.rows:
                raise BadInput("Nothing is copied. Copy some cells in your spreadsheet first.")
            return [sheet]

        self.path = None
        self._load(cells)

    def use(self, sheet: Sheet, kind: str | None = None, header_row: int | None = None) -> None:
        """Starts afresh on this sheet, with its columns guessed again."""
        self.sheet, self._kind = sheet, kind or self._kind
        self.choices, self.remembered = proposed(sheet, self._kind, header_row)
        self.into_new_day = suits_new_day(self.choices, self.desk.day)
        self.reading, self.fault = None, ""
        self.changed.emit()

    def choose(self, **changes: Any) -> None:
        self.choices = replace(self.choices, **changes)
        self.changed.emit()

    def answer(self, key: str, answer: str) -> None:
        self.choices = replace(self.choices, answers={**self.choices.answers, key: answer})
        self.read()

    def mend(self, row_number: int, column: int, text: str) -> None:
        self.sheet = self.sheet.with_cell(row_number, column, text)
        self.read()

    def toggle_rows(self, numbers: set[int]) -> None:
        """Leaves these rows out, or takes them again if they all are."""
        out = self.choices.left_out
        self.choices = replace(
            self.choices, left_out=out - numbers if numbers <= out else out | numbers
        )
        self.read()

    def aim(self, into_new_day: bool) -> None:
        self.into_new_day = into_new_day
        self.read()

    def read(self) -> None:
        sheet, choices = self.sheet, self.choices
        day = new_day() if self.into_new_day else self.desk.day

        def work(task: Task) -> Reading:
            def progress(share: float) -> None:
                task.check()
                task.post(lambda: None if task.cancelled else self.progressed.emit(share))

            return read_rows(sheet, choices, day, progress)

        def done(reading: Reading) -> None:
            self.day, self.reading = day, reading

        self.start(work, done)

    def stop(self) -> None:
        self.desk.jobs.cancel("import")
        self.busy = False

    def _load(self, sheets: Callable[[], list[Sheet]]) -> None:
        def done(found: list[Sheet]) -> None:
            self.sheets = found
            self.use(likeliest(found, self._kind)[0])

        self.sheets, self.sheet = [], Sheet("", [])
        self.start(lambda task: sheets(), done)

    def start(self, work: Callable[[Task], Any], done: Callable[[Any], None]) -> None:
        """Runs the one job that the dialog waits for."""

        def finish(result: Any) -> None:
            self.busy = False
            done(result)
            self.changed.emit()

        def failed(error: WaysideError) -> None:
            self.busy, self.reading, self.fault = False, None, str(error)
            self.changed.emit()

        self.busy, self.fault = True, ""
        self.desk.jobs.start("", work, finish, failed=failed, key="import")
        self.changed.emit()
