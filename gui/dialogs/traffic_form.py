"""How bad the day's traffic is, and what its harm costs."""

from collections.abc import Iterable
from typing import Any

from gui.dialogs import fields
from gui.dialogs.day_forms import TrafficField
from gui.dialogs.form import Form
from gui.window import Window
from services.planning.traffic.figures import USUAL_TRAFFIC, figure_changes


def _shared(costs: Iterable[float]) -> float | None:
    different = set(costs)
    return different.pop() if len(different) == 1 else None


class TrafficForm(Form):
    def __init__(self, window: Window) -> None:
        note = "The day's travel times are the averages. These figures say how far they stray."
        super().__init__(window, "Traffic figures", note)
        day = self.desk.day
        self.add("traffic", "Traffic", TrafficField(day.traffic or USUAL_TRAFFIC))
        miss = fields.money("for every order", "as they are")
        self.add("miss_cost", "A missed delivery", miss(_shared(o.miss_cost for o in day.orders)))
        overtime = fields.money("per minute, for every van", "as they are")
        costs = (van.overtime_cost for van in day.vehicles if van.kind == "fleet")
        self.add("overtime_cost", "Overtime", overtime(_shared(costs)))

    def save(self, values: dict[str, Any]) -> bool:
        events = figure_changes(self.desk.day, **values)
        return not events or self.desk.record("Change the traffic figures", *events)
