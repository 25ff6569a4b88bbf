"""Reads and writes day files and plan files."""

import gzip
from pathlib import Path

import msgspec

from model.day import Day
from model.errors import BadInput
from model.plan import Plan
from model.validation import validate


def read_day(path: Path) -> Day:
    try:
        raw = path.read_bytes()
        day = msgspec.json.decode(gzip.decompress(raw) if path.suffix == ".gz" else raw, type=Day)
    except (OSError, msgspec.DecodeError) as error:
        raise BadInput(f"{path.name}: {error}") from error
    validate(day)
    return day


def read_plan(path: Path) -> Plan:
    try:
        return msgspec.json.decode(path.read_bytes(), type=Plan)
    except (OSError, msgspec.DecodeError) as error:
        raise BadInput(f"{path.name}: {error}") from error


def to_json(value: object) -> bytes:
    """A day, plan or plain data as its file holds it."""
    data = msgspec.to_builtins(value)
    if isinstance(value, Plan) and value.lower_bound is None:
        del data["lower_bound"]
    return msgspec.json.encode(data) + b"\n"
