"""One thread's column generation: it prices new routes while it fits the known ones together."""

from collections.abc import Iterator

import numpy as np

from services.planning.ascent import Ascent
from services.planning.columns import Columns
from services.planning.encoding.problem import Problem
from services.planning.encoding.tables import Array
from services.planning.route_pool import RoutePool
from services.planning.tuning import Mixing
from services.planning.worker import Solution, Worker

CELLS_PER_ITERATION = 10_000  # of the matrix, swept in about the time of one iteration
SETTLING_STEPS = 5
FIRST_CEILING, LAST_CEILING = 2, 6  # on prices at the start, in what an order costs the best plan
SEEDS_AT_ONCE = 200
POLISH_STEPS = 10
POLISH_AT_ONCE = 500


def suits_mixing(problem: Problem, best: Solution, effort: float, mixing: Mixing) -> bool:
    """Whether depots tie short routes to their orders, so that annealing cannot trade them."""
    day = problem.day
    if problem.bids or day.transfer_points or effort < mixing.least_effort:
        return False
    routed = (best.stops["node"] < len(problem.orders)).sum()
    short = 0 < routed <= mixing.longest_routes * best.routes
    choosing = [kind for kind in problem.fleet.kinds if len(day.loading_depots(kind)) > 1]
    stocks = {order.depots for order in problem.orders if not order.pickup}
    return short and (bool(choosing) or len(stocks) > 1)


class Mixer:
    """Needs the worker to itself, from one step to the next too."""

    def __init__(self, worker: Worker, best: Solution, mixing: Mixing, scale: float) -> None:
        self.worker, self.best, self.mixing, self.scale = worker, best, mixing, scale
        self._orders = len(worker.problem.orders)
        met = worker.take_pool()
        self.elite = worker.routes_of(best)  # those of the best plans found
        costs, served = self.elite.routes["cost"], (best.stops["node"] < self._orders).sum()
        self._usual_price = max(scale, costs.sum() / max(1, served))
        self._columns = Columns(worker.problem, 10 * scale + 2 * costs.max(initial=0))
        self._columns.add(met)
        self._columns.add(self.elite)
        self._prices = np.zeros(len(self._columns.limits))
        self._told = self.attempts = 0
        self.steps = self._work()  # endless, and each takes some milliseconds

    def news(self) -> RoutePool:
        """The routes taken in since the last call, for the other threads."""
        pool, told = self._columns.pool, self._told
        self._told = len(pool.routes)
        return pool.only(np.arange(told, self._told))

    def learn(self, news: RoutePool) -> None:
        self._columns.add(news)

    def _work(self) -> Iterator[None]:
        yield from self._find_prices()
        while True:
            self._prune()
            yield from self._attempt()
            self.attempts += 1

    def _find_prices(self) -> Iterator[None]:
        """Among few routes, prices would run away to where no good route is, so they are capped."""
        mixing = self.mixing
        ascent = Ascent(self._columns, self._prices, mixing, self.scale)
        ascent.ceiling = FIRST_CEILING * self._usual_price
        for _ in range(SETTLING_STEPS):
            yield from self._sweep(ascent, mixing.first_push / 2)
        for ceiling in np.linspace(FIRST_CEILING, LAST_CEILING, mixing.first_pricings):
            ascent.ceiling = ceiling * self._usual_price
            yield from self._sweep(ascent, mixing.first_push / 2)
            yield from self._price(ascent, mixing.first_seeds)
        self._prices = ascent.prices

    def _attempt(self) -> Iterator[None]:
        """Pushes until the routes fit, pricing on the way: what is lacking shows in the prices."""
        mixing = self.mixing
        ascent = Ascent(self._columns, self._prices, mixing, self.scale)
        pushes = np.arange(mixing.first_push, mixing.last_push, mixing.push_step)
        for number, push in enumerate(pushes, 1):
            yield from self._sweep(ascent, push)
            if number <= SETTLING_STEPS:
                self._prices = ascent.prices.copy()
            if number <= SETTLING_STEPS or number % mixing.pricing_every == 0:
                yield from self._price(ascent, mixing.seeds)
            if (chosen := ascent.fit()) is not None:
                yield from self._polish(chosen)
                return

    def _sweep(self, ascent: Ascent, push: float) -> Iterator[None]:
        cells = ascent.step(push, self.worker.dice)
        self.worker.state["iterations"] += 1 + cells // CELLS_PER_ITERATION
        yield

    def _price(self, ascent: Ascent, share: float) -> Iterator[None]:
        """Varies some of the routes that come closest to paying, to find others that do."""
        columns, mixing, worker, scale = self._columns, self.mixing, self.worker, self.scale
        routes = ascent.core >= columns.first_route
        luck = mixing.noise * scale * worker.dice.gumbel(size=routes.sum())
        ranking = (ascent.reduced[routes] - luck).argsort()[: 1 + int(share * self._orders)]
        seeds = ascent.core[routes][ranking] - columns.first_route
        prices = ascent.prices.copy()
        prices[: self._orders] += mixing.lift * scale  # the ascent keeps them a little low
        for first in range(0, len(seeds), SEEDS_AT_ONCE):
            some = columns.pool.only(seeds[first : first + SEEDS_AT_ONCE])
            worker.price(some, prices, mixing.pool_below * scale, mixing.temperature * scale)
            columns.add(worker.take_pool())
            yield

    def _polish(self, chosen: Array) -> Iterator[None]:
        worker, cooling = self.worker, self.mixing.polish
        worker.load(self._columns.solution(chosen))
        worker.state["pooling"] = True
        iterations = int(cooling.iterations(self._orders))
        steps = max(POLISH_STEPS, iterations // POLISH_AT_ONCE)
        for temperature in np.geomspace(cooling.hot, cooling.cold, steps):
            worker.anneal(iterations // steps, temperature * self.scale)
            yield
        found = worker.best()
        self._columns.add(worker.take_pool())
        routes = worker.routes_of(found)
        self._columns.add(routes)
        self.best = min(self.best, found, key=lambda plan: plan.rank)
        if found.missing <= self.best.missing:
            self.elite = RoutePool.joined([self.elite, routes]).best()

    def _prune(self) -> None:
        old, most = self._columns, self.mixing.most_routes * self._orders
        if len(old.pool.routes) > most:
            reduced = old.reduced_costs(self._prices)[old.first_route :]
            self._columns = Columns(old.problem, old.missing_cost)
            self._columns.add(old.pool.only(reduced.argsort()[: most // 2]))
            self._columns.add(self.elite)
            self._told = 0
