"""How far a search has come, by the clock or by its iterations."""

import time
from collections.abc import Iterator

from services.planning.job import Job
from services.planning.worker import Worker

SLICE_SECONDS = 0.015  # compiled code cannot see Stop, so it runs in slices
STEPS = 60  # of temperature in a round, at least
POOL_FROM = 0.45  # shares of a round
TOLL_UNTIL = 0.5


class Budget:
    def __init__(self, job: Job) -> None:
        self.seconds, self.iterations = job.settings.seconds, job.settings.iterations
        self.stop = job.stop
        self.began = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def used(self, worker: Worker) -> float:
        """The share of the budget that is spent."""
        if self.iterations is None:
            return self.elapsed / self.seconds if self.seconds else 1.0
        return int(worker.state["iterations"]) / self.iterations if self.iterations else 1.0

    def deadline(self, share: float) -> float | None:
        return self.began + share * self.seconds if self.iterations is None else None

    def spend(self, worker: Worker, until: float, steps: Iterator[None]) -> None:
        """Takes short steps of endless work, up to the share `until`."""
        while not self.stop.is_set() and self.used(worker) < until:
            next(steps)

    def anneal(
        self, worker: Worker, until: float, hot: float, cold: float, toll: float = 0
    ) -> None:
        """Cools a worker's plan over the budget that is left up to the share `until`."""
        first, length = self.used(worker), 8
        while not self.stop.is_set() and (used := self.used(worker)) < until:
            way = (used - first) / (until - first)
            worker.state["pooling"] = way >= POOL_FROM
            worker.set_toll(toll * max(0.0, 1 - way / TOLL_UNTIL))
            if self.iterations is not None:
                length = min(256, int(self.iterations * (until - first) / STEPS) + 1)
            at = time.monotonic()
            worker.anneal(length, hot * (cold / hot) ** way)
            aim = min(SLICE_SECONDS, self.seconds * (until - first) / STEPS)
            length = max(1, min(2 * length, int(length * aim / (time.monotonic() - at + 1e-6))))
        worker.set_toll(0.0)
