"""What every policy has to work with."""

import dataclasses
import threading
from dataclasses import dataclass

from msgspec.structs import replace

from model.checker import check
from model.day import Day
from model.legs import Legs
from model.live_state import Rules
from model.plan import Plan
from services.live.remainder import Remainder
from services.planning.job import Job, Settings
from services.travel.router import Router

WORTHWHILE = 1e-4  # a smaller saving is rounding


@dataclass(frozen=True)
class Decision:
    plan: Plan  # for the day that is left
    held: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Thinking:
    rest: Remainder
    router: Router
    settings: Settings
    stop: threading.Event

    @property
    def rules(self) -> Rules:
        return self.rest.state.live.rules

    def searched(self, day: Day, start: Plan, share: float = 1.0, seed: int = 0) -> Plan:
        """The search's plan, on a share of the budget."""
        from services.planning.search import search

        if not day.orders:
            return start
        given = self.settings
        settings = dataclasses.replace(
            given,
            seconds=given.seconds * share,
            iterations=None if given.iterations is None else round(given.iterations * share),
            seed=given.seed + seed,
            scope=self.rules.scope,
            change_cost=self.rules.change_cost,
        )
        return search(Job(day, self.router, settings, start, stop=self.stop))

    def improved(self, day: Day, start: Plan, share: float = 1.0) -> Plan:
        """The search's plan if it is really better, so that nothing changes for nothing."""
        found = self.searched(day, start, share)
        *flaws, cost = standing(day, found, self.router)
        better = (*flaws, cost + WORTHWHILE) < standing(day, start, self.router)
        return found if better else start


def standing(day: Day, plan: Plan, legs: Legs) -> tuple[int, int, float]:
    """Broken rules, required orders left out, and cost: the lower the better, in that order."""
    verdict = check(day, plan, legs)
    left_out = (day.order[item.order] for item in plan.unserved if item.order in day.order)
    return (
        sum(fault.rule != "cost" for fault in verdict.violations),
        sum(1 + order.priority for order in left_out if not order.optional),
        verdict.costs.total,
    )


def without_bids(day: Day) -> Day:
    return replace(day, bids=())
