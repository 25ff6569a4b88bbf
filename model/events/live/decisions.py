"""What is decided in answer to the facts."""

from typing import Any

from msgspec.structs import replace

from model.events.live.base import LiveEvent
from model.live_state import Errand
from model.plan import Plan
from model.plan_change import PlanChange
from model.state import State
from model.units import Amount, Id


class SentOff(LiveEvent, frozen=True, tag="sent_off"):
    """Winning bidders and taxis are given their orders."""

    errands: tuple[Errand, ...]

    def apply(self, state: State) -> State:
        live = state.live
        by_taxi = (e.stops[-1].orders[0] for e in self.errands if e.carrier.kind == "taxi")
        called = live.taxis_called.union(by_taxi)
        return self._with(state, errands=live.errands + self.errands, taxis_called=called)


class Replanned(LiveEvent, frozen=True, tag="replanned"):
    """A decision, or what the first `settled` incidents did to the plan."""

    change: PlanChange
    settled: int = 0
    fixed: tuple[tuple[str, int], ...] = ()
    returning: tuple[Id, ...] = ()
    retried: tuple[Id, ...] = ()
    ready: tuple[tuple[str, Amount], ...] = ()
    held: tuple[Id, ...] = ()

    def apply(self, state: State) -> State:
        live = state.live
        changes: dict[str, Any] = {"incidents": live.incidents[self.settled :]}
        if self.fixed:
            changes["fixed"] = live.fixed | dict(self.fixed)
        if self.returning or self.retried:
            again = set(self.retried)
            changes["returning"] = live.returning.union(self.returning) - again
            changes["cancelled"] = live.cancelled - again
            changes["dropoffs"] = {k: v for k, v in live.dropoffs.items() if k not in again}
            changes["pickups"] = {k: v for k, v in live.pickups.items() if v.done or k not in again}
        if self.ready:
            changes["ready"] = live.ready | dict(self.ready)
        if self.held:
            changes["held"] = live.held.union(self.held)
        plan = self.change.applied(state.plan or Plan())
        return self._with(replace(state, plan=plan, planned_for=state.day), **changes)
