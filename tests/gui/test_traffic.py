import pytest
from PySide6.QtCore import Qt

from gui.dialogs.traffic_form import TrafficForm
from gui.planner import Planner
from model.day import Traffic
from model.events.desk import PlanAdopted
from services.planning.job import Settings
from services.planning.methods.enumeration import best_plan
from services.travel.choose import router_for
from tests.builders import day_with, order, van


@pytest.fixture
def window(open_window, settle):
    orders = [order("a", window=(0, 20)), order("b", window=(0, 21), miss_cost=500)]
    day = day_with({"a": (10, 0), "b": (10, 10)}, orders, [van(count=2)], traffic=Traffic(1, 1))
    window = open_window(day, PlanAdopted(best_plan(day, router_for(day))))
    window.show_panel("traffic")
    settle(window)
    return window


def test_the_riskiest_stop_comes_first_and_a_click_selects_it(window, qtbot):
    table = window.panel("traffic").stops
    assert [stop.order for stop in table.rows] == ["b", "a"]
    spot = table.visualRect(table.model().index(0, 0)).center()
    qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert window.desk.selection.orders == {"b"}


def test_the_rules_tab_compares_all_five(window, settle):
    panel = window.panel("traffic")
    panel.tabs.setCurrentWidget(panel.rules)
    settle(window)
    assert [outlook.rule for outlook in panel.rules.rows] == [0, 1, 2, 3, 4]


def test_new_figures_are_one_undoable_step_and_are_simulated(window, qtbot, settle):
    panel = window.panel("traffic")
    before = panel.mean.text()
    qtbot.mouseClick(panel.figures, Qt.MouseButton.LeftButton)
    form = window.findChild(TrafficForm)
    qtbot.keyClicks(form.fields["miss_cost"].edit, "0")
    form.ok.click()
    settle(window)
    assert "34.14" in panel.mean.text() and "costs nothing" in panel.warning.text()
    window.desk.undo()
    settle(window)
    assert panel.mean.text() == before


def test_planning_for_traffic_hedges_once_and_leaves_the_settings(window, qtbot, settle):
    planner = window.findChild(Planner)
    planner.settings = Settings(iterations=1000, threads=1)
    qtbot.mouseClick(window.panel("traffic").hedge, Qt.MouseButton.LeftButton)
    settle(window)
    assert len(window.desk.plan.routes) == 2
    assert not planner.settings.robust
