"""What rows become, and what is said about those that are doubtful."""

import pytest
from msgspec.structs import replace

from model.day import Bundle
from model.errors import BadInput
from model.plan import TAXI
from tests.builders import day_with

TOWN = "Id,Lat,Lon,Weight\na,60.17,24.94,1\nb,60.18,24.95,1\nc,60.16,24.93,1\n"


def messages(reading):
    return [str(problem) for problem in reading.problems]


@pytest.mark.parametrize("sheet", [TOWN, "Name,Address\nAce,High St 1\nAce,High St 1\n"])
def test_the_same_sheet_again_changes_nothing(read, sheet):
    day = read(sheet)[1]
    again, after = read(sheet, day)
    assert (again.events, again.unchanged, after) == ([], len(day.orders), day)


def test_another_sheet_without_ids_overwrites_nothing(read):
    day = read("Address\nLow St 2\n", read("Address\nHigh St 1\n")[1])[1]
    assert [order.door.place for order in day.orders] == ["High St 1", "Low St 2"]


def test_a_corrected_sheet_updates_an_order_and_keeps_its_pin(read):
    day = read(TOWN)[1]
    day = replace(day, orders=(replace(day.orders[0], pin=TAXI), *day.orders[1:]))
    reading, day = read(TOWN.replace("24.94,1", "24.94,5"), day)
    assert (reading.new, reading.changed) == (0, 1)
    assert (day.order["a"].load, day.order["a"].pin) == ((5,), TAXI)


def test_orders_at_one_door_share_a_place(read):
    day = read("Address,Lat,Lon\nHigh St 1,,\nHIGH ST. 1,60.17,24.94\nFlat 2,60.17,24.94\n")[1]
    assert [(place.address.title(), place.lat) for place in day.places] == [("High St. 1", 60.17)]
    assert day.orders[2].notes == "Flat 2"


def test_line_items_add_up_and_cancelled_orders_are_reported(read):
    reading, day = read(
        "Name,Lineitem quantity,Lineitem name,Shipping Name,Shipping Street,Cancelled at\n"
        "#1,2,Mug,Ace,High St 1,\n#1,1,Plate,,,\n#2,1,Lamp,Bee,Low St 2,2026-03-02\n#2,1,Bulb,,,\n"
    )
    assert [(o.id, o.name, o.load) for o in day.orders] == [("#1", "Ace", (3,))]
    assert messages(reading) == [f"Row {n} skipped: Order #2 is cancelled." for n in (4, 5)]


def test_a_pickup_alone_is_a_return_and_with_a_dropoff_of_its_id_one_journey(read):
    day = read("Id,Type,Address\n1,pickup,A St 1\n2,pickup,B St 2\n2,dropoff,C St 3\n")[1]
    assert [(len(o.pickup), len(o.dropoff)) for o in day.orders] == [(1, 0), (1, 1)]


def test_unused_columns_are_listed_and_kept_as_notes(read):
    reading, day = read("Address,Door code,Notes\nHigh St 1,0042,=1+1\n")
    assert day.orders[0].notes == "=1+1\nDoor code: 0042"
    assert reading.remarks == ["Unused columns, kept as notes: Door code."]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("d,60.17,24.94,-2", "Weight '-2' is negative"),
        ("d,60.17,24.94,inf", "Weight 'inf' is not a number"),
        ("d,60.17,24.94,1e99", "Weight '1e99' is more than the limit"),
        ("d,0,0,1", "The position is 0, 0"),
        ("d,48.85,2.35,1", "km from the others"),
        ("d,160,240,1", "is no latitude and longitude"),
        ("d,60.17,,1", "The longitude is missing"),
        ("d,,,1", "no address and no position"),
        ("a,60.19,24.94,1", "'a' is already in row 2"),
        ("a,60.17,24.94,1", "It repeats row 2"),
        ("d,60.17,24.94,1,5", "more cells than the header"),
    ],
)
def test_a_bad_row_is_skipped_with_its_cause_and_the_rest_is_read(read, row, said):
    reading, day = read(TOWN + row)
    (message,) = messages(reading)
    assert message.startswith("Row 5 skipped") and said in message
    assert [*day.order] == ["a", "b", "c"] and len(day.places) == 3


@pytest.mark.parametrize(
    ("headers", "cells", "said"),
    [
        ("Service", "999999999 h\nLow St 2,5", "longer than a week"),
        ("From,To", "2026-03-02 9:00,9999-03-02 9:00", "days apart"),
    ],
)
def test_absurd_times_are_refused(read, headers, cells, said):
    assert said in messages(read(f"Address,{headers}\nHigh St 1,{cells}\n")[0])[0]


def test_a_far_row_is_taken_when_the_dispatcher_says_so(read):
    assert "d" in read(TOWN + "d,48.85,2.35,1", far="keep")[1].order


def test_several_doors_in_a_second_town_are_not_doubted(read):
    near = "".join(f"n{n},60.1{n},24.9,1\n" for n in range(4))
    assert not read(TOWN + near + "x,65.01,25.4,1\ny,65.02,25.4,1\nz,65.03,25.4,1")[0].problems


def test_one_swapped_position_is_put_right_and_told(read):
    reading, day = read(TOWN + "d,24.96,60.19,1")
    assert day.place[day.order["d"].door.place].lat == 60.19
    assert "swapped" in messages(reading)[0]


def test_a_sheet_that_fits_the_day_only_when_swapped_is_asked_about(read):
    day, swapped = read(TOWN)[1], "Id,Lat,Lon\nd,24.96,60.19\n"
    assert [q.key for q in read(swapped, day)[0].open_questions] == ["coordinates"]
    assert read(swapped, day, coordinates="lon-lat")[1].places[-1].lat == 60.19


def test_an_unclear_number_is_asked_about_unless_its_column_settles_it(read):
    sheet = "Address;Weight\nHigh St 1;1,250\n"
    assert [q.key for q in read(sheet)[0].open_questions] == ["decimal"]
    assert read(sheet, decimal="point")[1].orders[0].load == (1250,)
    reading, day = read(sheet + "Low St 2;0,5\n")
    assert not reading.open_questions and day.orders[0].load == (1.25,)


def test_an_unclear_time_is_asked_about(read):
    sheet = "Address,From,To\nHigh St 1,900,1200\n"
    assert [q.key for q in read(sheet)[0].open_questions] == ["times"]
    assert read(sheet, times="hhmm")[1].orders[0].door.window == (540, 720)
    assert read(sheet, times="minutes")[1].orders[0].door.window == (900, 1200)


def test_two_dates_are_asked_about(read):
    sheet = "Id,Address,Date\na,High St 1,02/03/2026\nb,Low St 2,03/03/2026\n"
    assert [q.key for q in read(sheet)[0].open_questions] == ["date"]
    reading, day = read(sheet, date="2026-03-03")
    assert [*day.order] == ["b"]
    assert messages(reading) == ["Row 2 skipped: Order a is for 02/03/2026."]


def test_a_stray_date_among_many_is_taken_and_told(read):
    rows = [f"High St {n},2026-03-0{2 if n else 3}\n" for n in range(30)]
    reading, day = read("Address,Date\n" + "".join(rows))
    assert len(day.orders) == 30 and not reading.open_questions
    assert messages(reading)[0].startswith("Row 2: It is for 2026-03-03")


def test_x_and_y_make_a_plane_day_which_refuses_latitudes(read):
    day = read("Id,X,Y\na,3,4\n")[1]
    assert (day.travel.kind, day.places[0].y) == ("plane", 4)
    with pytest.raises(BadInput, match="not on a real map"):
        read(TOWN, day)


def test_vans_found_a_depot_in_a_day_without_one(read):
    day = read(
        "Van,Count,Capacity,Shift,Address,Cost per km,Break,Break window,Skills\n"
        "Red,2,800,8:00-17:00,Mill Rd 1,0.45,30,11:30-13:00,fridge\n"
    )[1]
    (van,) = day.vehicles
    assert (van.count, van.capacity, van.shift, van.distance_cost) == (2, (800,), (480, 1020), 0.45)
    assert (van.rest.window, van.skills, day.depots[0].place) == (
        (690, 780),
        ("fridge",),
        van.start,
    )


def test_drivers_need_no_home(read):
    day = read("Driver,Phone,Available from,Available to\nDriver 1,0401,16:00,19:00\n")[1]
    assert [(d.phone, d.available, d.home) for d in day.drivers] == [("0401", (960, 1140), None)]


def test_bids_name_a_bundle_or_its_orders_and_double_nothing(read):
    day = day_with({"a": (1, 0), "b": (2, 0)}, bundles=(Bundle("B1", ("a", "b")),))
    sheet = "Driver;Bundle;Orders;Price\nDriver 1;b1;;4,50 €\nDriver 2;;a;3\nDriver 2;;a z;3\n"
    reading, day = read(sheet, day)
    assert [(bid.orders, bid.price) for bid in day.bids] == [(("a", "b"), 4.5), (("a",), 3)]
    assert messages(reading) == ["Row 4 skipped: The day has no order 'z'."]
    assert read(sheet, day)[1] == day


def test_an_accepted_bid_keeps_its_price(read):
    day = read("Driver,Orders,Price\nDriver 1,a,3\n", day_with({"a": (1, 0)}))[1]
    day = replace(day, bids=(replace(day.bids[0], status="accepted"),))
    reading, after = read("Driver,Orders,Price\nDriver 1,a,9\n", day)
    assert after == day and "already accepted" in messages(reading)[0]
