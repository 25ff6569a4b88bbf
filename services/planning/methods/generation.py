"""Column generation, with diving for whole solutions and branching for a higher bound."""

import heapq
import math
from itertools import count

from services.planning.methods.award_model import best_mix
from services.planning.methods.branching import WHOLE, Column, Limits, branches_of
from services.planning.methods.budget import Budget
from services.planning.methods.labelling.labels import Floats
from services.planning.methods.master import Master
from services.planning.methods.network import Solution, Tour
from services.planning.methods.pricing import Pricer, memory_of
from services.planning.methods.translation import Incumbent

ROOT_SHARE, DIVE_SHARE, BRANCH_SHARE = 0.6, 0.8, 0.85  # of the budget, when each phase must end
MIXED_TOURS, MIX_WORK = 1500, 2.0


def generate(best: Incumbent, budget: Budget) -> float:
    """Improves `best`, and gives the proven bound: minus infinity if exact pricing never ended.

    An iteration is one solution of the master problem and one round of pricing.
    """
    return _Generation(best, budget).run()


class _Generation:
    def __init__(self, best: Incumbent, budget: Budget) -> None:
        network = best.network
        self.network, self.best, self.budget = network, best, budget
        self.master = Master(network)
        memory = memory_of(network)
        self.pricers = [Pricer(network, van, memory) for van in range(len(network.vans))]
        for tour in self.best.solution.tours:
            self.master.add(tour)

    def run(self) -> float:
        bound = self._generate(Limits(), ROOT_SHARE, exactly=True)
        if not self.best.proven_by(bound):
            self._dive(Limits())
        if math.isfinite(bound):
            bound = self._branch(bound)
        self.master.limit(Limits())
        if not self.best.proven_by(bound) and self.master.solve() is not None:
            start = self.best.solution
            pool = self.master.promising(MIXED_TOURS)
            pool |= {tour: self.network.tour_cost(tour) for tour in start.tours}
            self.best.offer(best_mix(self.network, pool, start, self.budget, MIX_WORK))
        return bound

    def _generate(self, limits: Limits, share: float, exactly: bool) -> float:
        """Adds columns until none helps, and gives the best Lagrangian bound met on the way."""
        master, bound = self.master, -math.inf
        master.limit(limits)
        fixed: list[Column] = [*limits.fixed.tours, *limits.fixed.bids]
        taken = [order for column in fixed for order in master.orders[column]]
        while (cost := master.solve()) is not None and self.budget.lasts(share):
            self.budget.iterations += 1
            duals = master.duals.copy()
            duals[taken] = -math.inf
            added, _ = self._price(duals, exactly=False)
            if not added and exactly:
                added, shortfall = self._price(duals, exactly=True)
                bound = max(bound, cost + shortfall)
            if not added or self.best.proven_by(bound):
                break
        return bound

    def _price(self, duals: Floats, exactly: bool) -> tuple[int, float]:
        added, shortfall, budget = 0, 0.0, self.budget
        for pricer, van_dual in zip(self.pricers, self.master.van_duals, strict=True):
            if budget.job.stop.is_set() or not budget.seconds_left:
                return added, -math.inf
            priced = pricer.price(
                duals, van_dual, self.master.closed, exactly, budget.seconds_left / 4
            )
            added += sum(map(self.master.add, priced.tours))
            shortfall += self.network.vans[pricer.van].count * priced.least
        return added, shortfall

    def _dive(self, limits: Limits) -> None:
        """Fixes the whole columns and the largest fraction, and generates again, until done."""
        master, fixed = self.master, limits.fixed
        while True:
            self._generate(limits._replace(fixed=fixed), DIVE_SHARE, exactly=False)
            loose = [c for c in master.values if c not in (*fixed.tours, *fixed.bids)]
            loose.sort(key=lambda column: (-round(master.values[column], 6), master.costs[column]))
            if not loose or self.budget.job.stop.is_set() or not self.budget.seconds_left:
                break
            whole = [column for column in loose if master.values[column] > 1 - WHOLE]
            chosen = whole or [master.without_repeats(loose[0])]
            if any(column not in master.columns for column in chosen):
                break
            fixed = Solution(
                (*fixed.tours, *(column for column in chosen if isinstance(column, Tour))),
                (*fixed.bids, *(column for column in chosen if isinstance(column, int))),
            )
        self.best.offer(fixed)

    def _branch(self, root: float) -> float:
        """Splits the branch with the least bound, again and again, and gives the least left."""
        ticket = count()
        branches = [(root, next(ticket), Limits())]
        settled = math.inf  # the least bound among branches that cannot be split
        while branches and self.budget.lasts(BRANCH_SHARE):
            bound, _, limits = heapq.heappop(branches)
            if not self.best.proven_by(bound):
                bound = max(bound, self._generate(limits, BRANCH_SHARE, exactly=True))
            if self.best.proven_by(bound):
                continue
            parts = branches_of(self.network, limits, self.master.values)
            if not parts:
                settled = min(settled, bound)
                self._dive(limits)
            for part in parts:
                heapq.heappush(branches, (bound, next(ticket), part))
        return min(settled, self.best.cost, *(branch[0] for branch in branches))
