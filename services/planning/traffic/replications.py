"""Sample average approximation with a growing sample: Algorithm 5 of the thesis."""

import math
from random import Random
from statistics import fmean, pstdev

from services.planning.methods.award_model import best_mix
from services.planning.methods.budget import Budget
from services.planning.methods.network import Network, Solution, Tour
from services.planning.methods.translation import plan_of
from services.planning.traffic.sample_problem import SampleProblem
from services.planning.traffic.simulation import scenario_block

# The thesis starts from one scenario and judges 15 replications at a time, over minutes or hours.
FIRST_SIZE, LARGEST_SIZE, WINDOW = 24, 400, 3
STEADY, CLOSE = 0.01, 0.05  # the spread of the last objectives, and the gap, that end the growth
GROWTH = 5  # more scenarios for each CLOSE of gap
PATIENCE = 40  # replications without a gain, once both tests pass, before it ends
JUDGING_WORK = 400_000  # scenarios x visits in the large sample
STEPS_PER_ORDER, MOST_STEPS = 20, 3000
ITERATIONS_PER_REPLICATION = 1000
MIXED_TOURS, MIX_WORK = 2000, 0.3
LAST_MIX = 0.9  # from this share of the budget on, any replication may be the last
FIRST_BLOCK = 10  # lower blocks of scenarios are for the judging that follows


class Replications:
    """Each solves the day for a new small sample, and is judged on one large sample.

    A tour's expected cost does not depend on the others, so beyond the thesis all the tours met
    are pooled, and set partitioning mixes them with the bids.
    """

    def __init__(self, network: Network, budget: Budget, starts: list[Solution]) -> None:
        self.network, self.budget = network, budget
        self.problem, self.dice = SampleProblem(network), Random(budget.settings.seed)
        size = min(4000, max(500, JUDGING_WORK // len(network.nodes)))
        self.large = self.problem.sample(scenario_block(budget.settings.seed, FIRST_BLOCK), size)
        self.pool: dict[Tour, float] = {}
        self.best = min(starts, key=self.judged)
        self.sizes: list[int] = []

    def judged(self, solution: Solution) -> float:
        for tour in solution.tours:
            if tour not in self.pool:
                self.pool[tour] = self.problem.expected_cost(tour, self.large)
        planned = sum(map(self.network.tour_cost, solution.tours))
        return self.network.cost(solution) - planned + sum(self.pool[t] for t in solution.tours)

    def _offer(self, solution: Solution | None) -> None:
        if solution and self.judged(solution) < self.judged(self.best) - 1e-9:
            self.best = solution

    def run(self) -> Solution:
        size, objectives, idle = FIRST_SIZE, [], 0
        while self.budget.lasts():
            before = self.best
            objectives.append(self._replicate(size))
            self.budget.iterations += ITERATIONS_PER_REPLICATION
            idle = idle + 1 if self.best is before else 0
            if len(objectives) % WINDOW and self.budget.lasts(LAST_MIX):
                continue
            self._mix()
            plan = plan_of(self.network, self.best)
            self.budget.found(plan.cost, len(plan.unserved))
            scale, recent = abs(self.judged(self.best)) or 1, objectives[-WINDOW:]
            gap = (self.judged(self.best) - fmean(recent)) / scale
            if gap > CLOSE or pstdev(recent) > STEADY * scale:
                size = min(LARGEST_SIZE, size + GROWTH * max(1, math.ceil(gap / CLOSE)))
            elif idle >= PATIENCE:
                break
        return self.best

    def _replicate(self, size: int) -> float:
        """Gives the least cost that it met over its own sample."""
        self.sizes.append(size)
        block = scenario_block(self.budget.settings.seed, FIRST_BLOCK + len(self.sizes))
        steps = min(MOST_STEPS, STEPS_PER_ORDER * len(self.network.orders))
        costs = []
        sample = self.problem.sample(block, size)
        for solution, cost in self.problem.annealed(self.best, sample, steps, self.dice):
            costs.append(cost)
            self._offer(solution)
            if not self.budget.lasts():
                break
        return min(costs, default=self.judged(self.best))

    def _mix(self) -> None:
        drivable = [tour for tour, cost in self.pool.items() if math.isfinite(cost)]
        pool = {tour: self.pool[tour] for tour in (*drivable[-MIXED_TOURS:], *self.best.tours)}
        if all(map(math.isfinite, pool.values())):
            self._offer(best_mix(self.network, pool, self.best, self.budget, MIX_WORK))
