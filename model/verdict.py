"""What the checker finds: broken rules, and the cost in its parts."""

from dataclasses import dataclass, field

from model.plan import RouteKey


@dataclass(frozen=True)
class Violation:
    rule: str  # a stable word such as 'window' or 'capacity'
    message: str
    order: str | None = None
    route: RouteKey | None = None
    size: float = 0.0  # by how much, in the rule's own unit


@dataclass
class RouteFigures:
    distance: float = 0.0
    driving_minutes: float = 0.0
    service_minutes: float = 0.0
    waiting_minutes: float = 0.0
    late_minutes: float = 0.0
    finish: float = 0.0
    trips: int = 0
    cost: float = 0.0  # without lateness and revenue
    arrivals: list[float] = field(default_factory=list)  # one per stop
    departures: list[float] = field(default_factory=list)


@dataclass
class Costs:
    vans: float = 0.0
    crowd: float = 0.0  # crowd drivers whom we route
    bids: float = 0.0
    taxis: float = 0.0
    lateness: float = 0.0
    revenue: float = 0.0

    @property
    def total(self) -> float:
        return self.vans + self.crowd + self.bids + self.taxis + self.lateness - self.revenue


@dataclass
class Verdict:
    violations: list[Violation] = field(default_factory=list)
    costs: Costs = field(default_factory=Costs)
    routes: dict[RouteKey, RouteFigures] = field(default_factory=dict)

    @property
    def valid(self) -> bool:
        return not self.violations
