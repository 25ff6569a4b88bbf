"""A job's time or iterations, as a method spends them."""

import math
import time
from dataclasses import replace

from services.planning.job import Job, Progress

REPORT_SECONDS = 0.1


class Budget:
    def __init__(self, job: Job) -> None:
        self.job, self.settings = job, job.settings
        self.repeatable = job.settings.iterations is not None
        self.iterations = 0
        self._began = time.monotonic()
        self._reported = -math.inf
        self._best: tuple[float, int] | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        return math.inf if self.repeatable else max(0.0, self.settings.seconds - self.seconds)

    @property
    def fraction(self) -> float:
        if self.settings.iterations is None:
            spent, whole = self.seconds, self.settings.seconds
        else:
            spent, whole = self.iterations, self.settings.iterations
        return 1.0 if spent >= whole else spent / whole

    def lasts(self, share: float = 1.0) -> bool:
        """Whether work may go on, within this share of the budget. Reports progress too."""
        if self._best and self.seconds - self._reported >= REPORT_SECONDS:
            self._reported = self.seconds
            self.job.report(Progress(self.seconds, self.fraction, *self._best, self.iterations))
        return self.fraction < share and not self.job.stop.is_set()

    def found(self, cost: float, unserved: int) -> None:
        """Notes the best plan so far."""
        self._best = cost, unserved
        self.lasts()

    def part(self, share: float) -> "Budget":
        """A budget for one phase, which may take this share of the time that is left."""
        seconds = share * max(0.0, self.settings.seconds - self.seconds)
        part = Budget(
            replace(self.job, settings=replace(self.settings, seconds=seconds), report=self._relay)
        )
        part._best = self._best
        return part

    def _relay(self, progress: Progress) -> None:
        self.found(progress.cost, progress.unserved)
