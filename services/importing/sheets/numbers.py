"""Numbers, durations and coordinates as people write them. A fault is a ValueError in words."""

import math
import re

from model.units import LARGEST
from services.importing.sheets.sheet import Exact

_FIGURE = re.compile(
    r"(?P<before>[€$£¥]|[A-Za-z]{3} )? ?(?P<sign>[-+−]?) ?"
    r"(?P<digits>[.,]?\d(?:[.,]?\d|[ '’](?=\d{3}(?!\d)))*[.,]?)(?P<power>[eE][-+]?\d{1,3})?"
    r" ?(?P<unit>[€$£¥]|[^\W\d][\w³]{0,9})?\.?"
)
_PLAIN = re.compile(r"\d{1,9}(\.\d\d?)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_KILOGRAMS = {"kg": 1.0, "kgs": 1.0, "g": 0.001, "t": 1000.0, "lb": 0.45359237, "lbs": 0.45359237}
_MINUTES = {"": 1.0, "m": 1.0, "min": 1.0, "minute": 1.0, "s": 1 / 60, "sec": 1 / 60}
_MINUTES |= {"second": 1 / 60, "h": 60.0, "hr": 60.0, "hour": 60.0}
_WEEK_MINUTES = 7 * 1440
_DEGREES = re.compile(
    r"(?P<lead>[NSEW])? ?(?P<sign>[-+−]?)(?P<degrees>\d*[.,]?\d+(?:E-?\d\d?)?) ?[°º]? ?"
    r"(?:(?P<minutes>\d\d?(?:[.,]\d+)?) ?['′’] ?"
    r"(?:(?P<seconds>\d\d?(?:[.,]\d+)?) ?(?:[\"″”]|''))?)?"
    r" ?(?P<side>[NSEW])?"
)


def digits_of(text: str) -> str:
    found = _FIGURE.fullmatch(text) if len(text) < 50 else None
    return re.sub("[ '’]", "", found["digits"]) if found else ""


def either_way(text: str) -> str | None:
    """The mark in a number like 1,250, which may be a decimal mark or part the thousands."""
    digits = "" if isinstance(text, Exact) else digits_of(text)
    return digits[-4] if _EITHER_WAY.fullmatch(digits) else None


def decimal_mark_in(text: str) -> str | None:
    """The decimal mark that this number proves its writer to use."""
    marks = re.findall("[.,]", digits_of(text))
    if not marks or isinstance(text, Exact) or either_way(text):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return str(marks[-1])


def figure(text: str, mark: str = ".") -> tuple[float, str]:
    """A number that is not negative or absurd, and its unit. `mark` settles 1,250."""
    if _PLAIN.fullmatch(text):
        return float(text), ""
    found = _FIGURE.fullmatch(text) if len(text) < 50 else None
    if not found:
        raise ValueError("is not a number")
    mark = "." if isinstance(text, Exact) else decimal_mark_in(text) or mark
    whole, _, fraction = digits_of(text).partition(mark)
    if not re.fullmatch(r"\d*|\d{1,3}([.,]\d\d)*([.,]\d{3})+", whole) or re.search(r"\D", fraction):
        raise ValueError("is not a number")
    number = float(f"0{re.sub('[.,]', '', whole)}.{fraction}{found['power'] or ''}")
    if number and found["sign"] in ("-", "−"):
        raise ValueError("is negative")
    return _not_absurd(number), (found["unit"] or "").lower()


def _not_absurd(number: float) -> float:
    if number > LARGEST:
        raise ValueError(f"is more than the limit of {LARGEST:,.0f}")
    return number


def in_unit(number: float, unit: str, wanted: str) -> float:
    """A figure in its column's unit. Only weights can be converted."""
    if not unit or not wanted or unit.rstrip("s") == wanted.rstrip("s"):
        return number
    if unit in _KILOGRAMS and wanted in _KILOGRAMS:
        return _not_absurd(round(number * _KILOGRAMS[unit] / _KILOGRAMS[wanted], 9))
    raise ValueError(f"is not in {wanted}, as the rest of its column is")


def weight_unit(words: list[str]) -> str | None:
    return next((word for word in words if word in _KILOGRAMS), None)


def time_unit(words: tuple[str, ...]) -> str:
    return next((word for word in words if word.rstrip("s") in _MINUTES), "")


def duration(text: str, mark: str, column_unit: str) -> float:
    """Minutes, from 5, 5 min, 300 s, 0:05 or 1h30."""
    spelled = r"(\d{1,3}) ?[:h] ?([0-5]?\d)(?::([0-5]\d)| ?m(?:in)?)?"
    if found := re.fullmatch(spelled, text.lower()):
        return int(found[1]) * 60 + int(found[2]) + int(found[3] or 0) / 60
    number, unit = figure(text, mark)
    unit = unit or column_unit
    if (scale := _MINUTES.get(unit if unit == "s" else unit.removesuffix("s"))) is None:
        raise ValueError("is not a number of minutes")
    if number * scale > _WEEK_MINUTES:
        raise ValueError("is longer than a week")
    return number * scale


def coordinate(text: str) -> float:
    """From 60.17, 60,17, 3.2 W or 60°10'12"N."""
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        if len(text) > 50 or not (found := _DEGREES.fullmatch(text.upper())):
            raise ValueError("is not a coordinate") from None
        parts = (found[key] or "0" for key in ("degrees", "minutes", "seconds"))
        number = sum(float(part.replace(",", ".")) / 60**n for n, part in enumerate(parts))
        if found["sign"] in ("-", "−") or (found["side"] or found["lead"]) in ("S", "W"):
            number = -number
    if not math.isfinite(number) or abs(number) > LARGEST:
        raise ValueError("is not a coordinate")
    return number


def coordinate_pair(text: str) -> tuple[float, float]:
    """Two coordinates in one cell, latitude first unless the cell is POINT(lon lat)."""
    inner = text.upper().removeprefix("POINT").strip("()[] ")[:100]
    for gap in (r" ?[;/|] ?", r", ", r" +", r",", r"(?<=[NS]),? ?"):
        if len(halves := re.split(gap, inner)) == 2 and not inner.replace(",", "").isdigit():
            first, second = map(coordinate, halves)
            return (second, first) if text.upper().startswith("POINT") else (first, second)
    raise ValueError("is not a latitude and a longitude")
