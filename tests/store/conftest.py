import pytest

from services.store.open_day import OpenDay
from tests.builders import day_with


@pytest.fixture
def path(tmp_path):
    return tmp_path / "monday.wayside"


@pytest.fixture
def day(path):
    with OpenDay.create(path, day_with({"a": (3, 4), "b": (-6, 0)})) as opened:
        yield opened
