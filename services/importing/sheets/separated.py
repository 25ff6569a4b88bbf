"""CSV, TSV and pasted cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from model.errors import BadInput
from services.importing.limits import COLUMNS, ROWS
from services.importing.sheets.fields import known_headers
from services.importing.sheets.sheet import Sheet, require_size, squared, tidy

_SEPARATORS = "\t;|,"  # on a tie the comma loses, as it is also found in numbers and addresses
_NO_SEPARATOR = "\x1f"
_SPREADSHEET_ROWS = 1_100_000  # some programs save every row, filled or not


def from_text(
    text: str, name: str, separator: str | None = None, remark: str | None = None
) -> Sheet:
    text = text.replace("\r\r\n", "\n")
    if declared := re.match(r'(?i)"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', text):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = separator or _separator(text[:50_000])
    try:
        rows = _rows(text, separator, strict=True)
    except csv.Error:
        rows = _rows_with_stray_quotes(text, separator)
    lengths = tuple(map(len, rows))
    return Sheet(name, squared(rows), separator, remark, lengths)


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(text: str, separator: str, strict: bool) -> list[list[str]]:
    rows: list[list[str]] = []
    for cells in islice(_reader(text, separator, strict), _SPREADSHEET_ROWS + 1):
        filled = any(cells)
        if (filled and len(rows) >= ROWS) or len(rows) == _SPREADSHEET_ROWS:
            require_size(len(rows) + 1, 1)
        if any(cells[COLUMNS:]):
            require_size(1, len(cells))
        rows.append([tidy(cell) if cell else "" for cell in cells[:COLUMNS]] if filled else [])
    return rows


def _rows_with_stray_quotes(text: str, separator: str) -> list[list[str]]:
    """Forgives `"Ace" Cafe`, but not a quotation mark that swallows the rows after it."""
    try:
        rows = _rows(text, separator, strict=False)
    except csv.Error as error:
        raise BadInput("a cell is far too long. Is a quotation mark never closed?") from error
    for number, cells in enumerate(rows, 1):
        if any(separator in cell.partition("\n")[2] for cell in cells):
            raise BadInput(f"row {number}: a quotation mark is opened and never closed")
    return rows


def _separator(sample: str) -> str:
    def fitness(separator: str) -> tuple[int, int]:
        rows = [row for row in islice(_reader(sample, separator), 60) if any(row)]
        split = [row for row in rows if len(row) > 1 and not any('"' in cell for cell in row)]
        return max(map(known_headers, split[:30]), default=0), len(split)

    best = max(_SEPARATORS, key=fitness)
    first = next(iter(sample.strip().splitlines()), "")
    lone_header = best not in first and known_headers([first]) and not fitness(best)[0]
    return _NO_SEPARATOR if lone_header else best
