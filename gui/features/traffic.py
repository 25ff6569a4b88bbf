"""The Traffic panel, its figures, and planning for traffic."""

from dataclasses import replace
from typing import cast

from gui.dialogs.traffic_form import TrafficForm
from gui.panels.traffic import TrafficPanel
from gui.planner import Planner
from gui.window import Window


def install(window: Window) -> None:
    planner = cast(Planner, window.findChild(Planner))

    def plan_for_traffic() -> None:
        usual = planner.settings
        planner.settings = replace(usual, robust=True)
        planner.start()
        planner.settings = usual
        if task := planner.task:
            task.title = "Planning for traffic"
            window.show_panel("traffic", focus=False)

    window.add_action(
        "Plan",
        "Plan for t&raffic",
        plan_for_traffic,
        name="plan_for_traffic",
        group="plan",
        shortcut="Ctrl+F5",
        icon="traffic",
        tip="Plan once for the lowest cost on average under random delays",
        edits=True,
        enabled=lambda: not planner.task,
    )
    window.add_action(
        "Day",
        "Traffic fi&gures…",
        lambda: TrafficForm(window).show(),
        name="traffic_figures",
        group="terms",
        icon="traffic",
        tip="How long delays are, and what a missed delivery and overtime cost",
        edits=True,
    )
    panel = TrafficPanel(window)
    dock = window.add_panel("traffic", "Traffic", panel, shown=False, shortcut="Ctrl+8")
    dock.visibilityChanged.connect(lambda _: panel.refresh_if_seen())
