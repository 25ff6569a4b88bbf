"""The part that all our integer models share: each order goes one way, each driver wins once."""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from services.planning.methods.budget import Budget
from services.planning.methods.network import Network, Solution, Tour

FINEST_COST = 1e-7


class AwardModel:
    """Costs are scaled to integers and rounded down, so the solver's bound holds for true costs."""

    def __init__(self, network: Network, kept: Collection[Tour] = ()) -> None:
        """The `kept` tours stay as they are, outside the model."""
        self.network, self.kept = network, tuple(kept)
        self.model = cp_model.CpModel()
        self.solver = cp_model.CpSolver()
        self.scale = min(1 / FINEST_COST, 1e13 / network.penalty)
        self.terms: list[tuple[IntVar, float]] = []
        self.orders = network.left(Solution(self.kept))
        self.routed: dict[int, list[IntVar]] = defaultdict(list)  # by order
        self.departures: dict[int, list[IntVar]] = defaultdict(list)  # by van
        self.bound = -math.inf
        open_orders = set(self.orders)
        self.awards = {
            index: self.choice(offer.cost)
            for index, offer in enumerate(network.offers)
            if offer.orders <= open_orders
        }

    def choice(self, cost: float) -> IntVar:
        chosen = self.model.new_bool_var("")
        self.terms.append((chosen, cost))
        return chosen

    def close(self) -> None:
        """Adds the shared rows, once `routed` and `departures` are filled in."""
        network, model = self.network, self.model
        ways = {o: [*self.routed[o], self.choice(network.fallbacks[o])] for o in self.orders}
        by_driver = defaultdict(list)
        for index, won in self.awards.items():
            by_driver[network.offers[index].driver].append(won)
            for order in network.offers[index].orders:
                ways[order].append(won)
        for choices in ways.values():
            model.add(LinearExpr.sum(choices) == 1)
        for wins in by_driver.values():
            model.add(LinearExpr.sum(wins) <= 1)
        for van, departures in self.departures.items():
            busy = sum(tour.van == van for tour in self.kept)
            model.add(LinearExpr.sum(departures) <= network.vans[van].count - busy)
        costs = [math.floor(cost * self.scale) for _, cost in self.terms]
        model.minimize(LinearExpr.weighted_sum([variable for variable, _ in self.terms], costs))

    def hint(self, bids: Collection[int], choices: Iterable[tuple[IntVar, bool]]) -> None:
        self.model.clear_hints()
        for variable, chosen in (*choices, *((won, i in bids) for i, won in self.awards.items())):
            self.model.add_hint(variable, chosen)

    def solve(
        self, budget: Budget, work: float, tours: Callable[[], Iterable[Tour]]
    ) -> Solution | None:
        """The best found within `work` (the solver's repeatable seconds) and the time left."""
        if budget.job.stop.is_set() or not budget.seconds_left:
            return None
        solver, settings = self.solver, self.solver.parameters
        settings.num_workers = 1
        settings.linearization_level = 2
        settings.random_seed = budget.settings.seed % 2**31
        settings.catch_sigint_signal = False
        settings.max_deterministic_time = work
        settings.max_time_in_seconds = budget.seconds_left
        outcome = []
        worker = threading.Thread(target=lambda: outcome.append(solver.solve(self.model)))
        worker.start()
        try:
            while worker.is_alive() and not budget.job.stop.is_set():
                worker.join(0.05)
                budget.lasts()
        finally:
            while worker.is_alive():
                solver.stop_search()
                worker.join(0.05)
        if outcome not in ([cp_model.OPTIMAL], [cp_model.FEASIBLE]):
            return None
        self.bound = solver.best_objective_bound / self.scale
        won = tuple(index for index, chosen in self.awards.items() if solver.value(chosen))
        return Solution((*self.kept, *tours()), won)


def best_mix(
    network: Network, pool: dict[Tour, float], start: Solution, budget: Budget, work: float
) -> Solution | None:
    """Set partitioning: the cheapest choice among the pool's priced tours and the bids."""
    award = AwardModel(network)
    driven = {tour: award.choice(cost) for tour, cost in pool.items()}
    for tour, chosen in driven.items():
        award.departures[tour.van].append(chosen)
        for order in network.carried(tour):
            award.routed[order].append(chosen)
    award.close()
    award.hint(start.bids, ((chosen, tour in start.tours) for tour, chosen in driven.items()))
    award.solver.parameters.cp_model_presolve = False  # it costs more than it saves on such rows
    return award.solve(budget, work, lambda: (t for t in pool if award.solver.value(driven[t])))
