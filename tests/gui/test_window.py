import sys
from collections import Counter

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabBar

from gui import compiler, theme
from gui.features.days import open_at_start
from gui.map.legend import Legend
from gui.map.pointer import Pointer
from gui.panels.guide import EmptyCard
from model.day import Driver
from model.events.desk import PlanAdopted, Put
from model.plan import Carrier, Plan, Route, Stop
from model.state import State
from services.importing.dayfile import to_json
from tests.builders import day_with, order, van
from tests.gui.driving import (
    LEFT,
    cells,
    click,
    click_header,
    click_map,
    click_row,
    complaint,
    dialog,
    fill,
    press,
    type_in,
)

POINTS = {"9": (10, 0), "10": (10, 10), "11": (-10, 5)}
STOPS = (
    Stop("pickup", ("9", "10"), "store", 780),
    Stop("dropoff", ("9",), "9", 790),
    Stop("dropoff", ("10",), "10", 800),
)
PLANNED = PlanAdopted(Plan(cost=39.14, taxi=("11",), routes=(Route("van", 780, STOPS),)))


@pytest.fixture
def window(open_window):
    return open_window(day_with(POINTS, taxi_cost=5), PLANNED)


def test_the_first_start_opens_the_demo_day_and_the_next_the_last_day(open_window, settle):
    first = open_window()
    open_at_start(first, None)
    settle(first)
    assert len(first.desk.day.orders) > 100
    press(first, "Ctrl+N")
    fill(dialog(first), name="Tuesday 3/4")
    click(dialog(first), "Create")
    settle(first)
    assert first.findChild(EmptyCard).isVisible()
    first.close()
    second = open_window()
    open_at_start(second, None)
    settle(second)
    assert second.windowTitle() == "Tuesday 3/4 – Wayside"


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # its successor is missing in older Qt
def test_a_dropped_day_file_becomes_a_stored_day(open_window, settle, tmp_path, home):
    window, file = open_window(), tmp_path / "monday.json"
    file.write_bytes(to_json(day_with(POINTS)))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(file)])
    drag = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(window, QDragEnterEvent(QPoint(9, 9), *drag))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), *drag))
    settle(window)
    assert window.desk.open_day.path == home / "days" / "monday.wayside"
    assert len(window.desk.day.orders) == 3


def test_a_bad_file_is_named_and_the_open_day_stays(window, settle, tmp_path):
    (file := tmp_path / "broken.json").write_text('{"format": "day/1"')
    window.open_path(file)
    settle(window)
    assert "broken.json" in complaint(window) and window.desk.plan


def test_orders_are_sorted_and_searched(window):
    panel = window.panel("orders")
    assert cells(panel.table, "Arrival") == ["13:10", "13:20", "–"]
    click_header(panel.table, "Order")
    click_header(panel.table, "Order")
    assert cells(panel.table, "Order") == ["11", "10", "9"]
    type_in(panel.search, "TAXI")
    assert cells(panel.table, "Order") == ["11"]


def test_the_selection_is_shared_by_map_and_tables(window):
    table = window.panel("orders").table
    click_map(window, POINTS["10"])
    click_map(window, POINTS["11"], Qt.KeyboardModifier.ControlModifier)
    assert table.selected_keys() == ["10", "11"]
    click_map(window, (10, 5))
    assert window.desk.selection.carrier == Carrier("vehicle", "van")
    assert table.selected_keys() == ["9", "10"]
    click_row(table, "11")
    assert window.desk.selection.orders == {"11"}


def test_hovering_tells_of_an_order_or_a_route(window):
    pointer = window.findChild(Pointer)
    assert "On a route: van at 13:10" in pointer.details(window.map.to_pixel(POINTS["9"]))
    assert "2 orders, 34.1 km" in pointer.details(window.map.to_pixel((10, 5)))


def test_the_map_pans_and_zooms_from_the_keyboard_and_fits_again(window):
    fitted = window.map.box.viewRect()
    QTest.keyClick(window.map, Qt.Key.Key_Right)
    QTest.keyClick(window.map, Qt.Key.Key_Plus)
    moved = window.map.box.viewRect()
    assert moved.center().x() > fitted.center().x() and moved.width() < fitted.width()
    press(window, "Ctrl+0")
    assert window.map.box.viewRect().getRect() == pytest.approx(fitted.getRect())


def test_settings_change_what_is_shown_and_are_remembered(window, open_window):
    press(window, "Ctrl+,")
    form = dialog(window)
    fill(form, currency="CHF")
    for key, choice in (("twelve_hours", 1), ("theme", 2)):
        form.fields[key].box.setCurrentIndex(choice)
    click(form, "Save")
    assert cells(window.panel("orders").table, "Arrival")[0] == "1:10 pm"
    later = open_window(day_with(POINTS, taxi_cost=5), PLANNED)
    assert later.panel("summary").total.text() == "39.14 CHF"
    assert later.map.backgroundBrush().color().name() == theme.DARK.land


def test_panels_come_back_as_they_were_left(window, open_window):
    window.docks.named["fleet"].close()
    window.close()
    later = open_window()
    assert later.docks.named["fleet"].isHidden()
    later.named_actions["reset_layout"].trigger()
    assert not later.docks.named["fleet"].isHidden()


def test_another_state_is_shown_read_only(window):
    window.desk.show_state(State(day_with({"x": (1, 1)})))
    assert cells(window.panel("orders").table, "Order") == ["x"]
    assert not window.named_actions["plan"].isEnabled()
    assert not window.desk.record("Sneak", Put(drivers=(Driver("d"),)))
    assert "read-only" in complaint(window)
    window.desk.show_state(None)
    assert len(window.desk.day.orders) == 3


def test_markup_in_a_name_stays_text(open_window):
    window = open_window(day_with(POINTS, [replace(order("9"), name="<b>Bold</b> & Sons")]))
    tip = window.panel("orders").table.model().index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;Bold" in tip


def test_no_two_actions_share_a_shortcut(window):
    keys = Counter(key.toString() for action in window.actions() for key in action.shortcuts())
    assert [key for key, times in keys.items() if times > 1] == []


def test_each_menu_entry_has_a_letter_of_its_own(window):
    for menu in window.menus.values():
        texts = [action.text() for action in menu.target.actions() if action.text()]
        letters = [text.partition("&")[2][:1].lower() for text in texts]
        assert all(letters) and len(set(letters)) == len(letters), texts


def test_every_panel_fits_a_small_screen(window):
    for name in window.docks.named:
        window.show_panel(name)
    QApplication.processEvents()
    least = window.minimumSizeHint()
    assert least.width() <= 1280 and least.height() <= 680


def test_quitting_ends_the_compiler(open_window, monkeypatch, qtbot):
    script = "import sys, time; print('Compiling it', file=sys.stderr, flush=True); time.sleep(600)"
    monkeypatch.setattr(compiler, "own_command", lambda word: [sys.executable, "-c", script])
    monkeypatch.setattr(compiler.warmup, "is_compiled", lambda: False)
    window = open_window()
    compiler.compile_in_background(window.jobs)
    [task] = window.jobs.tasks
    qtbot.waitUntil(lambda: task.text.startswith("compiling it"), timeout=30_000)
    window.close()  # the fixture fails if the job's threads, which wait for the process, live on


def test_a_table_is_sorted_from_the_keyboard(window):
    table = window.panel("orders").table
    click_row(table, "9")
    QTest.keyClick(table, Qt.Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    assert cells(table, "Order") == ["11", "10", "9"] and table.selected_keys() == ["9"]


def test_each_order_is_painted_in_its_carriers_colour(window):
    window.map.box.translateBy(x=1)
    picture = window.map.grab().toImage()
    painted = [picture.pixelColor(window.map.to_pixel(POINTS[name])).name() for name in POINTS]
    assert painted == [theme.LIGHT.series[0], theme.LIGHT.series[0], theme.LIGHT.taxi]


def test_delete_on_a_row_of_a_selected_van_takes_the_order_not_the_van(open_window):
    window = open_window(
        day_with(POINTS), PlanAdopted(Plan(routes=(Route("van", 780, STOPS[:2]),)))
    )
    window.desk.select_carrier(Carrier("vehicle", "van"))
    assert window.named_actions["remove"].text() == "Re&move van"
    click_row(window.panel("orders").table, "9")
    press(window, "Del")
    assert (list(window.desk.day.order), len(window.desk.day.vehicles)) == (["10", "11"], 1)


def test_fit_keeps_the_orders_clear_of_the_legend(open_window):
    vehicle = van(name="The long white van with the tail lift")
    window = open_window(day_with(POINTS | {"11": (-90, 10)}, vehicles=(vehicle,)), PLANNED)
    window.map.fit()
    across = [window.map.to_pixel(point).x() for point in window.map.places.order_points]
    assert window.findChild(Legend).geometry().right() < min(across)
    assert max(across) < window.map.width()


def test_no_tab_bar_is_left_under_the_summary(window):
    summary = window.docks.named["summary"].geometry()
    bars = [bar for bar in window.children() if isinstance(bar, QTabBar) and bar.isVisible()]
    assert bars and not any(bar.geometry().intersects(summary) for bar in bars)
