"""What a simulation finds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from model.plan import RouteKey
from services.planning.traffic.recourse import Rule


@dataclass(frozen=True)
class StopRisk:
    """One order's pickup or dropoff at a customer's, with its chances from 0 to 1."""

    order: str
    action: str
    route: RouteKey
    start: float
    missed: float
    elsewhere: float  # served, at another of the customer's places


@dataclass(frozen=True)
class RouteRisk:
    extra_cost: float  # the mean, of misses, lateness and overtime
    misses: float
    overtime_chance: float


@dataclass(frozen=True, eq=False)
class Outlook:
    rule: Rule
    planned_cost: float
    costs: NDArray[np.float64]  # one for each scenario
    stops: list[StopRisk]
    routes: dict[RouteKey, RouteRisk]

    @property
    def mean_cost(self) -> float:
        return float(self.costs.mean())

    @property
    def misses(self) -> float:
        """Orders missed on an average day."""
        return sum(stop.missed for stop in self.stops)

    def cost_within(self, share: float) -> float:
        """The cost that this share of days stays within."""
        return float(np.quantile(self.costs, share))
