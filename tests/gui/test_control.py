import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox, QTabBar

from gui.dialogs.controls_dialog import ConflictBar, ControlsDialog
from gui.dialogs.forbid_dialog import ForbidDialog
from gui.dialogs.move_dialog import MoveDialog
from gui.dialogs.why_dialogs import WhyLostDialog, WhyUnservedDialog
from gui.dragging import Drag
from gui.panels.timeline_paint import ROW_HEIGHT
from model.checker import priced
from model.events.desk import PlanAdopted
from model.plan import Carrier, Plan, Route, Stop, Unserved
from model.timetable import timetable
from services.planning.job import Settings
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

LEFT = Qt.MouseButton.LeftButton
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
POINTS = {"a": (30, 0), "b": (30, 40), "c": (0, -30), "d": (-40, 0), "e": (-40, 30), "f": (9, -9)}


@pytest.fixture
def window(open_window):
    """Van one serves a and b, van two c and d. A driver has e, and f is too heavy."""
    orders = [
        replace(order("a"), name="<b>Ann</b>"),
        order("b", window=(0, 100)),
        *map(order, "cde"),
    ]
    bids = bid("won", "Dee", "e", 5, status="accepted"), bid("lost", "Lou", "b", 90)
    vans = [van("one", capacity=(9,)), van("two", capacity=(9,))]
    day = day_with(POINTS, [*orders, order("f", 8)], vans, bids=bids)
    router, routes = router_for(day), []
    for vehicle, names in (("one", "ab"), ("two", "cd")):
        stops = Stop("pickup", (*names,), "store", 0), *(Stop("dropoff", (n,), n, 0) for n in names)
        routes.append(timetable(day, Route(vehicle, 0, stops), router))
    plan = Plan(accepted_bids=("won",), unserved=(Unserved("f", "full"),), routes=(*routes,))
    return open_window(day, PlanAdopted(priced(day, plan, router)))


@pytest.fixture
def timeline(window, settle):
    window.show_panel("timeline")
    settle(window)
    return window.panel("timeline").view


def ways(window):
    return ["".join(s.place for s in route.stops[1:]) for route in window.desk.plan.routes]


def on_map(window, *point):
    return window.map.viewport().mapTo(window, window.map.to_pixel(point))


def on_timeline(view, row, minute=None):
    x = 60 if minute is None else round(view.scale.x(minute))
    return view.viewport().mapTo(view.window(), QPoint(x, view.top(row) + ROW_HEIGHT // 2))


def in_table(window, row):
    table = window.panel("orders").table
    return table.viewport().mapTo(window, table.visualRect(table.model().index(row, 0)).center())


def pick_up(window, start, *path):
    QTest.mousePress(window.windowHandle(), LEFT, pos=start)
    for point in (start + QPoint(15, 0), *path):
        QTest.mouseMove(window.windowHandle(), point)
    return window.findChild(Drag)


def drop(window, point, settle):
    QTest.mouseMove(window.windowHandle(), point)
    QTest.mouseRelease(window.windowHandle(), LEFT, pos=point)
    settle(window)


def press(window, key, modifiers=Qt.KeyboardModifier.NoModifier):
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)
    QTest.keyClick(window.focusWidget() or window, key, modifiers)


def test_the_cost_shows_while_dragging_and_the_drop_can_be_undone(window, timeline, settle):
    drag = pick_up(window, on_map(window, 30, 0), on_timeline(timeline, 1))
    settle(window)
    foretold, before = drag.cost.text(), window.desk.plan.cost
    drop(window, on_timeline(timeline, 1), settle)
    assert ways(window) == ["b", "acd"]
    assert foretold == f"+€{window.desk.plan.cost - before:.2f}"
    assert drag.card.isHidden()
    window.desk.undo()
    assert ways(window) == ["ab", "cd"]


def test_a_drop_between_stops_shows_the_broken_rule_and_marks_the_late_stop(
    window, timeline, settle
):
    drag = pick_up(window, on_timeline(timeline, 1, 80), on_timeline(timeline, 0, 50))
    settle(window)
    assert "80.62 min late for order b" in drag.details.text()
    drop(window, on_timeline(timeline, 0, 50), settle)
    assert ways(window) == ["adb", "c"]
    assert [halt.stop.orders for halt in timeline.lanes[0].halts if halt.minutes_late] == [("b",)]


def test_a_row_of_the_table_drops_on_a_leg_of_the_map(window, settle):
    pick_up(window, in_table(window, 2))
    drop(window, on_map(window, 15, 20), settle)
    assert ways(window) == ["abc", "d"]


def test_a_drag_reaches_the_timeline_through_its_tab(window, settle):
    bars = (bar for bar in window.findChildren(QTabBar) if bar.isVisible())
    [(bar, tab)] = [(b, n) for b in bars for n in range(b.count()) if b.tabText(n) == "Timeline"]
    pick_up(window, in_table(window, 0), bar.mapTo(window, bar.tabRect(tab).center()))
    settle(window)
    drop(window, on_timeline(window.panel("timeline").view, 1), settle)
    assert ways(window) == ["b", "acd"]


def test_an_order_dropped_on_a_row_of_the_table_joins_its_carrier(window, settle):
    pick_up(window, on_map(window, 30, 0))
    drop(window, in_table(window, 2), settle)
    assert ways(window) == ["b", "acd"]


def test_escape_gives_up_a_drag(window, timeline, settle):
    pick_up(window, on_map(window, 30, 0), on_timeline(timeline, 1))
    press(window, Qt.Key.Key_Escape)
    drop(window, on_timeline(timeline, 1), settle)
    assert ways(window) == ["ab", "cd"]


def test_an_accepted_bid_is_taken_back_only_when_the_dispatcher_agrees(window, timeline, settle):
    pick_up(window, on_map(window, -40, 30))
    drop(window, on_timeline(timeline, 1), settle)
    assert window.desk.day.bid["won"].status == "accepted"
    buttons = {b.text().replace("&", ""): b for b in window.findChild(QMessageBox).buttons()}
    assert buttons.keys() == {"Take it back", "Cancel"}
    QTest.mouseClick(buttons["Take it back"], LEFT)
    assert (window.desk.day.bid["won"].status, ways(window)) == ("open", ["ab", "cde"])


def test_the_keyboard_selects_reorders_and_moves(window, timeline, settle):
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Right):
        press(window, key)
    assert window.desk.selection.orders == {"c"}
    press(window, Qt.Key.Key_Right, Qt.KeyboardModifier.AltModifier)
    settle(window)
    assert ways(window) == ["ab", "dc"]
    press(window, Qt.Key.Key_Return)
    settle(window)
    dialog = window.findChild(MoveDialog)
    QTest.keyClick(dialog.table, Qt.Key.Key_Up)
    QTest.keyClick(dialog.place, Qt.Key.Key_End)
    settle(window)
    assert dialog.outcome.text().startswith("Move order c to one: +")
    QTest.keyClick(dialog.table, Qt.Key.Key_Return)
    settle(window)
    assert ways(window) == ["abc", "d"]


def test_pins_locks_and_bans_show_their_conflict_and_can_be_lifted(window, settle):
    window.desk.select("a")
    press(window, Qt.Key.Key_K, CTRL)
    press(window, Qt.Key.Key_K, CTRL | SHIFT)
    press(window, Qt.Key.Key_F, CTRL | SHIFT)
    QTest.mouseClick(window.findChild(ForbidDialog).go, LEFT)
    settle(window)
    day, bar = window.desk.day, window.findChild(ConflictBar)
    assert (day.order["a"].pin, day.order["a"].forbidden) == (Carrier("vehicle", "one"), ("one",))
    assert [route.vehicle for route in day.locked] == ["one"]
    assert bar.isVisible() and "order a" in bar.text.text()
    bar.review()
    dialog = window.findChild(ControlsDialog)
    dialog.table.selectAll()
    QTest.mouseClick(dialog.lift, LEFT)
    settle(window)
    assert not (bar.isVisible() or window.desk.day.locked or window.desk.day.order["a"].pin)


def test_the_history_goes_back_and_forth(window, settle):
    for name in "abc":
        window.desk.select(name)
        window.named_actions["pin"].trigger()
    window.show_panel("history")
    settle(window)
    table = window.panel("history").table
    for row, pinned in ((2, "a"), (0, "abc"), (3, "")):
        table.selectRow(row)
        QTest.keyClick(table, Qt.Key.Key_Return)
        settle(window)
        assert "".join(order.id for order in window.desk.day.orders if order.pin) == pinned


def test_why_mends_an_unserved_order_in_one_step(window, settle):
    window.desk.select("f")
    press(window, Qt.Key.Key_E, CTRL)
    settle(window)
    dialog = window.findChild(WhyUnservedDialog)
    assert "carry 10 in place of 9" in dialog.mend.text()
    QTest.mouseClick(dialog.apply, LEFT)
    settle(window)
    assert window.desk.verdict.valid and not window.desk.plan.unserved
    window.desk.undo()
    assert [vehicle.capacity for vehicle in window.desk.day.vehicles] == [(9,), (9,)]


def test_why_prices_a_losing_bid(window, settle, monkeypatch):
    monkeypatch.setattr("gui.dialogs.why_dialogs.BID_SEARCH", Settings(iterations=200, threads=1))
    window.desk.select("b", bid="lost")
    window.named_actions["why"].trigger()
    settle(window)
    assert "It would have won at" in window.findChild(WhyLostDialog).answer.text()


def test_the_timeline_zooms_about_a_minute_and_keeps_names_as_text(window, timeline):
    x = timeline.scale.x(30)
    timeline.zoom(4, x)
    assert timeline.scale.x(30) == pytest.approx(x, abs=1)
    assert timeline.horizontalScrollBar().maximum() > 0
    assert "&lt;b&gt;Ann" in timeline.tip_at(QPoint(round(x), timeline.top(0) + 15))
