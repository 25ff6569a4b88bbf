"""Reads and writes day files and plan files."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from model.day import Day
from model.errors import BadInput
from model.plan import Plan
from model.validation import validate
from services.importing.limits import DAY_FILE_BYTES, MEGABYTE
from services.importing.text import decode_text, read_bytes

Tell = Callable[[str], None]
Value = TypeVar("Value")


def _log(remark: str) -> None:
    import logging

    logging.getLogger(__name__).warning(remark)


def read_day(path: Path, tell: Tell = _log) -> Day:
    """A day file, or a Solomon, VRPLIB or VROOM file. `tell` hears of all that is not honoured."""
    with naming(path):
        raw = _unpacked(path)
        day = _quickly(raw, Day) or _carefully(raw, tell)
        validate(day)
        return _with_map_beside(day, path)


def read_plan(path: Path) -> Plan:
    with naming(path):
        raw = _unpacked(path)
        return _quickly(raw, Plan) or _convert(_parse(_text(raw, _log)), Plan, "plan")


def to_json(value: object) -> bytes:
    """A day, plan or plain data as its file holds it."""
    if isinstance(value, Plan) and value.lower_bound is None:
        value = {k: v for k, v in msgspec.to_builtins(value).items() if k != "lower_bound"}
    return msgspec.json.encode(value) + b"\n"


def holds_day(path: Path) -> bool:
    """Whether a file is for `read_day`, as opposed to a sheet."""
    from services.importing.foreign import vrplib

    try:
        with path.open("rb") as file:
            start = file.read(2000)
    except OSError:
        return False
    text = start.decode("ascii", "ignore").replace("\0", "").lstrip()
    by_name = path.suffix.lower() in (".json", ".gz", ".vrp")
    return by_name or bool(re.match(r'{\s*"', text)) or vrplib.recognises(text)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before any complaint about it."""
    try:
        yield
    except BadInput as error:
        raise BadInput(f"{path.name}: {error}") from error


def _unpacked(path: Path) -> bytes:
    raw = read_bytes(path, DAY_FILE_BYTES)
    if raw.startswith(b"SQLite format 3"):
        raise BadInput("it is a stored day; `wayside export` writes it as a day file")
    if not raw.startswith(b"\x1f\x8b"):
        return raw
    try:
        raw = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(DAY_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadInput("it is packed with gzip, and damaged") from error
    if len(raw) > DAY_FILE_BYTES:
        raise BadInput(f"unpacked, it is larger than the limit of {DAY_FILE_BYTES // MEGABYTE} MB")
    return raw


def _quickly(raw: bytes, kind: type[Value]) -> Value | None:
    """Sound UTF-8 files, nearly all there are, go straight from bytes to records."""
    try:
        return msgspec.json.decode(raw, type=kind)
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        return None


def _carefully(raw: bytes, tell: Tell) -> Day:
    from services.importing.foreign import vroom, vrplib

    text = _text(raw, tell)
    if vrplib.recognises(text):
        return _convert(vrplib.as_day(text, tell), Day, "day")
    if text.strip() and not text.lstrip().startswith(("{", "[", "/")):
        raise BadInput("it is not a day, Solomon, VRPLIB or VROOM file. A sheet must be imported")
    data = _parse(text)
    return _convert(vroom.as_day(data, tell) if vroom.recognises(data) else data, Day, "day")


def _text(raw: bytes, tell: Tell) -> str:
    text, remark = decode_text(raw)
    if remark:
        tell(remark)
    return text


def _parse(text: str) -> Any:
    from services.importing.json_faults import parse

    return parse(text)


def _convert(data: Any, kind: type[Value], noun: str) -> Value:
    from services.importing.json_faults import convert

    stated = data.get("format") if isinstance(data, dict) else None
    if found := re.fullmatch(r"(day|plan)/(\d{1,9})", str(stated)):
        if found[1] != noun:
            raise BadInput(f"it is a {found[1]} file, where a {noun} file is needed")
        if int(found[2]) > 1:
            raise BadInput(f"its format, {stated}, is from a newer Wayside. Update to read it")
    return convert(data, kind)


def _with_map_beside(day: Day, path: Path) -> Day:
    beside = path.absolute().parent / day.travel.map
    try:
        found = day.travel.map and beside.is_file()
    except OSError:
        found = False
    return replace(day, travel=replace(day.travel, map=str(beside))) if found else day
