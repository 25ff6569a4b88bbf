import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gui import formats
from gui.dialogs import fields
from gui.dialogs.item_form import DriverForm
from gui.dialogs.order_form import OrderForm
from gui.dialogs.vehicle_form import VehicleForm
from gui.settings import Preferences
from model.day import Break, Driver, Order, Site, Traffic, Visit
from model.errors import BadInput
from model.events.desk import Put, Removed
from tests.builders import day_with, order, van
from tests.gui.driving import (
    cells,
    click,
    click_map,
    click_row,
    click_tab,
    dialog,
    fill,
    press,
    type_in,
)

POINTS = {"a": (3, 4), "b": (-6, 0)}


def opened(window, action):
    window.named_actions[action].trigger()
    return dialog(window)


def test_an_order_is_added_at_a_point_picked_on_the_map(open_window):
    window = open_window(day_with(POINTS))
    press(window, "Ctrl+Shift+O")
    form = dialog(window)
    fill(form, id="007", load="2 / 1,5")
    [visit] = form.fields["dropoff"].visits
    type_in(visit.span.opens, "9")
    type_in(visit.span.closes, "2:30 pm")
    click(form, "Pick on map")
    assert not form.isVisible()
    click_map(window, (-2, 2))
    click(form, "Add")
    added = window.desk.day.order["007"]
    place = window.desk.day.place[added.door.place]
    assert (added.load, added.door.window) == ((2, 1.5), (540, 870))
    assert (place.x, place.y) == pytest.approx((-2, 2), abs=0.05)


def test_escape_while_picking_returns_to_the_form(open_window):
    window = open_window(day_with(POINTS))
    form = opened(window, "add_depot")
    click(form, "Pick on map")
    QTest.keyClick(window.map, Qt.Key.Key_Escape)
    assert form.isVisible() and window.map.tool is None


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"capacity": "lots"}, "Capacity: 'lots' is not a number"),
        ({"fixed_cost": "-4"}, "Cost if used: give a number from 0"),
        ({"count": "1.5"}, "How many: give a whole number"),
        ({"wait_cost": "1,200"}, "Waiting cost: write '1,200' as 1200 or 1.200"),
        ({"id": "van"}, "There is already a 'van'"),
    ],
)
def test_a_bad_field_is_named_and_the_form_stays(open_window, typed, message):
    window = open_window(day_with(POINTS))
    form = opened(window, "add_van")
    fill(form, **typed)
    click(form, "Add")
    assert form.isVisible() and form.problem.text().startswith(message)
    assert len(window.desk.day.vehicles) == 1


def test_the_forms_cover_every_field_that_a_user_sets(open_window):
    depots = Site("store", "store"), Site("annex", "b")
    window = open_window(day_with(POINTS, depots=depots))
    for form, left_out in (
        (OrderForm(window, order("a")), {"id"}),
        (VehicleForm(window, van()), {"id", "kind", "underway", "aboard"}),
        (DriverForm(window, Driver("d")), {"id"}),
    ):
        assert set(form.item.__struct_fields__) - set(form.fields) == left_out


def test_saving_an_untouched_form_changes_nothing_even_in_miles(open_window):
    odd = van(distance_cost=1 / 3, max_distance=100 / 7, rest=Break((700.25, 800), 30), end=None)
    visits = Visit("a", (540.4, None), 2), Visit("b")
    roaming = Order("r", (1 / 3,), pickup=(Visit("store"),), dropoff=visits, due=1500.5)
    window = open_window(day_with(POINTS, [roaming], [odd]))
    window.use_preferences(Preferences(miles=True, twelve_hours=True))
    for form in (VehicleForm(window, odd), OrderForm(window, roaming)):
        form.show()
        click(form, "Save")
        assert not form.isVisible()
    assert window.desk.open_day.undo_label is None


def test_a_crowd_driver_is_entered_in_miles_and_kept_in_kilometres(open_window):
    window = open_window(day_with(POINTS))
    window.use_preferences(Preferences(miles=True))
    form = opened(window, "add_crowd_driver")
    fill(form, id="Evening run", max_detour="10")
    type_in(form.fields["end"].place.position, "-6, 0")
    click(form, "Add")
    driver = window.desk.day.vehicle["Evening run"]
    assert (driver.kind, driver.end, driver.max_detour) == ("crowd", "b", pytest.approx(16.09344))


def test_moving_an_order_leaves_its_neighbour_at_the_shared_door(open_window):
    window = open_window(day_with(POINTS, [order("1", place="a"), order("2", place="a")]))
    click_row(window.panel("orders").table, "1")
    press(window, "F2")
    form = dialog(window)
    type_in(form.fields["dropoff"].visits[0].place.position, "9, 9")
    click(form, "Save")
    day = window.desk.day
    assert [day.place[o.door.place].x for o in day.orders] == [9, 3]


def test_a_depot_takes_its_vans_along(open_window):
    window = open_window(day_with(POINTS))
    click_map(window, (0, 0))
    press(window, "F2")
    form = dialog(window)
    type_in(form.fields["place"].position, "1; 2,5")
    click(form, "Save")
    start = window.desk.day.place[window.desk.day.vehicle["van"].start]
    assert (start.x, start.y) == (1, 2.5)


def test_a_return_with_two_places(open_window):
    window = open_window(day_with(POINTS))
    form = opened(window, "add_order")
    QTest.keyClick(form.fields["kind"].box, Qt.Key.Key_Down)
    click(form, "Another place")
    for visit, position in zip(form.fields["pickup"].visits, ("3, 4", "-6, 0"), strict=True):
        type_in(visit.place.position, position)
    click(form, "Add")
    added = window.desk.day.orders[-1]
    assert ([visit.place for visit in added.pickup], added.dropoff) == (["a", "b"], ())


def test_a_form_keeps_what_changed_while_it_was_open(open_window):
    window = open_window(day_with(POINTS))
    for change, outcome in (
        (Put(orders=(order("a", notes="Ring"),)), ""),
        (Removed(orders=("a",)), "removed"),
    ):
        form = OrderForm(window, window.desk.day.order["a"])
        form.show()
        window.desk.record("Meanwhile", change)
        fill(form, load="5")
        click(form, "Save")
        assert outcome in form.problem.text()
    window.desk.undo()
    assert window.desk.day.order["a"] == order("a", 5, notes="Ring")


def test_costs_and_terms(open_window):
    window = open_window(day_with(POINTS))
    form = opened(window, "terms")
    fill(form, taxi_cost="12.5", speed="30", traffic="40")
    click(form, "Save")
    day = window.desk.day
    assert (day.taxi_cost, day.travel.speed, day.traffic) == (12.5, 0.5, Traffic(0.4, 0.5))


def test_removing_a_van_spares_its_orders_and_can_be_undone(open_window):
    window = open_window(day_with(POINTS))
    click_tab(window, "Fleet")
    fleet = window.panel("fleet").table
    click_row(fleet, fleet.rows[0].id)
    press(window, "Del")
    assert (cells(fleet, "Name"), len(window.desk.day.orders)) == (["store"], 2)
    press(window, "Ctrl+Z")
    assert cells(fleet, "Name") == ["van", "store"]


def test_tab_goes_through_the_fields_before_the_buttons(open_window):
    form = opened(open_window(day_with(POINTS)), "add_depot")
    place, widget, met = form.fields["place"], form.fields["id"].edit, []
    for _ in range(4):
        QTest.keyClick(widget, Qt.Key.Key_Tab)
        met.append(widget := form.focusWidget())
    assert met == [place.address.edit, place.position.edit, place.pick, form.ok]


@pytest.mark.parametrize("twelve_hours", [False, True])
def test_every_time_that_is_shown_can_be_typed(monkeypatch, twelve_hours):
    monkeypatch.setattr(formats, "preferences", Preferences(twelve_hours=twelve_hours))
    for minute in range(0, 2880, 15):
        assert fields.read_time(formats.clock(minute)) == minute
    for text in ("9:75", "13 pm", "noonish"):
        with pytest.raises(BadInput):
            fields.read_time(text)


def test_vans_that_are_alike_are_not_numbered_twice(open_window):
    window = open_window(day_with(POINTS))
    for _ in range(2):
        fill(form := opened(window, "add_van"), count="2")
        click(form, "Add")
    assert [each.label(1) for each in window.desk.day.vehicles[-2:]] == ["Van 2", "Van B 2"]
