import threading

from PySide6.QtCore import Qt

from model.events.desk import PlanAdopted, Put
from model.plan import Plan
from tests.builders import bid, day_with, order, van
from tests.gui.driving import (
    cells,
    click,
    click_row,
    click_tab,
    complaint,
    dialog,
    fill,
    planner_of,
    press,
)

POINTS = {"near": (3, 4), "far": (-30, 0)}
CHEAP, DEAR = bid("cheap", "Driver 1", ["far"], 20), bid("dear", "Driver 2", ["far"], 90)
ENDLESS = 10**12


def planned(open_window, settle, day):
    window = open_window(day)
    planner_of(window)
    press(window, "F5")
    settle(window)
    return window, window.panel("summary")


def test_the_summary_splits_the_cost_and_names_the_saving(open_window, settle):
    _, summary = planned(open_window, settle, day_with(POINTS, bids=(CHEAP, DEAR)))
    assert summary.total.text() == "€30.00"
    assert [summary.parts[part][-1].text() for part in ("Vans", "Bids")] == ["€10.00", "€20.00"]
    assert summary.saving.text() == "Saves €38.24 (56%) against vans alone"


def test_an_unserved_order_is_listed_with_its_reason(open_window, settle):
    day = day_with(POINTS, [order("near"), order("far", 99)], [van(capacity=(10,))])
    window, summary = planned(open_window, settle, day)
    [left] = window.desk.plan.unserved
    assert left.reason and summary.problems.item(0).text() == f"Order far: {left.reason}"
    assert cells(window.panel("orders").table, "Status") == ["On a route", "Unserved"]


def test_a_day_with_no_vans_or_no_orders_is_an_ordinary_day(open_window, settle):
    for day, unserved in ((day_with(POINTS, vehicles=()), 2), (day_with({}), 0)):
        window, summary = planned(open_window, settle, day)
        assert (summary.total.text(), len(window.desk.plan.unserved)) == ("€0.00", unserved)


def test_a_change_marks_the_plan_out_of_date_and_accepting_its_bids_does_not(open_window, settle):
    window, summary = planned(open_window, settle, day_with(POINTS, bids=(CHEAP, DEAR)))
    click(summary, "Accept 1 recommended bid")
    assert window.desk.day.bid["cheap"].status == "accepted" and not summary.stale.isVisible()
    window.desk.record("Heavier", Put(orders=(order("near", 2),)))
    assert summary.stale.text() == "This plan is out of date. Changed since: orders."
    click(summary, "Plan again")
    settle(window)
    assert not summary.stale.isVisible()


def test_a_bid_accepted_by_hand_binds_the_next_plan(open_window, settle):
    window, _ = planned(open_window, settle, day_with(POINTS, bids=(CHEAP, DEAR)))
    click_tab(window, "Bids")
    settle(window)
    panel = window.panel("bids")
    assert cells(panel.bids, "Saves") == ["€39.12", "−€30.88"]
    click_row(panel.bids, "dear")
    click(panel, "Accept")
    click_row(panel.bids, "cheap")
    click(panel, "Accept")
    assert "already goes with Driver 2" in complaint(window)
    press(window, "F5")
    settle(window)
    assert window.desk.plan.accepted_bids == ("dear",)


def test_several_bids_are_rejected_at_once_and_one_is_withdrawn(open_window, settle):
    window = open_window(day_with(POINTS, bids=(CHEAP, DEAR)))
    click_tab(window, "Bids")
    settle(window)
    panel = window.panel("bids")
    click_row(panel.bids, "cheap")
    click_row(panel.bids, "dear", Qt.KeyboardModifier.ControlModifier)
    click(panel, "Reject")
    settle(window)
    assert cells(panel.bids, "Status") == ["Rejected", "Rejected"]
    click_row(panel.bids, "dear")
    press(window, "Del")
    assert [each.id for each in window.desk.day.bids] == ["cheap"]
    assert len(window.desk.day.orders) == 2


def test_stop_keeps_the_best_so_far(open_window, settle, qtbot):
    window = open_window(day_with(POINTS))
    planner_of(window, iterations=ENDLESS)
    click(window.toolbar, "Plan")
    summary = window.panel("summary")
    qtbot.waitUntil(summary.curve.isVisible, timeout=600_000)
    assert summary.total.text() == "€68.24" and window.desk.plan is None
    click(summary, "Stop")
    settle(window)
    assert window.desk.verdict.valid and not window.desk.plan.unserved


def test_a_plan_catches_up_with_an_order_added_meanwhile(open_window, settle, qtbot):
    window = open_window(day_with(POINTS, [order("near")]))
    planner = planner_of(window, iterations=ENDLESS)
    press(window, "F5")
    qtbot.waitUntil(lambda: bool(planner.curves[False]), timeout=600_000)
    window.desk.record("Add", Put(orders=(order("far"),)))
    press(window, "Shift+F5")
    settle(window)
    assert set(window.desk.assignments) == {"near", "far"} and window.desk.verdict.valid


def test_quitting_in_the_middle_of_a_plan_is_clean(open_window, qtbot):
    before = set(threading.enumerate())
    window = open_window(day_with(POINTS))
    planner, stored = planner_of(window, iterations=ENDLESS), window.desk.open_day
    press(window, "F5")
    qtbot.waitUntil(lambda: bool(planner.curves[False]), timeout=600_000)
    window.close()
    assert stored.closed and stored.state.plan is None
    assert set(threading.enumerate()) <= before


def test_a_feature_can_take_over_the_plan_action(open_window):
    window, asked = open_window(day_with(POINTS)), []
    window.plan_hooks.append(lambda: asked.append(1) is None)
    press(window, "F5")
    assert asked and planner_of(window).task is None


def test_the_summary_says_what_is_proven(open_window):
    day = day_with(POINTS, taxi_cost=50)
    for bound, words in ((100, "Optimal"), (96, "At most 4.2% above the best possible")):
        plan = Plan(cost=100, taxi=("near", "far"), lower_bound=bound)
        assert open_window(day, PlanAdopted(plan)).panel("summary").proof.text() == words


def test_planner_settings_are_remembered(open_window):
    window = open_window(day_with(POINTS))
    window.named_actions["planner_settings"].trigger()
    form = dialog(window)
    fill(form, seconds="2.5")
    form.fields["method"].box.setCurrentText("Exact")
    form.fields["balance"].box.setCurrentText("Firmly")
    form.fields["robust"].box.click()
    click(form, "Save")
    chosen = planner_of(open_window()).settings
    assert (chosen.seconds, chosen.method, chosen.robust) == (2.5, "exact", True)
    assert window.desk.day.balance == 2
