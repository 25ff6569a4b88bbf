"""Reheats a few routes at a time, so that luck in one part of a plan is not lost in another."""

from collections.abc import Iterator

import numpy as np

from services.planning.budget import POOL_FROM
from services.planning.encoding.tables import Array
from services.planning.kernel.layout import NONE
from services.planning.tuning import Parts
from services.planning.worker import Worker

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


def reheat_parts(worker: Worker, parts: Parts, scale: float) -> Iterator[None]:
    """Improves the worker's best plan for as long as it is asked to, in short steps."""
    cooling = parts.cooling
    while True:
        worker.load(worker.best())
        part = some_part(worker, int(worker.dice.integers(parts.least_orders, parts.most_orders)))
        worker.focus(part)
        iterations = int(cooling.iterations(len(part)))
        steps = max(STEPS, iterations // MOST_AT_ONCE)
        for step, temperature in enumerate(np.geomspace(cooling.hot, cooling.cold, steps)):
            worker.state["pooling"] = step >= POOL_FROM * steps
            worker.anneal(iterations // steps, scale * temperature)
            yield
