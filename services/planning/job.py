"""What every planning method is given."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from model.day import Day
from model.errors import BadInput
from model.plan import Plan
from services.travel.router import Router

Scope = Literal["anything", "carriers", "routes"]


@dataclass(frozen=True)
class Settings:
    seconds: float = 10.0
    iterations: int | None = None  # per thread, in place of seconds: the same answer every time
    threads: int | None = None  # None: every core
    seed: int = 0
    method: str = "search"
    robust: bool = False
    scope: Scope = "anything"  # what of the job's `start` may change
    change_cost: float = 0.0  # per order that leaves the carrier it has in `start`

    def __post_init__(self) -> None:
        if not 0 <= self.seconds <= 86_400:
            raise BadInput("seconds: give a number from 0 to 86400")
        if self.iterations is not None and self.iterations < 0:
            raise BadInput("iterations: give 0 or more")
        if self.threads is not None and not 1 <= self.threads <= 256:
            raise BadInput("threads: give a number from 1 to 256")
        if self.seed < 0 or not self.change_cost >= 0:
            raise BadInput("seed and change cost cannot be negative")


@dataclass(frozen=True)
class Progress:
    seconds: float
    fraction: float  # of the budget, 0 to 1
    cost: float  # of the best plan so far
    unserved: int = 0
    iterations: int = 0


@dataclass(frozen=True)
class Job:
    day: Day
    router: Router
    settings: Settings = Settings()
    start: Plan | None = None  # a plan to improve; the parts that no longer fit are dropped
    report: Callable[[Progress], None] = lambda progress: None
    stop: threading.Event = field(default_factory=threading.Event)  # set: give the best so far


Method = Callable[[Job], Plan]
