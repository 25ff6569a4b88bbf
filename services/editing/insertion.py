"""Finds an order's best place on a route. The checker has the last word on each place tried."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass

from model.day import Day, Order
from model.legs import Legs
from model.plan import Route
from model.timetable import synchronised
from model.units import SLACK
from model.verdict import Violation
from services.editing.board import driven, newly_broken, score
from services.editing.gaps import Action, Gaps, Slot

MOST_HOPEFUL = 60  # slots timed in full, of those that the estimate finds no fault with
MOST_TROUBLED = 8  # and of the others
ANYWHERE = frozenset({"skills", "pin", "forbidden", "orders"})


@dataclass(frozen=True)
class Placement:
    routes: tuple[Route, ...]  # the order's route, then its transfer partners, all timed
    added_cost: float
    broken: tuple[Violation, ...]

    @property
    def settled(self) -> bool:
        """Whether no other place on the route could break fewer rules."""
        return all(violation.rule in ANYWHERE for violation in self.broken)

    @property
    def rank(self) -> tuple[int, float, float]:
        return len(self.broken), round(sum(v.size for v in self.broken), 6), self.added_cost


class Insertion:
    """One order, and the route that is to take it, followed by that route's transfer partners."""

    def __init__(self, day: Day, group: Sequence[Route], order: Order, legs: Legs) -> None:
        self.day, self.group, self.legs = day, group, legs
        self.gaps = Gaps(day, group[0], order, legs)
        self.before = score(day, group, legs)
        self.idle_cost = 0.0 if driven(day, group[0]) else score(day, group[:1], legs).cost

    def best(self, exactly: tuple[Action, int] | None = None) -> Placement | None:
        """The cheapest legal place, or else the least broken. None if it has no depot at all."""
        best: Placement | None = None
        least = self.idle_cost - self.before.waiting_cost
        if self.gaps.order.id not in self.gaps.vehicle.aboard:
            least += self.gaps.vehicle.order_cost
        for slot in heapq.nsmallest(MOST_HOPEFUL, self.gaps.slots(exactly, SLACK)):
            if best and best.settled and least + slot.cost >= best.added_cost - SLACK:
                break
            tried = self._timed(slot)
            if best is None or tried.rank < best.rank:
                best = tried
        if best and best.settled:
            return best
        others = self.near_misses(exactly)
        return min([best, *others] if best else others, key=lambda p: p.rank, default=None)

    def near_misses(self, exactly: tuple[Action, int] | None = None) -> list[Placement]:
        """The places that the estimate finds least fault with, of those it finds fault with."""
        troubled = (slot for slot in self.gaps.slots(exactly, math.inf) if slot.trouble)
        return [self._timed(slot) for slot in heapq.nsmallest(MOST_TROUBLED, troubled)]

    def _timed(self, slot: Slot) -> Placement:
        routes = synchronised(self.day, [self.gaps.filled(slot), *self.group[1:]], self.legs)
        after = score(self.day, routes, self.legs)
        added = after.cost - self.before.cost + self.idle_cost
        return Placement(routes, added, newly_broken(self.before.violations, after.violations))
