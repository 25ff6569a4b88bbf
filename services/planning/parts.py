"""Reheats a few routes at a time, so that luck in one part of a plan is not lost in another."""

from collections.abc import Iterator

import numpy as np

from services.planning.budget import POOL_FROM
from services.planning.encoding.tables import Array
from services.planning.kernel.layout import NONE
from services.planning.tuning import Parts
from services.planning.worker import Solution, Worker

NEAREST = 20  # orders, through which a part grows
STEPS = 30  # of temperature, at least
MOST_AT_ONCE = 200  # iterations


def some_part(worker: Worker, size: int) -> Array:
    """The orders of a few routes that run near each other: this many or more, if there are."""
    count = len(worker.problem.orders)
    routes = worker.tables["nodes"]["route"][:count]
    near = worker.tables["neighbours"].reshape(count, -1)[:, :NEAREST]
    carriers = np.where(routes == NONE, len(worker.tables["routes"]) + np.arange(count), routes)
    inside = carriers == carriers[worker.dice.integers(count)]
    while inside.sum() < min(size, count):
        touching = near[inside].ravel()
        touching = touching[~inside[touching]]
        chosen = worker.dice.choice(touching if len(touching) else np.flatnonzero(~inside))
        inside |= carriers == carriers[chosen]
    return np.flatnonzero(inside)


class PartReheats:
    """Wanders from the worker's best plan: a reheat that ends a little worse may be kept too."""

    def __init__(self, worker: Worker, parts: Parts, scale: float) -> None:
        self.worker, self.parts, self.scale = worker, parts, scale
        self.best = worker.best()
        self.steps = self._work()  # endless, and each takes some milliseconds

    def finish(self) -> None:
        """Counts the reheat that was cut short too."""
        self._keep(self.worker.best())

    def _keep(self, found: Solution) -> None:
        self.best = min(self.best, found, key=lambda plan: plan.rank)

    def _work(self) -> Iterator[None]:
        worker, current = self.worker, self.best
        while True:
            worker.load(current)
            yield from self._reheat()
            found = worker.best()
            slack = self.parts.slack * self.scale * worker.dice.exponential()
            if found.rank < (current.missing, current.cost + slack):
                current = found
            self._keep(found)

    def _reheat(self) -> Iterator[None]:
        worker, parts, cooling = self.worker, self.parts, self.parts.cooling
        part = some_part(worker, int(worker.dice.integers(parts.least_orders, parts.most_orders)))
        worker.focus(part)
        iterations = int(cooling.iterations(len(part)))
        steps = max(STEPS, iterations // MOST_AT_ONCE)
        for step, temperature in enumerate(np.geomspace(cooling.hot, cooling.cold, steps)):
            worker.state["pooling"] = step >= POOL_FROM * steps
            worker.anneal(iterations // steps, self.scale * temperature)
            if step == 0:
                worker.forget_best()
            yield
