"""The workers of one search, each on its thread, and the best plan that any of them has found."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Protocol

from model.plan import Plan
from services.planning.budget import Budget
from services.planning.encoding.problem import Problem
from services.planning.finishing import finished
from services.planning.job import Job, Progress
from services.planning.settled import Remainder
from services.planning.tuning import Tuning
from services.planning.worker import Solution, Worker

REPORT_SECONDS = 0.05


class Keeper(Protocol):
    """Uses a worker for trials, and so keeps the best plan itself."""

    best: Solution


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Crew:
    def __init__(self, job: Job, rest: Remainder, tuning: Tuning) -> None:
        self.job, self.budget = job, Budget(job)
        self.problem = Problem(job, rest)
        seeds = range(job.settings.threads or _cores())
        self.workers = [Worker(self.problem, tuning, 1000 * job.settings.seed + i) for i in seeds]
        self.first = self.workers[0]
        self.threads = ThreadPoolExecutor(len(self.workers), "planner")
        self.interrupt: Callable[[], None] | None = None  # for work that cannot see Stop
        self._best: Solution | None = None
        earned = sum(order.revenue or 0 for order in rest.orders)
        self._offset = finished(job, rest, Plan()).cost - earned

    @property
    def best(self) -> Solution:
        """A plan keeps its place, as the same object, until a better one is found."""
        assert self._best, "no work is done yet"
        return self._best

    @property
    def used(self) -> float:
        return self.budget.used(self.first)

    def together(self, work: Callable[[Worker], None], keepers: Sequence[Keeper] = ()) -> None:
        """Runs the work on every thread. Where there are keepers, only their plans count."""
        futures = [self.threads.submit(work, worker) for worker in self.workers]
        while wait(futures, REPORT_SECONDS).not_done:
            if self.job.stop.is_set() and self.interrupt:
                self.interrupt()
            self._report(keepers)
        for future in futures:
            future.result()
        found = [keeper.best for keeper in keepers] or [worker.best() for worker in self.workers]
        self._best = min([self._best, *found] if self._best else found, key=lambda plan: plan.rank)
        self._report(keepers)

    def gather(self) -> None:
        """Every worker goes on from the best plan."""
        for worker in self.workers:
            worker.load(self.best)

    def _report(self, keepers: Sequence[Keeper]) -> None:
        if self._best is None:
            return
        states = [worker.state for worker in self.workers if not worker.state["toll"]]
        ranks = [keeper.best.rank for keeper in keepers] or [
            (float(state["best_missing"]), float(state["best_cost"])) for state in states
        ]
        missing, cost = min([self._best.rank, *ranks])
        done = int(self.first.state["iterations"])
        left_out = min(int(missing), int(self.first.state["left_out_count"]))
        self.job.report(
            Progress(self.budget.elapsed, min(1, self.used), cost + self._offset, left_out, done)
        )
