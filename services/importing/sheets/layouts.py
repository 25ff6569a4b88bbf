"""Remembers how the dispatcher corrected a sheet's columns, for the next sheet laid out alike."""

import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import msgspec

from services.folders import data_folder
from services.importing.sheets.choices import Choices
from services.importing.sheets.columns import guess
from services.importing.sheets.fields import FIELDS, IGNORED, UNUSED, words_of
from services.importing.sheets.reading import missing_columns
from services.importing.sheets.sheet import Sheet

_LASTING_ANSWERS = ("decimal", "date-order", "times", "coordinates")


class _Layout(msgspec.Struct):
    kind: str
    corrections: dict[int, str]  # the other columns are guessed anew, as one may have been empty
    answers: dict[str, str]


def _file(sheet: Sheet, header_row: int) -> Path:
    """A sheet without headers is known by its width and what its cells look like."""
    if header_row:
        marks: object = [words_of(header) for header in sheet.rows[header_row - 1]]
    else:
        marks = guess(sheet, "orders", 0).columns
    return (
        data_folder() / "layouts" / f"{hashlib.sha256(repr(marks).encode()).hexdigest()[:20]}.json"
    )


def remember(sheet: Sheet, choices: Choices) -> None:
    answers = {key: choices.answers[key] for key in _LASTING_ANSWERS if key in choices.answers}
    pairs = zip(
        guess(sheet, choices.kind, choices.header_row).columns, choices.columns, strict=True
    )
    corrections = {column: key for column, (guessed, key) in enumerate(pairs) if key != guessed}
    with suppress(OSError):  # a convenience: the import itself must not fail over it
        file = _file(sheet, choices.header_row)
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(msgspec.json.encode(_Layout(choices.kind, corrections, answers)))


def proposed(
    sheet: Sheet, kind: str | None = None, header_row: int | None = None
) -> tuple[Choices, bool]:
    """The choices remembered for this layout, or else a guess; and whether they were remembered."""
    guessed = guess(sheet, kind, header_row)
    try:
        layout = msgspec.json.decode(_file(sheet, guessed.header_row).read_bytes(), type=_Layout)
    except (OSError, msgspec.DecodeError):
        return guessed, False
    known = {*FIELDS.get(layout.kind, ()), UNUSED, IGNORED}
    if layout.kind not in FIELDS or kind not in (None, layout.kind):
        return guessed, False
    choices = replace(guess(sheet, layout.kind, guessed.header_row), answers=layout.answers)
    for column, key in layout.corrections.items():
        if 0 <= column < sheet.width and key in known:
            choices = choices.with_column(column, key)
    return choices, bool(layout.corrections or layout.answers)


def likeliest(sheets: list[Sheet], kind: str | None = None) -> list[Sheet]:
    """Those of a workbook's sheets that look most like something to import: at least one."""

    def promise(sheet: Sheet) -> tuple[bool, bool]:
        choices = proposed(sheet, kind)[0]
        known = sum(map(bool, choices.columns))
        return not missing_columns(choices), bool(choices.header_row) and known > 1

    promises = [promise(sheet) for sheet in sheets]
    return [sheet for sheet, its in zip(sheets, promises, strict=True) if its == max(promises)]
