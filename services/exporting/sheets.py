"""Tables as CSV and XLSX. Text never becomes a formula."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from services.exporting.tables import Cell, Table, Time
from services.exporting.text import printable

FORMULA_STARTS = ("=", "+", "-", "@")
WIDEST_COLUMN = 45


def as_csv(table: Table) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.header)
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return text.getvalue().encode("utf-8-sig")


def _like_formula(text: str) -> bool:
    return text.lstrip().startswith(FORMULA_STARTS)


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        text = printable(cell)
        return "'" + text if _like_formula(text) else text
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def as_xlsx(tables: Sequence[Table]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for table in tables:
        _fill(book.create_sheet(table.title), table)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def written(value: Cell, bold: bool = False) -> Any:
        if isinstance(value, Time):
            cell = WriteOnlyCell(sheet, round(value.minute) / 1440)
            cell.number_format = "[hh]:mm"
            return cell
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        cell = WriteOnlyCell(sheet, printable(value))
        cell.data_type = "s"
        if _like_formula(cell.value):
            cell.quotePrefix = True  # stays text even when the cell is edited
        if bold:
            cell.font = Font(bold=True)
        return cell

    for column, title in enumerate(table.header):
        lengths = (len(str(row[column] or "")) for row in table.rows[:200] if column < len(row))
        width = min(max(len(title) + 4, max(lengths, default=0) + 2), WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(column + 1)].width = width
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.header))}{len(table.rows) + 1}"
    sheet.append([written(title, bold=True) for title in table.header])
    for row in table.rows:
        sheet.append([written(value) for value in row])
