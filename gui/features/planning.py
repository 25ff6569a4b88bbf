"""Plan, Stop, the planner's settings and the summary."""

from functools import partial

from PySide6.QtCore import Qt

from gui import theme
from gui.dialogs.planner_form import PlannerForm
from gui.panels.guide import EmptyCard
from gui.panels.summary import SummaryPanel
from gui.planner import Planner
from gui.widgets import label
from gui.window import Window

ORDER = 4


def install(window: Window) -> None:
    planner, desk = Planner(window), window.desk
    add = partial(window.add_action, "Plan", group="plan")
    plan = add(
        "&Plan the day",
        planner.start,
        name="plan",
        shortcut="F5",
        tip="Choose bids, routes and taxis together",
        toolbar="Plan",
        edits=True,
        enabled=lambda: not planner.task,
    )
    for target in (plan, window.toolbar.widgetForAction(plan)):
        target.setProperty("primary", True)
    plan.setIconVisibleInMenu(False)  # it is drawn for the button's strong colour
    theme.set_icon(plan, "plan")
    add(
        "&Stop",
        planner.stop,
        name="stop",
        shortcut="Shift+F5",
        icon="stop",
        tip="Stop planning, and keep the best plan so far",
        toolbar=True,
        enabled=lambda: planner.task,
    )
    add(
        "Planner se&ttings…",
        lambda: PlannerForm(window, planner).show(),
        name="planner_settings",
        group="settings",
        icon="settings",
        toolbar=True,
    )
    SummaryPanel(window, planner).dock("summary", "Summary", "right", "Ctrl+5")
    stale = label("The plan is out of date. F5 plans again.", "warning")
    window.map.add_overlay(stale, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter)
    stale.hide()
    desk.changed.connect(lambda: stale.setVisible(bool(desk.plan_outdated_by)))
    centre = Qt.AlignmentFlag.AlignCenter
    window.installed.connect(lambda: window.map.add_overlay(EmptyCard(window), centre))
