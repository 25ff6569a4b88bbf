"""A sheet is rows of text, whatever file it came from."""

import re
import unicodedata
from dataclasses import dataclass, replace

from model.errors import BadInput
from services.importing.limits import CELLS, COLUMNS, ROWS

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
# How exports keep a cell as text: '00100 and ="007".
_GUARDED = re.compile(r"""'([\d=+@-].*)|="([^"]*)\"""", re.DOTALL)


class Exact(str):
    """A workbook's own number, whose point is certainly a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[str]]  # all equally wide; the first is row 1
    separator: str = ""
    remark: str | None = None
    lengths: tuple[int, ...] = ()  # how many cells each row of a text file was written with

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def with_cell(self, row_number: int, column: int, text: str) -> "Sheet":
        rows, cells = [*self.rows], [*self.rows[row_number - 1]]
        cells[column] = tidy(text)
        rows[row_number - 1] = cells
        return replace(self, rows=rows)


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
        text = text.replace("\xa0", " ").replace("\u202f", " ")
    text = text.strip()
    if text[:1] in "'=" and (found := _GUARDED.fullmatch(text)):
        return found[1] or found[2]
    return text.replace("\r\n", "\n")


def squared(rows: list[list[str]]) -> list[list[str]]:
    """Without empty rows and columns at the far ends, and with short rows filled up."""
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    width = max(map(len, rows), default=0)
    require_size(len(rows), width)
    for row in rows:
        row.extend([""] * (width - len(row)))
    return rows


def require_size(rows: int, columns: int) -> None:
    sizes = {"rows": (rows, ROWS), "columns": (columns, COLUMNS), "cells": (rows * columns, CELLS)}
    for noun, (size, limit) in sizes.items():
        if size > limit:
            raise BadInput(f"it has more {noun} than the limit of {limit:,}")


def column_letter(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
