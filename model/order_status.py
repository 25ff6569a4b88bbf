"""Where each order of a running day stands."""

from typing import Literal

from model.assignment import assignments
from model.plan import Plan
from model.state import State

# 'presumed': the timetable has it delivered, and nobody has said so or otherwise.
Status = Literal[
    "unplanned", "waiting", "on its way", "presumed", "delivered", "failed", "cancelled"
]


def order_statuses(state: State, minute: float) -> dict[str, Status]:
    """The status of every order, cancelled ones included."""
    live, plan = state.live, state.plan or Plan()
    found: dict[str, Status] = dict.fromkeys(state.day.order, "unplanned")
    found.update(dict.fromkeys(assignments(state.day, plan), "waiting"))
    if live.started:
        for stop in (s for route in plan.routes for s in route.stops if s.start <= minute):
            if not stop.transfer:
                status: Status = "on its way" if stop.action == "pickup" else "presumed"
                found.update(
                    (name, status) for name in stop.orders if found.get(name) != "presumed"
                )
    sent = (name for errand in live.errands for stop in errand.stops for name in stop.orders)
    for name in (*sent, *live.pickups):
        if found.get(name) == "waiting":
            found[name] = "on its way"
    found.update(
        (n, "delivered" if report.done else "failed") for n, report in live.dropoffs.items()
    )
    found.update((name, "failed") for name, report in live.pickups.items() if not report.done)
    found.update(dict.fromkeys(live.cancelled, "cancelled"))
    return found
