"""The date and the time windows of each row, in minutes from the midnight that begins its day."""

import datetime as dt
from collections import Counter
from contextlib import suppress
from functools import partial

from model.errors import BadInput
from model.units import ALWAYS, Window, clock, counted
from services.importing.sheets import times
from services.importing.sheets.choices import RowFault
from services.importing.sheets.fields import words_of
from services.importing.sheets.sheet import Exact
from services.importing.sheets.table import Row, Table
from services.importing.sheets.times import Date, Moment, Span

_ORDERS = {"dmy": "Day first", "mdy": "Month first"}
_NONE = Moment()
_MOST_DAYS = 62
_NEARLY_ALL = 0.95  # a sheet with this share on one date is that day's list, strays and all


class Hours:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._moment = partial(times.moment, bare=self._bare_numbers())
        self._windows = table.holding("window")
        self._moments = table.holding("time", "date")
        dates = self._written_dates()
        years = Counter(date.year for date in dates if date.year)
        self._year = years.most_common(1)[0][0] if years else 2000
        self._dated = bool(dates)
        self._usual_date: dt.date | None = None
        self._order = self._date_order(dates)
        self._dates = {date: self._real(date) for date in dates}
        self._written = {self._dates[date]: date.written for date in reversed(dates)}

    def date_of(self, row: Row) -> dt.date | None:
        """The first date that the row names."""
        if not self._dated:
            return None
        dates = []
        for column in self._moments + self._windows:
            for date in self._dates_in(row, column):
                if not (real := self._dates[date]):
                    raise self.table.fault(row, column, "is not a date")
                dates.append(real)
        return min(dates, default=None)

    def written(self, date: dt.date) -> str:
        return self._written[date]

    def chosen_date(self, rows: list[Row]) -> dt.date | None:
        """The one date to import, or None for all. The dispatcher is asked if there are several."""
        dates: Counter[dt.date] = Counter()
        for row in rows if self._dated else ():
            with suppress(RowFault):
                dates.update(filter(None, [self.date_of(row)]))
        given = self.table.choices.answers.get("date")
        if len(dates) < 2 and not (given and dates):
            return None
        options = {
            self._key(date): f"{self.written(date)} ({counted(count, 'row')})"
            for date, count in sorted(dates.items())
        }
        options["all"] = "All of them, as one day"
        text = "The rows are for several dates. Which one do you want?"
        usual, rows_on_it = dates.most_common(1)[0]
        default = "all" if rows_on_it >= _NEARLY_ALL * dates.total() else None
        answer = self.table.ask(
            "date", text, options, self._matching(given, [*dates]) if given else default
        )
        self._usual_date = usual if default and not given else None
        return next((date for date in dates if self._key(date) == answer), None)

    def warn_of_stray_date(self, row: Row) -> None:
        if (usual := self._usual_date) and (date := self.date_of(row)) and date != usual:
            dates = (
                f"It is for {self.written(date)}, and nearly all others for {self.written(usual)}"
            )
            self.table.warn(row, f"{dates}. It is taken with them.")

    def windows(self, row: Row, side: str = "") -> list[Window]:
        """At least one. `side` is the prefix of the fields, like 'pickup_'."""
        table, column = self.table, self.table.column.get(side + "window")
        spans = table.parse(row, column, times.spans)
        if not spans:
            column = table.column.get(side + "to")
            spans = [(self._at(row, side + "from", "date"), self._at(row, side + "to", "to_date"))]
        return [self._window(row, span, column) for span in spans]

    def minute(self, row: Row, key: str) -> float | None:
        return self._minute(row, self._at(row, key, ""))

    def _at(self, row: Row, key: str, date_key: str) -> Moment:
        moment = self.table.parse(row, self.table.column.get(key), self._moment) or _NONE
        if moment.date or date_key not in self.table.column:
            return moment
        day = self.table.parse(row, self.table.column[date_key], self._moment) or _NONE
        return moment._replace(date=day.date)

    def _minute(self, row: Row, moment: Moment) -> float | None:
        if moment.zoned:
            self.table.remark("Times are taken as written; their time zones are not converted.")
        if moment.minute is None or not moment.date:
            return moment.minute
        first, date = self.date_of(row), self._dates[moment.date]
        days = (date - first).days if first and date else 0
        if days > _MOST_DAYS:
            raise RowFault(f"Its dates lie {days:,} days apart.")
        return moment.minute + 1440 * days

    def _window(self, row: Row, span: Span, column: int | None) -> Window:
        opens, closes = self._minute(row, span[0]), self._minute(row, span[1])
        if opens is None and closes == 0:
            return None, 1440.0
        if opens is None or closes is None or opens <= closes:
            return (opens, closes) if (opens, closes) != ALWAYS else ALWAYS
        said = f"The window closes at {clock(closes)}, before it opens at {clock(opens)}"
        overnight = closes + 1440 * (1 + (opens - closes) // 1440)
        if span[1].date and overnight - opens > 720:
            raise RowFault(f"{said}.", column)
        if overnight - opens > 720 and closes:
            self.table.warn(row, f"{said}. It is read as closing the next day.", column)
        return opens, overnight

    def _dates_in(self, row: Row, column: int) -> list[Date]:
        if column in self._windows:
            moments = [end for s in self.table.parse(row, column, times.spans) or () for end in s]
        else:
            moments = [self.table.parse(row, column, self._moment) or _NONE]
        return [moment.date for moment in moments if moment.date]

    def _written_dates(self) -> list[Date]:
        dates: dict[Date, None] = {}
        for column in self._moments + self._windows:
            for row in {row.cells[column]: row for row in self.table.rows}.values():
                with suppress(RowFault):
                    dates.update(dict.fromkeys(self._dates_in(row, column)))
        return [*dates]

    def _date_order(self, dates: list[Date]) -> str:
        """The order that makes real dates of them all, and else keeps them closest together."""

        def misfit(order: str) -> tuple[int, int]:
            real = [real for date in dates if (real := date.read(order, self._year))]
            return len(dates) - len(real), (max(real) - min(real)).days if real else 0

        likely = min(_ORDERS, key=misfit)
        unclear = next((date for date in dates if not date.settled), None)
        if unclear and misfit("dmy")[0] == misfit("mdy")[0] and misfit("dmy") != misfit("mdy"):
            text = f"How is the date {unclear.written} written?"
            return self.table.ask("date-order", text, _ORDERS, likely)
        given = self.table.choices.answers.get("date-order", "")
        return given if given in _ORDERS else likely

    def _real(self, date: Date) -> dt.date | None:
        """2/15 can only be one date, whatever the order of the others."""
        readings = (date.read(order, self._year) for order in (self._order, *_ORDERS))
        return next(filter(None, readings), None)

    def _key(self, date: dt.date) -> str:
        return self.written(date).replace(" ", "-").replace(",", "")

    def _matching(self, given: str, dates: list[dt.date]) -> str:
        """The option that a date typed in any spelling stands for."""
        keys = {self._key(date): date for date in dates}
        if given in keys or given == "all":
            return given
        with suppress(ValueError):
            if typed := times.moment(given).date:
                wanted = self._real(typed)
                if wanted and not any(date.year for date in self._dates):
                    wanted = wanted.replace(year=self._year)
                if wanted in dates:
                    return self._key(wanted)
        raise BadInput(
            f"No row is for the date '{given}'. The sheet has {', '.join([*keys][:20])}."
        )

    def _bare_numbers(self) -> str:
        """What plain numbers in the time columns count."""
        table, columns = self.table, self.table.holding("time")
        cells = [cell for column in columns for cell in table.distinct(column)]
        bare = {
            c: float(c.replace(",", "."))
            for c in cells
            if times.is_bare(c) or (type(c) is Exact and c[0] != "-")
        }
        bare = {cell: number for cell, number in bare.items() if number < 30_000}
        given = table.choices.answers.get("times")
        in_minutes = any({"min", "minutes"} & {*words_of(table.titles[n])} for n in columns)
        if not bare or (not given and (in_minutes or "x" in table.column)):
            return "minutes" if bare else "hours"
        largest = max(bare, key=bare.__getitem__)
        if bare[largest] < 2 and any(number % 1 for number in bare.values()):
            return "days"
        if bare[largest] <= 24:
            return given or "hours"
        likely = None
        if sum(number % 100 >= 60 for number in bare.values()) > len(bare) / 5:
            likely = "minutes"
        elif any(cell.startswith("0") and len(cell) == 4 for cell in bare):
            likely = "hhmm"
        elif len(bare) < len(cells) / 2:
            likely = "hhmm"  # strays among proper times
        options = {"hhmm": "Hours and minutes (930 is 9:30)", "minutes": "Minutes from midnight"}
        return table.ask("times", f"What does a time like {largest} mean?", options, likely)
