"""How the planner works on a day."""

from typing import Any

from gui.dialogs.fields import Choice, Flag, Number, figure
from gui.dialogs.form import Form
from gui.planner import Planner
from gui.widgets import label
from gui.window import Window
from model.events.desk import TermsChanged
from services.planning.methods.registry import METHODS

_EVENNESS = {0.0: "No: the cheapest plan", 0.5: "A little", 2.0: "Firmly", 10.0: "Above all"}


class PlannerForm(Form):
    def __init__(self, window: Window, planner: Planner) -> None:
        super().__init__(window, "Planner settings")
        self._planner, now, balance = planner, planner.settings, self.desk.day.balance
        seconds = Number("seconds; Stop ends it sooner", least=0.1, most=86_400)
        self.add("seconds", "Time to think", seconds(now.seconds))
        method = Choice(now.method, [(name, info.title) for name, info in METHODS.items()])
        summary = label(role="muted", wrap=True)
        method.add_below(summary)
        method.follow(lambda name: summary.setText(METHODS[name].summary))
        self.add("method", "Method", method)
        robust = Flag(now.robust, "Allow for random delays: the lowest expected cost")
        self.add("robust", "Traffic", robust, "Uses the traffic under Day > Costs and terms")
        levels = {balance: f"Weight {figure(balance)}"} | _EVENNESS
        tip = "Shares the hours among the vans in use, at some cost. It is kept with this day"
        self.add("balance", "Even out the work", Choice(balance, sorted(levels.items())), tip)

    def save(self, values: dict[str, Any]) -> bool:
        balance = values.pop("balance")
        events = [TermsChanged(balance=balance)] if balance != self.desk.day.balance else []
        self._planner.choose(**values)
        return self.main.submit("Change how evenly work is shared", events)
