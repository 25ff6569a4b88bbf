from dataclasses import replace

import pytest

from model.day import empty_day
from model.validation import validate
from services.importing.sheets.columns import guess
from services.importing.sheets.files import read_sheets
from services.importing.sheets.reading import read_rows


@pytest.fixture
def read(tmp_path):
    """`read(text or bytes or path, day, **answers)` gives the reading and the day after it."""

    def run(content, day=None, **answers):
        path, day = tmp_path / "sheet", day or empty_day()
        if isinstance(content, str | bytes):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            path = content
        sheet = read_sheets(path)[0]
        reading = read_rows(sheet, replace(guess(sheet), answers=answers), day)
        after = reading.applied_to(day)
        validate(after)
        return reading, after

    return run
