import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDialog

from gui.dialogs.rerun_dialog import ComparisonDialog
from gui.map.vehicle_layer import VehicleLayer
from gui.panels.clock_bar import ClockBar
from gui.replaying import Player
from model.day import Happening, Travel
from model.events.desk import PlanAdopted, Put, Removed
from model.events.live import ClockSet, DayStarted, RulesSet
from model.live_state import Rules
from model.plan import Carrier, Plan, Route, Stop
from services.store.open_day import OpenDay
from tests.builders import day_with, order, van
from tests.live.running import QUICK

POINTS = {"a": (10, 0), "b": (20, 0), "c": (20, 5)}
STOPS = (
    Stop("pickup", ("a", "b"), "store", 0),
    Stop("dropoff", ("a",), "a", 10),
    Stop("dropoff", ("b",), "b", 20),
)
PLAN = PlanAdopted(Plan(cost=40, routes=(Route("van", 0, STOPS),)))
PATIENCE = 600_000  # the planner may compile


@pytest.fixture(autouse=True)
def by_iterations(monkeypatch):
    monkeypatch.setattr("gui.running.thinking_time", lambda day: QUICK)


def small_day(**more):
    return day_with(POINTS, [order("a"), order("b")], [van(count=2)], **more)


def stopped_at(open_window, minute, **rules):
    return open_window(small_day(), PLAN, RulesSet(Rules(**rules)), DayStarted(0), ClockSet(minute))


def form_of(window, action):
    window.named_actions[action].trigger()
    return next(form for form in window.findChildren(QDialog) if form.isVisible())


def feed(window):
    window.show_panel("live")
    return [news.text for news in window.panel("live").feed.rows]


def test_a_recorded_day_runs_to_its_end_and_can_be_replayed_and_rerun(open_window, qtbot, settle):
    day = small_day(events=(Happening(1, "order", order=order("c")),))
    day = replace(day, travel=Travel("plane", speed=4))
    stops = tuple(replace(stop, start=stop.start / 4) for stop in STOPS)
    window = open_window(day, PlanAdopted(Plan(cost=40, routes=(Route("van", 0, stops),))))
    form = form_of(window, "start_day")
    form.fields["speed"].box.setCurrentText("600×")
    qtbot.mouseClick(form.ok, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.desk.state.live.ended, timeout=PATIENCE)
    assert {"New order c", "Order c is delivered", "The day ends"} <= set(feed(window))

    window.named_actions["replay"].trigger()
    settle(window)
    assert not window.desk.editable
    assert "c" not in window.desk.day.order
    window.named_actions["step"].trigger()
    assert feed(window)[0] == "New order c"
    window.named_actions["step_back"].trigger()
    form_of(window, "rerun").accept()
    settle(window)
    outcomes = window.findChild(ComparisonDialog).outcomes
    assert outcomes[2].costs.total < outcomes[1].costs.total
    window.named_actions["close_replay"].trigger()
    assert window.desk.editable


def test_a_van_is_drawn_where_the_clock_has_it(open_window):
    window = stopped_at(open_window, 15)
    assert window.findChild(VehicleLayer).positions == {Carrier("vehicle", "van"): (15, 0)}


def test_a_proposal_waits_until_it_is_accepted(open_window, qtbot):
    window = stopped_at(open_window, 5, automatic=False)
    window.submit("Add order c", [Put(orders=(order("c"),))])
    panel = window.panel("live")
    accept = window.named_actions["accept_proposal"]
    qtbot.waitUntil(lambda: panel.card.isVisible() and accept.isEnabled(), timeout=PATIENCE)
    assert [move.order for move in panel.moves.rows] == ["c"]
    assert "c" not in window.desk.assignments
    accept.trigger()
    qtbot.waitUntil(lambda: "c" in window.desk.assignments)
    assert window.desk.plan.routes[0].stops == STOPS


def test_a_burst_of_events_is_not_replanned_one_by_one(open_window, qtbot):
    window = stopped_at(open_window, 5)
    with window.desk.open_day.locked():
        for number in range(5):
            window.submit("Add", [Put(orders=(order(f"n{number}", place="c"),))])
    qtbot.waitUntil(lambda: len(window.desk.assignments) == 7, timeout=PATIENCE)
    assert sum(text.startswith("Re-planned") for text in feed(window)) <= 2


def test_reports_reach_the_plan_and_a_late_van_is_named(open_window, qtbot):
    tight = Put(orders=(order("b", window=(0, 25)),))
    window = open_window(small_day(), tight, PLAN, DayStarted(0), ClockSet(5))
    form_of(window, "late").accept()
    trouble = window.panel("live").trouble
    qtbot.waitUntil(lambda: "van 1 is 10 min late for order b" in trouble.text(), timeout=PATIENCE)
    window.desk.select(["a"])
    form_of(window, "stop_failed").accept()
    qtbot.waitUntil(lambda: "a" in window.desk.state.live.returning)
    assert window.desk.order_statuses()["a"] == "Failed"
    again = form_of(window, "stop_failed")
    again.accept()
    assert "on its way back" in again.problem.text()


def test_removing_a_parcel_that_is_aboard_brings_it_back(open_window, qtbot):
    window = stopped_at(open_window, 5)
    window.submit("Remove order b", [Removed(orders=("b",))])
    qtbot.waitUntil(lambda: "b" in window.desk.state.live.returning, timeout=PATIENCE)
    assert window.desk.plan.routes[0].stops[-1].place == "store"


def test_a_simulated_day_reopens_paused_where_it_was_left(open_window, tmp_path):
    stored = OpenDay.create(tmp_path / "left.wayside", small_day())
    stored.record("Start", PLAN, DayStarted(3, wall=1, speed=600, simulated=True), source="live")
    window = open_window()
    window.desk.take(stored)
    assert stored.state.live.clock.minute == 3
    assert stored.state.live.clock.speed == 0


def test_the_example_plays_at_one_click_and_the_scrubber_seeks(open_window, qtbot, settle):
    window = open_window(small_day())
    window.named_actions["replay_example"].trigger()
    player, scrubber = window.findChild(Player), window.findChild(ClockBar).scrubber
    qtbot.waitUntil(lambda: player.playing, timeout=PATIENCE)
    window.named_actions["play"].trigger()
    qtbot.mouseClick(scrubber, Qt.MouseButton.LeftButton, pos=QPoint(scrubber.width() // 2, 15))
    settle(window)
    assert player.minute == pytest.approx(sum(player.recording.span) / 2, abs=10)
    assert window.desk.plan == player.recording.state_after(player.count).plan
    assert window.desk.state.live.dropoffs
