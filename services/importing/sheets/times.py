"""Dates, times and windows as people write them. A fault is a ValueError in words."""

import datetime as dt
import re
from contextlib import suppress
from typing import NamedTuple

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_DATES = [
    re.compile(
        rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?(?P<date>{form})(?:$|,? (?:at )?|t)"
    )
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>20\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)",
        r"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)",
        r"(?P<first>\d\d?)(?:/|-(?=\d\d? \d)|\.(?=\d\d?\.))(?P<second>\d\d?)\.?",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- ]{_MONTH}(?:,?[- ](?P<year>\d{{4}}|\d\d(?![:.h])))?",
        rf"{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?(?:,? (?P<year>\d{{4}}))?",
    )
]
_CLOCK = re.compile(
    r"(?:klo |kl\.? )?(?P<hour>\d\d?)(?: ?[:.h] ?(?P<minute>[0-5]\d)"
    r"(?:[:.](?P<second>[0-5]\d)(?:[.,]\d+)?)?)? ?(?:(?P<half>[ap])\.? ?m?\.?|h|hrs|uhr)?"
    r"(?: ?\+(?P<days>[1-6]))?"
)
_ZONE = re.compile(r"(?<=\d) ?(?:z|(?:utc|gmt)?[+-]\d\d:?\d\d|utc|gmt|[cemp]{1,2}[sd]?t)$")
_BARE = re.compile(r"\d+(?:[.,]\d+)?")
_WORDS = {"noon": 720.0, "midday": 720.0, "midnight": 0.0}
_OPEN = {"any", "anytime", "any time", "all day", "asap", "open"}
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)


class Date(NamedTuple):
    """As written: `first` is the day of the month, unless the order is not `settled`."""

    first: int
    second: int
    year: int | None
    settled: bool
    written: str

    def read(self, order: str, usual_year: int) -> dt.date | None:
        keep = self.settled or order == "dmy"
        day, month = (self.first, self.second) if keep else (self.second, self.first)
        try:
            return dt.date(self.year or usual_year, month, day)
        except ValueError:
            return None


class Moment(NamedTuple):
    date: Date | None = None
    minute: float | None = None
    zoned: bool = False


Span = tuple[Moment, Moment]


def is_bare(text: str) -> bool:
    """A plain number, which may count hours, minutes or parts of a day."""
    return bool(_BARE.fullmatch(text)) and not re.fullmatch(r"\d\d?\.[0-5]\d", text)


def moment(text: str, bare: str = "hours") -> Moment:
    """A time, a date or both. `bare` is hours, minutes, hhmm or days: what plain numbers count."""
    text = " ".join(text.lower().split())
    if not text or text in _OPEN:
        return Moment()
    if len(text) > 60:
        raise ValueError("is not a time")
    date, rest = _date(text)
    if not rest:
        return Moment(date)
    if not date and _BARE.fullmatch(rest) and (bare in ("days", "minutes") or is_bare(rest)):
        return _from_number(float(rest.replace(",", ".")), bare)
    local = _ZONE.sub("", rest) if date or "-" not in rest else rest
    return Moment(date, _minute(local), local != rest)


def _date(text: str) -> tuple[Date | None, str]:
    found = next(filter(None, (form.match(text) for form in _DATES)), None)
    if not found:
        return None, text
    parts = found.groupdict()
    year = int(parts["year"]) if parts.get("year") else None
    year = year + 2000 if year is not None and year < 100 else year
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
    else:
        first = int(parts["day"])
        second = _MONTHS.index(parts["name"]) + 1 if "name" in parts else int(parts["month"])
    date = Date(first, second, year, "first" not in parts, found["date"])
    if not (date.read("dmy", 2000) or date.read("mdy", 2000)):
        raise ValueError("is not a date")
    return date, text[found.end() :]


def _minute(text: str) -> float:
    if text in _WORDS:
        return _WORDS[text]
    found = _CLOCK.fullmatch(text)
    if not found or int(found["hour"]) > (12 if found["half"] else 47):
        raise ValueError("is not a time")
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    minutes = int(found["minute"] or 0) + int(found["second"] or 0) / 60
    return int(found["days"] or 0) * 1440 + hour * 60 + minutes


def _from_number(number: float, bare: str) -> Moment:
    if 1e9 <= number < 4e9 or 1e12 <= number < 4e12:  # Unix time, in seconds or milliseconds
        return _from_datetime(dt.datetime.fromtimestamp(number / 1000 if number > 4e9 else number))
    if 30_000 < number < 80_000:
        when = _from_datetime(_EXCEL_EPOCH + dt.timedelta(seconds=round(number * 86_400)))
        return when if number % 1 else Moment(when.date)
    if bare == "minutes" and number <= 30_000:
        return Moment(None, number)
    if number < (2 if bare == "days" else 1):
        return Moment(None, float(round(number * 1440)))
    if number % 1 == 0 and bare == "hhmm" and number % 100 < 60 and 24 < number < 4800:
        return Moment(None, number // 100 * 60 + number % 100)
    if number % 1 == 0 and number <= 24:
        return Moment(None, number * 60)
    raise ValueError("is not a clear time. Write it like 9:30")


def _from_datetime(when: dt.datetime) -> Moment:
    date = Date(when.day, when.month, when.year, True, when.date().isoformat())
    return Moment(date, when.hour * 60 + when.minute + when.second / 60)


def spans(text: str) -> list[Span]:
    """One or more windows in a cell: '1pm-3pm', 'before 12:00', '9-11, 14-16'."""
    text = " ".join(text.lower().split())[:200]
    if not text or text in _OPEN:
        return []
    with suppress(ValueError):
        return [_span(text)]
    return [_span(part) for part in re.split(r" ?[,;&|] ?| and | or ", text)]


def _span(text: str) -> Span:
    if found := re.fullmatch(r"(?:before|by|until|till|to|<=?) ?(.+)", text):
        return Moment(), moment(found[1], "hhmm")
    text, one_ended = re.subn(r"^(?:after|from|>=?) ?", "", text)
    for gap in re.finditer(r"[-–—~]|\.\.+| to | until | bis | à |(?<=:\d\d)/", text):
        with suppress(ValueError):
            return _both_ends(text[: gap.start()].strip(), text[gap.end() :].strip())
    if one_ended:
        return moment(text, "hhmm"), Moment()
    raise ValueError("is not a time window. Write it like 9:00-11:00")


def _both_ends(first: str, last: str) -> Span:
    opens, closes = moment(first, "hhmm"), moment(last, "hhmm")
    if (opens.minute is None) != (closes.minute is None) and first and last:
        raise ValueError("is not a time window")
    if opens.minute is None or closes.minute is None:
        return opens, closes
    shares_pm = re.search(r"p\.?m?\.?$", last) and not re.search("[apn]", first)
    if shares_pm and opens.minute + 720 < closes.minute:  # 1-3pm
        return opens._replace(minute=opens.minute + 720), closes
    return opens, closes
