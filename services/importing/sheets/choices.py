"""What the dispatcher decides about a sheet, and what the reader has to say back."""

from dataclasses import dataclass, field, replace

from services.importing.sheets.fields import FIELDS, UNUSED


@dataclass(frozen=True)
class Choices:
    kind: str  # orders, vans, drivers or bids
    header_row: int  # 0 if there is none
    columns: tuple[str, ...]  # the key of each column's field
    answers: dict[str, str] = field(default_factory=dict)  # by each question's key
    left_out: frozenset[int] = frozenset()  # row numbers

    def with_column(self, column: int, key: str) -> "Choices":
        """A meaning that only one column can have is taken from the column that had it."""
        meaning = FIELDS[self.kind].get(key)
        single = meaning is not None and not meaning.many
        columns = [UNUSED if single and other == key else other for other in self.columns]
        columns[column] = key
        return replace(self, columns=tuple(columns))


@dataclass(frozen=True)
class Question:
    """Something that the sheet leaves open. Its key is also the flag that answers it."""

    key: str
    text: str
    options: dict[str, str]  # each answer, with its label
    answer: str | None  # None until the dispatcher has chosen, unless there is a safe default


@dataclass(frozen=True)
class Problem:
    row: int
    message: str
    column: int | None = None
    skipped: bool = True
    mendable: bool = True  # False where the row is rightly left out, like a cancelled order

    def __str__(self) -> str:
        return f"Row {self.row}{' skipped' if self.skipped else ''}: {self.message}"


class RowFault(Exception):
    """Stops the reading of one row."""

    def __init__(self, message: str, column: int | None = None, mendable: bool = True) -> None:
        super().__init__(message)
        self.column, self.mendable = column, mendable
