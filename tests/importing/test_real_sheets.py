"""Sheets from other products, which are kept outside the project."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"
pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="the sample sheets are not here")


@pytest.mark.parametrize(
    ("name", "orders", "pickups", "located"),
    [
        ("inputs/orders.csv", 5, 0, True),
        ("inputs/shop-export.csv", 2, 0, False),
        ("data/sheets/United Kingdom.csv", 661, 0, True),
        ("data/sheets/tasks.ods", 5, 2, False),
        ("data/sheets/tasks.xlsx", 5, 2, False),
        ("data/sheets/tasks.semicolon.csv", 5, 2, False),
        ("data/sheets/deliveries_empty_lines.csv", 3, 3, False),
        ("data/sheets/jilin_customer_information.xlsx", 767, 0, True),
    ],
)
def test_it_is_read_without_a_question(read, name, orders, pickups, located):
    reading, day = read(SHARED / name)
    assert not reading.open_questions
    assert (len(day.orders), sum(bool(order.pickup) for order in day.orders)) == (orders, pickups)
    assert {day.located(place.id) for place in day.places} == {located}


def test_an_export_of_two_dates_gives_the_open_tasks_of_one(read):
    day = read(SHARED / "data/sheets/tasks_export.csv", date="02/03/2018")[1]
    assert [(o.id, o.door.window) for o in day.orders] == [("1", (630, 660)), ("2", (690, 720))]
