"""A sheet under the dispatcher's choices: its cells by field, read as their column is written."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from services.importing.sheets import numbers
from services.importing.sheets.choices import Choices, Problem, Question, RowFault
from services.importing.sheets.columns import titles
from services.importing.sheets.fields import FIELDS, words_of
from services.importing.sheets.sheet import Sheet

Value = TypeVar("Value")
_NOTHING = {"-", "–", "—", "n/a", "na", "null", "none", "nan", "#n/a", "\\n"}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_MARKS = {"point": ".", "comma": ","}


def _narrow(text: str) -> str:
    """Full-width digits and signs, as East Asian keyboards type them, made plain."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


class Row(NamedTuple):
    number: int
    cells: list[str]


class Table:
    def __init__(self, sheet: Sheet, choices: Choices) -> None:
        self.sheet, self.choices = sheet, choices
        self.fields = FIELDS[choices.kind]
        self.titles = titles(sheet, choices.header_row)
        body = enumerate(sheet.rows[choices.header_row :], choices.header_row + 1)
        self.rows = [Row(number, cells) for number, cells in body if any(cells)]
        self.columns: dict[str, list[int]] = {}
        for column, key in enumerate(choices.columns):
            self.columns.setdefault(key, []).append(column)
        self.column = {key: columns[0] for key, columns in self.columns.items()}
        self.questions: dict[str, Question] = {}
        self.remarks: dict[str, None] = dict.fromkeys(filter(None, [sheet.remark]))
        self.problems: list[Problem] = []
        self._parsed: list[dict[str, Any]] = [{} for _ in choices.columns]

    def ask(self, key: str, text: str, options: dict[str, str], default: str | None = None) -> str:
        """The answer given. Until there is one, the reading goes on with the first option."""
        given = self.choices.answers.get(key)
        answer = given if given in options else default
        self.questions.setdefault(key, Question(key, text, options, answer))
        return answer or next(iter(options))

    def remark(self, text: str) -> None:
        self.remarks[text] = None

    def warn(self, row: Row, message: str, column: int | None = None) -> None:
        self.problems.append(Problem(row.number, message, column, skipped=False))

    def fault(self, row: Row, column: int, problem: str) -> RowFault:
        return RowFault(f"{self.titles[column]} '{row.cells[column][:60]}' {problem}.", column)

    def holding(self, *kinds: str) -> list[int]:
        fields = map(self.fields.get, self.choices.columns)
        return [n for n, field in enumerate(fields) if field and field.holds in kinds]

    def distinct(self, column: int) -> list[str]:
        return [*dict.fromkeys(row.cells[column] for row in self.rows)]

    def text(self, row: Row, key: str) -> str:
        column = self.column.get(key)
        return "" if column is None else row.cells[column]

    def line(self, row: Row, key: str, longest: int = 200) -> str:
        """A cell that serves as an id or a name."""
        if key not in self.column:
            return ""
        text = " ".join(row.cells[self.column[key]].split())
        if len(text) > longest:
            raise self.fault(row, self.column[key], f"is longer than {longest} characters")
        # Some programs write a column of whole numbers as 1.0, 2.0.
        return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text

    def names(self, row: Row, key: str) -> tuple[str, ...]:
        text = self.line(row, key, 10_000)
        parts = (part.strip()[:200] for part in re.split("[,;|]", text)) if text else ()
        return tuple(dict.fromkeys(part for part in parts if part and part not in _NOTHING))

    def parse(self, row: Row, column: int | None, parser: Callable[[str], Value]) -> Value | None:
        """A cell's value, or None if it is empty. A column parses each distinct text once."""
        if column is None or not (text := row.cells[column]):
            return None
        known = self._parsed[column]
        if text not in known:
            try:
                known[text] = None if text.lower() in _NOTHING else parser(_narrow(text))
            except ValueError as error:
                raise self.fault(row, column, str(error)) from None
        return known[text]

    def number(self, row: Row, key: str) -> float | None:
        column = self.column.get(key)
        return None if column is None else self.parse(row, column, self._figures[column])

    def whole(self, row: Row, key: str) -> int | None:
        number = self.number(row, key)
        if number is not None and (number % 1 or number > 100_000):
            raise self.fault(row, self.column[key], "is not a whole number up to 100,000")
        return None if number is None else int(number)

    @cached_property
    def load_columns(self) -> list[int]:
        """In one order for every kind of sheet, so that loads and capacities line up."""
        keys = ("load", "weight", "volume", "quantity")
        return [column for key in keys for column in self.columns.get(key, ())][:16]

    def loads(self, row: Row) -> list[float | None]:
        return [self.parse(row, column, self._figures[column]) for column in self.load_columns]

    @cached_property
    def _figures(self) -> dict[int, Callable[[str], float]]:
        return {
            column: self._figure_parser(column) for column in self.holding("number", "duration")
        }

    def _figure_parser(self, column: int) -> Callable[[str], float]:
        cells, words = self.distinct(column), words_of(self.titles[column])
        mark = self._decimal_mark(column, cells)
        if column in self.holding("duration"):
            return lambda text: numbers.duration(text, mark, numbers.time_unit(words))
        suffixes = (re.search(r"[^\W\d]\w*$", cell[-12:].lower()) for cell in cells[:1000])
        units = [unit for unit, _ in Counter(s[0] for s in suffixes if s).most_common()]
        wanted = numbers.weight_unit([*words]) or ("kg" if numbers.weight_unit(units) else "")
        return lambda text: numbers.in_unit(*numbers.figure(text, mark), wanted)

    def _decimal_mark(self, column: int, cells: list[str]) -> str:
        """Matters only for numbers like 1,250. The rest of the sheet usually settles it."""
        unclear = next(filter(numbers.either_way, cells), None)
        if given := _MARKS.get(self.choices.answers.get("decimal", "")):
            return given if unclear is None else self._ask_decimal(column, unclear)
        if unclear is None:
            return "."
        written = numbers.either_way(unclear)
        for columns in ([column], self.holding("number", "duration")):
            if len(proven := self._proven_marks(columns)) == 1:
                return proven.pop()
        usual = self._proven_marks(self.holding("coordinate"))
        if written and (usual or {"." if self.sheet.separator == "," else ""}) == {written}:
            return written
        return self._ask_decimal(column, unclear)

    def _proven_marks(self, columns: list[int]) -> set[str]:
        cells = (cell for column in columns for cell in self.distinct(column)[:2000])
        return set(filter(None, map(numbers.decimal_mark_in, cells)))

    def _ask_decimal(self, column: int, unclear: str) -> str:
        row = next(row.number for row in self.rows if row.cells[column] == unclear)
        options = {
            name: f"{numbers.figure(unclear.lstrip('-−'), mark)[0]:g} (decimal {name})"
            for name, mark in _MARKS.items()
        }
        text = f"Row {row}: which number is '{unclear}' under {self.titles[column]}?"
        return _MARKS[self.ask("decimal", text, options)]
