"""Whatever a file holds, the readers give a sound day or a BadInput. FUZZ_ROUNDS digs deeper."""

import json
import os
import random
import re
from contextlib import suppress
from dataclasses import replace

import msgspec
import pytest

from model.day import Day, empty_day
from model.errors import BadInput
from model.validation import validate
from services.importing.dayfile import read_day, to_json
from services.importing.sheets.columns import guess
from services.importing.sheets.fields import FIELDS
from services.importing.sheets.reading import read_rows
from services.importing.sheets.sheet import Exact, Sheet
from tests.builders import day_with
from tests.importing.test_dayfile import SOLOMON, TEXT, VROOM, VRPLIB
from tests.importing.test_saved_forms import CLEAN, workbook

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 100))
WORDS = [
    *("0", "-1", "1", "7", "1,250", "-1.250", "1.5", "60.17", "24.94", "1e9", "1e400", "nan"),
    *("9:00", "23:59", "24:00", "9-11", "-", '"', "²", "٣", "a", "store", "null", "true", "[]"),
    *("{}", ",", ";", "31/02/2026", "29/02", "2/3/2026", "0001-01-01", "9999-12-31 9:00", "1e-9"),
    *("930", "999999999 h", "0001-01-01 9:00", "depot"),
    *("", "pickup", "High St 1", "60.17, 24.94", "2026-03-02 09:00", "9" * 400, "\n", "\\ud800"),
    *("9,999,999,999", "999999999", "1700000000", Exact("0.375"), Exact("1e+20"), "5 kg", "3 h"),
]


def mutated(raw, dice):
    for _ in range(dice.randint(1, 3)):
        tokens = [*re.finditer(rb'"[^"]*"|[\w.]+|.', raw, re.DOTALL)]
        start, end = dice.choice(tokens).span()
        new = dice.choice([dice.choice(WORDS).encode(), dice.choice(tokens)[0], dice.randbytes(1)])
        raw = raw[:start] + new + raw[end:]
    return raw


def assert_storable(day):
    validate(day)
    assert msgspec.json.decode(to_json(day), type=Day) == day


@pytest.mark.parametrize("sample", [TEXT, SOLOMON, VRPLIB, json.dumps(VROOM)], ids=range(4))
def test_damaged_day_files(sample, tmp_path):
    dice, path = random.Random(1), tmp_path / "day"
    for _ in range(ROUNDS):
        path.write_bytes(mutated(sample.encode(), dice))
        try:
            day = read_day(path, lambda remark: None)
        except BadInput:
            continue
        assert_storable(day)


@pytest.mark.parametrize("kind", ["text", "workbook"])
def test_damaged_sheet_files(read, kind):
    dice = random.Random(2)
    rows = [line.split(",") for line in CLEAN.splitlines()]
    sample = CLEAN.encode() if kind == "text" else workbook(rows)
    for _ in range(ROUNDS if kind == "text" else ROUNDS // 10):
        with suppress(BadInput):
            msgspec.json.decode(to_json(read(mutated(sample, dice))[1]), type=Day)


@pytest.mark.parametrize("kind", FIELDS)
def test_any_cells_under_any_columns(kind):
    dice = random.Random(3)
    needed = ["driver", "orders", "price"] if kind == "bids" else ["id", "address"]
    for _ in range(ROUNDS):
        keys = [*dict.fromkeys(needed + dice.sample([*FIELDS[kind]], dice.randint(1, 4)))]
        sheet = Sheet("", [keys, *(dice.choices(WORDS, k=len(keys)) for _ in range(6))])
        day = dice.choice([empty_day(), day_with({"a": (1, 1)})])
        try:
            reading = read_rows(sheet, replace(guess(sheet, kind, 1), columns=tuple(keys)), day)
        except BadInput:
            continue
        assert_storable(reading.applied_to(day))
