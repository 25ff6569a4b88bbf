"""Reads a whole sheet against a day: what would be added, and what is wrong."""

from collections.abc import Callable
from dataclasses import dataclass

from model.day import Day, Place, Travel
from model.errors import BadInput
from model.events.base import Event, fold
from model.events.desk import Put, TermsChanged
from model.state import State
from model.units import Record, counted
from services.importing.sheets.bids import Bids
from services.importing.sheets.builder import Builder
from services.importing.sheets.choices import Choices, Problem, Question, RowFault
from services.importing.sheets.crew import Drivers, Vans
from services.importing.sheets.fields import UNUSED
from services.importing.sheets.orders import Orders
from services.importing.sheets.sheet import Sheet
from services.importing.sheets.table import Row, Table

# For each kind of sheet: its builder, and the day's list that it fills.
_KINDS: dict[str, tuple[type[Builder], str]] = {
    "orders": (Orders, "orders"),
    "vans": (Vans, "vehicles"),
    "drivers": (Drivers, "drivers"),
    "bids": (Bids, "bids"),
}
_TOTALS = {"total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "yhteensä"}
_ROWS_PER_REPORT = 500


@dataclass(frozen=True)
class Reading:
    kind: str
    put: Put  # only what is new or changed
    travel: Travel | None  # set where an empty day must change to suit the sheet
    new: int
    changed: int
    unchanged: int
    items: dict[int, Record]  # of each row that was taken, by its number
    places: dict[int, list[Place]]  # likewise
    problems: list[Problem]
    questions: list[Question]
    remarks: list[str]

    @property
    def events(self) -> list[Event]:
        """To be recorded as one step. None if the day already has it all."""
        terms: list[Event] = [TermsChanged(travel=self.travel)] if self.travel else []
        return [] if self.put == Put() else [*terms, self.put]

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.answer is None]

    @property
    def without_position(self) -> int:
        return sum(place.lat is None and place.x is None for place in self.put.places)

    @property
    def summary(self) -> str:
        skipped = sum(problem.skipped for problem in self.problems)
        parts = [
            counted(self.new, f"new {self.kind[:-1]}"),
            self.changed and f"{self.changed:,} updated",
            self.unchanged and f"{self.unchanged:,} already in the day",
            skipped and f"{counted(skipped, 'row')} skipped",
            self.without_position and f"{counted(self.without_position, 'place')} to be found",
        ]
        return ", ".join(part for part in parts if part) + "."

    def applied_to(self, day: Day) -> Day:
        return fold(self.events, State(day)).day


def missing_columns(choices: Choices) -> str | None:
    """Why these columns are not enough, if they are not."""
    needs = _KINDS[choices.kind][0].needs
    lacking = [words for words, keys in needs if keys.isdisjoint(choices.columns)]
    return f"No column holds {', or '.join(lacking)}." if lacking else None


def read_rows(
    sheet: Sheet, choices: Choices, day: Day, progress: Callable[[float], None] | None = None
) -> Reading:
    """`progress` hears the share done, and may raise to stop the reading."""
    if lacking := missing_columns(choices):
        raise BadInput(lacking)
    table = Table(sheet, choices)
    builder = _KINDS[choices.kind][0](table, day)
    headers = sheet.rows[choices.header_row - 1] if choices.header_row else None
    for done, row in enumerate(table.rows):
        if progress and done % _ROWS_PER_REPORT == 0:
            progress(done / len(table.rows))
        warnings_before = len(table.problems)
        try:
            _require_data(row, headers, table)
            builder.add(row)
        except RowFault as fault:
            problem = Problem(row.number, str(fault), fault.column, mendable=fault.mendable)
            table.problems[warnings_before:] = [problem]
    _remark_on_columns(table)
    return _reading(builder)


def _require_data(row: Row, headers: list[str] | None, table: Table) -> None:
    if row.number in table.choices.left_out:
        raise RowFault("You left it out.", mendable=False)
    if row.cells == headers:
        raise RowFault("It repeats the header.", mendable=False)
    first = next(filter(None, row.cells))
    is_total = first.lower().rstrip(":") in _TOTALS and not table.text(row, "address")
    if is_total or not any(map(str.isalnum, "".join(row.cells))):
        raise RowFault("It is a total or a ruled line.", mendable=False)
    lengths, choices = table.sheet.lengths, table.choices
    for column in (
        range(lengths[choices.header_row - 1], len(row.cells)) if headers and lengths else ()
    ):
        if row.cells[column] and choices.columns[column] == UNUSED:
            cause = f"A '{table.sheet.separator}' inside a cell needs quotation marks"
            raise RowFault(f"It has more cells than the header. {cause}.", column)


def _remark_on_columns(table: Table) -> None:
    if len(table.load_columns) > 1:
        names = ", ".join(table.titles[column] for column in table.load_columns)
        table.remark(f"Loads and capacities are counted in this order: {names}.")
    unused = [table.titles[n] for n in table.columns.get(UNUSED, ()) if any(table.distinct(n))]
    if unused:
        fate = "kept as notes" if table.choices.kind == "orders" else "left out"
        table.remark(f"Unused columns, {fate}: {', '.join(unused)}.")


def _reading(builder: Builder) -> Reading:
    table, day, known = builder.table, builder.day, builder.places.by_id
    places = {row: [known[name] for name in names] for row, (_, names) in builder.taken.items()}
    lists = {**builder.lists, "places": {p.id: p for row in places.values() for p in row}}
    before = {key: {item.id: item for item in getattr(day, key)} for key in lists}
    fresh = {
        key: tuple(item for name, item in items.items() if before[key].get(name) != item)
        for key, items in lists.items()
    }
    main = _KINDS[table.choices.kind][1]
    changed = sum(item.id in before[main] for item in fresh[main])
    travel = None
    if builder.places.positions.on_earth != day.travel.on_earth:
        travel = Travel("plane" if day.travel.on_earth else "earth")
    if day.travel.kind == "matrix" and fresh["places"] and not travel:
        table.remark("The day's table of distances has no way to the new places.")
    return Reading(
        kind=table.choices.kind,
        put=Put(**fresh),
        travel=travel,
        new=len(fresh[main]) - changed,
        changed=changed,
        unchanged=len(lists[main]) - len(fresh[main]),
        items={row: item for row, (item, _) in builder.taken.items()},
        places=places,
        problems=table.problems,
        questions=[*table.questions.values()],
        remarks=[*table.remarks],
    )
