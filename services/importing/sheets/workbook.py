"""XLSX, XLS and ODS workbooks."""

import datetime as dt
import io
import re
import zipfile
from typing import Any

from model.errors import BadInput
from services.importing.limits import COLUMNS, MEGABYTE, ROWS, UNPACKED_WORKBOOK_BYTES
from services.importing.sheets.sheet import Exact, Sheet, require_size, squared, tidy

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A filled cell far to the right or far down. The reader would make room for all before it.
_FAR_CELL = re.compile(rb' r="(?:([I-Z][A-Z]|[A-Z]{3})\d+|[A-Z]+([3-9]\d{5}|\d{7,}))"[^>/]*>(?!</)')


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _OLD_EXCEL))


def from_workbook(raw: bytes) -> list[Sheet]:
    import python_calamine as calamine

    try:
        padded = raw.startswith(_ZIP) and _inspect_archive(raw)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(raw))
        visible = calamine.SheetVisibleEnum.Visible
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == visible]
        sheets = [_sheet(book.get_sheet_by_name(name)) for name in names]
        if padded:
            _restore_leading_zeros(raw, sheets)
    except (BadInput, KeyboardInterrupt):
        raise
    except calamine.PasswordError as error:
        raise BadInput("it is protected by a password. Save a copy without one") from error
    except BaseException as error:  # a panic in the compiled reader is no Exception
        raise BadInput("it is damaged, or is not an XLSX, XLS or ODS workbook") from error
    return sheets


def _inspect_archive(raw: bytes) -> bool:
    """Refuses what would not fit in memory. True if some numbers are shown with leading zeros."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(part.file_size for part in archive.infolist()) > UNPACKED_WORKBOOK_BYTES:
            limit = UNPACKED_WORKBOOK_BYTES // MEGABYTE
            raise BadInput(f"unpacked, it is larger than the limit of {limit} MB")
        padded = False
        for name in archive.namelist():
            part = archive.read(name)  # fails if a part is larger than it says
            if name.startswith("xl/worksheets/") and (far := _FAR_CELL.search(part)):
                require_size(ROWS + 1 if far[2] else 1, COLUMNS + 1 if far[1] else 1)
            if name == "xl/styles.xml":
                padded = bool(re.search(rb'formatCode="00+"', part))
        return padded


def _sheet(source: Any) -> Sheet:
    if source.end:
        require_size(source.end[0] + 1, source.end[1] + 1)
    rows = [[*map(_text, row)] for row in source.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _) in source.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:  # a cell merged down several rows speaks for each
            if left < len(row) and any(row):
                row[left] = rows[top][left]
    return Sheet(source.name, squared(rows))


def _text(value: Any) -> str:
    if isinstance(value, str):
        return tidy(value) if value else ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return Exact(f"{value:.15g}")
    if isinstance(value, dt.timedelta):
        return _clock(value.total_seconds())
    if isinstance(value, dt.time):
        return _clock(
            value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6
        )
    if value.year <= 1900:  # a time past 24:00, which Excel counts from its first day
        moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
        return _clock((moment - dt.datetime(1899, 12, 31)).total_seconds())
    if isinstance(value, dt.datetime):
        return f"{value + dt.timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    return str(value)


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")


def _restore_leading_zeros(raw: bytes, sheets: list[Sheet]) -> None:
    """The number 7 in the format 000 is the id 007. Only the slower reader sees formats."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    for sheet in filter(lambda sheet: sheet.rows, sheets):
        cells = book[sheet.name].iter_rows(1, len(sheet.rows), 1, sheet.width)
        for texts, row in zip(sheet.rows, cells, strict=False):
            for column, cell in enumerate(row):
                if texts[column].isdigit() and re.fullmatch("00+", cell.number_format or ""):
                    texts[column] = texts[column].zfill(len(cell.number_format))
