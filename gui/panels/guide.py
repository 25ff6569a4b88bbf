"""What to do next, for a day that has no plan yet."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QWidget

from gui import theme
from gui.widgets import button, column, holder, label, row
from gui.window import Window
from model.day import Day
from model.units import counted


@dataclass(frozen=True)
class Step:
    title: str
    hint: str
    actions: dict[str, str]  # by name, with each one's caption here
    done: Callable[[Day], str]  # what there is to show for it


def _some(number: int, noun: str) -> str:
    return counted(number, noun) if number else ""


STEPS = (
    Step(
        "Depot",
        "Where are the orders loaded? With a street map, an address is enough.",
        {"add_depot": "Add a depot", "map_settings": "Choose a map"},
        lambda day: _some(len(day.depots), "depot"),
    ),
    Step(
        "Vans",
        "What do they hold, and cost?",
        {"add_van": "Add a van", "terms": "Costs"},
        lambda day: _some(sum(vehicle.count for vehicle in day.vehicles), "vehicle"),
    ),
    Step(
        "Orders",
        "Drop a sheet on this window, or:",
        {"import_orders": "Import", "add_order": "Add an order"},
        lambda day: _some(len(day.orders), "order"),
    ),
    Step(
        "Bundles",
        "Offer groups of orders to drivers. Skip this to plan the vans alone.",
        {"offer": "Offer bundles"},
        lambda day: _some(len(day.bundles), "bundle") or "none needed" * bool(day.bids),
    ),
    Step(
        "Bids",
        "What do the drivers ask?",
        {"enter_bid": "Enter", "import_bids": "Import", "simulate_bids": "Simulate"},
        lambda day: _some(len(day.bids), "bid"),
    ),
    Step("Plan", "Choose bids and routes together.", {"plan": "Plan the day"}, lambda day: ""),
)


def action_push(window: Window, name: str, caption: str, primary: bool = False) -> QPushButton:
    """A push button for a named action."""
    action = window.named_actions[name]
    result = button(caption, action.trigger, primary=primary)
    result.setToolTip(action.toolTip())
    action.enabledChanged.connect(result.setEnabled)
    result.setEnabled(action.isEnabled())
    return result


def _buttons(window: Window, actions: dict[str, str]) -> list[QPushButton]:
    known = (name for name in actions if name in window.named_actions)
    return [action_push(window, name, actions[name]) for name in known]


class Guide(QWidget):
    def __init__(self, window: Window) -> None:
        super().__init__()
        self._parts: list[tuple[QLabel, QLabel, QWidget]] = []
        layout = column(label("What to do next", "title"), spacing=12)
        for step in STEPS:
            mark, result = label(role="muted"), label(role="muted")
            mark.setFixedSize(20, 18)
            mark.setAlignment(Qt.AlignmentFlag.AlignCenter)
            buttons = row(*_buttons(window, step.actions), None)
            body = holder(column(label(step.hint, "muted", wrap=True), buttons))
            body.setContentsMargins(26, 0, 0, 0)
            head = row(mark, label(step.title, "heading"), None, result)
            layout.addLayout(column(head, body, spacing=3))
            self._parts.append((mark, result, body))
        for extra in _buttons(window, {"replay_example": "Watch a recorded day"}):
            layout.addSpacing(8)
            layout.addWidget(extra)
        self.setLayout(layout)

    def follow(self, day: Day) -> None:
        for number, (step, (mark, result, body)) in enumerate(zip(STEPS, self._parts, strict=True)):
            result.setText(done := step.done(day))
            body.setVisible(not done)
            if done:
                mark.setPixmap(theme.icon("accept", theme.colours().good).pixmap(18, 18))
            else:
                mark.setText(str(number + 1))


class EmptyCard(QFrame):
    """Floats over a map that has nothing to show."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self._window = window
        self._title, self._hint = label(role="title"), label(role="muted")
        filling = {"add_depot": "Add a depot", "import_orders": "Import orders"}
        self._filling = holder(row(*_buttons(window, filling), None))
        self._opening = holder(row(*_buttons(window, {"new": "New day", "open": "Open"}), None))
        self.setProperty("role", "card")
        parts = self._title, self._hint, self._filling, self._opening
        self.setLayout(column(*parts, margin=20, spacing=8))
        for signal in (window.desk.changed, window.map.tool_changed, window.jobs.changed):
            signal.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        desk = self._window.desk
        is_open = desk.open_day is not None
        empty = not (desk.day.orders or desk.day.depots or desk.day.vehicles)
        self.setVisible(empty and not self._window.map.tool and (is_open or desk.jobs.idle))
        self._title.setText("This day is empty" if is_open else "No day is open")
        self._hint.setText(
            "Add the depot and the vans, then drop an order sheet here."
            if is_open
            else "There are days to try under File > Examples."
        )
        self._filling.setVisible(is_open)
        self._opening.setVisible(not is_open)
