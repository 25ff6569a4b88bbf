"""Column generation with diving, after Zhen and others (2022), with bids as columns.

Beyond the paper, budget that is left raises the bound by branching, and mixes the columns anew.
"""

import heapq
import math
from collections import defaultdict
from itertools import count

from model.plan import Plan
from services.planning.job import Job
from services.planning.methods import labelling
from services.planning.methods.award_model import best_mix
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.insertion import Rounds, solution_from
from services.planning.methods.labelling.labels import Floats
from services.planning.methods.master import Limits, Master
from services.planning.methods.network import Network, Solution, Tour
from services.planning.methods.pricing import MOST_PICKUPS, Pricer, memory_of
from services.planning.methods.scope import obstacles, refuse
from services.planning.methods.translation import Incumbent, plan_of

MOST_ORDERS = 200
ROOT_SHARE, DIVE_SHARE, BRANCH_SHARE = 0.6, 0.8, 0.85  # of the budget, when each phase must end
MIXED_TOURS, MIX_WORK = 1500, 2.0
WHOLE = 1e-6


def columns(job: Job) -> Plan:
    """An iteration is one solution of the master problem and one round of pricing."""
    open_work = Commitments(job.day, job.router)
    pickups = sum(bool(order.pickup) for order in open_work.orders)
    crowded = [f"more than {MOST_PICKUPS} pickups"] * (pickups > MOST_PICKUPS)
    refuse(job, "columns", [*obstacles(open_work, MOST_ORDERS, pickups=True), *crowded])
    labelling.warm_up()
    budget = Budget(job)
    network = Network(open_work, job.router)
    if not network.orders:
        return plan_of(network, Solution(), 0)
    generation = _Generation(network, budget)
    bound = generation.run()
    return plan_of(network, generation.best.solution, bound)


class _Generation:
    def __init__(self, network: Network, budget: Budget) -> None:
        self.network, self.budget = network, budget
        self.best = Incumbent(network, budget, solution_from(Rounds(network).first_rounds()))
        self.master = Master(network)
        memory = memory_of(network)
        self.pricers = [Pricer(network, van, memory) for van in range(len(network.vans))]
        for tour in self.best.solution.tours:
            self.master.add(tour)

    def run(self) -> float:
        """Gives the proven bound, which is minus infinity if exact pricing never finished."""
        bound = self._generate(Limits(), ROOT_SHARE, exactly=True)
        self._dive(Limits())
        if math.isfinite(bound):
            bound = self._branch(bound)
        self.master.limit(Limits())
        if bound < self.best.cost - WHOLE and self.master.solve() is not None:
            start = self.best.solution
            pool = self.master.promising(MIXED_TOURS)
            pool |= {tour: self.network.tour_cost(tour) for tour in start.tours}
            self.best.offer(best_mix(self.network, pool, start, self.budget, MIX_WORK))
        return bound

    def _generate(self, limits: Limits, share: float, exactly: bool) -> float:
        """Adds columns until none helps, and gives the best Lagrangian bound met on the way."""
        master, bound = self.master, -math.inf
        master.limit(limits)
        closed = {*limits.unrouted}.union(
            *(master.orders[column] for column in (*limits.fixed.tours, *limits.fixed.bids))
        )
        while (cost := master.solve()) is not None and self.budget.lasts(share):
            self.budget.iterations += 1
            duals = master.duals.copy()
            duals[list(closed)] = -math.inf
            added, _ = self._price(duals, exactly=False)
            if not added and exactly:
                added, shortfall = self._price(duals, exactly=True)
                bound = max(bound, cost + shortfall)
            if not added or bound >= self.best.cost - WHOLE:
                break
        return bound

    def _price(self, duals: Floats, exactly: bool) -> tuple[int, float]:
        added, shortfall, budget = 0, 0.0, self.budget
        for pricer, van_dual in zip(self.pricers, self.master.van_duals, strict=True):
            if budget.job.stop.is_set() or not budget.seconds_left:
                return added, -math.inf
            priced = pricer.price(duals, van_dual, exactly, budget.seconds_left / 4)
            added += sum(map(self.master.add, priced.tours))
            shortfall += self.network.vans[pricer.van].count * priced.least
        return added, shortfall

    def _dive(self, limits: Limits) -> None:
        """Fixes the whole columns and the largest fraction, and generates again, until done."""
        master, fixed = self.master, Solution()
        while True:
            self._generate(limits._replace(fixed=fixed), DIVE_SHARE, exactly=False)
            loose = [c for c in master.values if c not in (*fixed.tours, *fixed.bids)]
            loose.sort(key=lambda column: (-round(master.values[column], 6), master.costs[column]))
            usable = [column for column in loose if master.drivable(column)]
            whole = [column for column in usable if master.values[column] > 1 - WHOLE]
            if not usable or self.budget.job.stop.is_set():
                break
            chosen = whole or usable[:1]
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
            if bound < self.best.cost - WHOLE:
                bound = max(bound, self._generate(limits, BRANCH_SHARE, exactly=True))
            if bound >= self.best.cost - WHOLE:
                continue
            halves = self._halves(limits)
            if not halves:
                settled = min(settled, bound)
                self._dive(limits)
            for half in halves:
                heapq.heappush(branches, (bound, next(ticket), half))
        return min(settled, self.best.cost, *(branch[0] for branch in branches))

    def _halves(self, limits: Limits) -> list[Limits]:
        """Splits on the number of tours, or else on whether a tour takes some order."""
        driven = {t: value for t, value in self.master.values.items() if isinstance(t, Tour)}
        (fewest, most), tours = limits.tours, sum(driven.values())
        if WHOLE < tours % 1 < 1 - WHOLE and fewest < tours < most:
            ranges = (fewest, math.floor(tours)), (math.ceil(tours), most)
            return [limits._replace(tours=tours) for tours in ranges]
        routed: dict[int, float] = defaultdict(float)
        for tour, value in driven.items():
            for order in self.network.carried(tour):
                routed[order] += value
        split = [o for o in routed if WHOLE < routed[o] < 1 - WHOLE and o not in limits.routed]
        if not split:
            return []
        order = min(split, key=lambda order: abs(routed[order] - 0.5))
        return [
            limits._replace(routed=limits.routed | {order}),
            limits._replace(unrouted=limits.unrouted | {order}),
        ]
