"""Opens any kind of sheet file, by what it holds and not by its name."""

from pathlib import Path

from model.errors import BadInput
from services.importing.dayfile import naming
from services.importing.limits import SHEET_FILE_BYTES
from services.importing.sheets.separated import from_text
from services.importing.sheets.sheet import Sheet
from services.importing.sheets.workbook import from_workbook, is_workbook
from services.importing.text import decode_text, read_bytes


def read_sheets(
    path: Path, encoding: str | None = None, separator: str | None = None
) -> list[Sheet]:
    """The file's sheets that are not empty: at least one."""
    with naming(path):
        raw = read_bytes(path, SHEET_FILE_BYTES)
        if raw.startswith(b"%PDF"):
            raise BadInput("it is a PDF. Save the list as CSV or XLSX")
        if is_workbook(raw):
            sheets = from_workbook(raw)
        else:
            text, remark = decode_text(raw, encoding)
            if text.lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
                raise BadInput("it is a web page. Open it in a spreadsheet and save it as XLSX")
            sheets = [from_text(text, path.stem, separator, remark)]
        if filled := [sheet for sheet in sheets if sheet.rows]:
            return filled
        raise BadInput("it is empty")
