"""The search's tuning values."""

import math
from dataclasses import astuple, dataclass, replace


@dataclass(frozen=True)
class Cooling:
    """One round of annealing. Temperatures are in mean costs per order."""

    hot: float
    cold: float
    iterations_per_order: float = 0  # more than this are better spent on another round
    longer_from_orders: float = math.inf  # a larger day needs more per order, in proportion

    def iterations(self, orders: int) -> float:
        return self.iterations_per_order * orders * max(1, orders / self.longer_from_orders)

    def __post_init__(self) -> None:
        if not 0 < self.cold <= self.hot:
            raise ValueError("a round must cool, and stay above zero")


@dataclass(frozen=True)
class Moves:
    """How often each move is tried at first, against 1 for removing strings."""

    scatter: float = 0.03
    whole_route: float = 0.01
    open_route: float = 0.02
    swap_tails: float = 0.4
    rewire: float = 0.6
    force_bid: float = 1.0
    via_point: float = 0.3


@dataclass(frozen=True)
class Steps:
    """What the kernel reads: the fields of `layout.TUNING`."""

    mean_removed: float = 10
    longest_string: float = 10
    split_chance: float = 0.5  # that a string spares some of its stops
    split_end: float = 0.1
    blink_chance: float = 0.01  # that the best place is overlooked
    cut_chance: float = 0.05  # that a tail is offered to an idle van
    time_weight: float = 0.3  # of delay against detour, at most
    near_orders: int = 14  # whose routes are asked to take an order
    scan_all_below: int = 8  # with fewer routes in use, all are asked
    pool_margin: float = 4  # in temperatures above the current plan
    pricing_trials: int = 10  # variations of each route
    pricing_removed: int = 3  # orders in one variation, at most
    pricing_offers: int = 40  # neighbours asked to take their places
    pricing_moved: float = 0.3  # the chance that a route first changes vehicle
    pricing_kinds: int = 10  # drawn, of which the cheapest takes it


@dataclass(frozen=True)
class Parts:
    """Reheating a few routes at a time, after the rounds of a day with windows."""

    share: float = 0.55  # of the rounds' budget
    least_orders: int = 50
    most_orders: int = 140
    cooling: Cooling = Cooling(1.2, 0.04, 60)
    slack: float = 0.4  # by which a reheat may end worse, on average, and be kept
    meetings: int = 3  # at which all threads go on from the best plan


@dataclass(frozen=True)
class Mixing:
    """Pricing routes and fitting them together. Money is in mean costs per order."""

    longest_routes: float = 10  # orders on average; longer ones seldom fit together
    least_effort: float = 80  # the budget, in iterations per order
    usual_effort: float = 1000  # for which the values below hold
    after: float = 0.1  # of the budget goes to annealing first, for a plan to beat
    meetings: int = 5  # at which the threads share their routes
    trial_meetings: int = 2  # by when it must be beaten; one more, if no attempt has ended
    # Wedelin's method
    core: float = 12  # columns for each row
    sweeps: int = 20  # in a step
    first_push: float = 0.05
    push_step: float = 0.003
    last_push: float = 0.6
    nudge: float = 0.02
    memory: float = 0.5
    # Pricing
    first_pricings: int = 30
    first_seeds: float = 0.8  # routes varied in one pricing, for each order
    seeds: float = 0.4
    pricing_every: int = 4  # steps
    noise: float = 0.15  # in the choice of those routes
    lift: float = 0.03
    temperature: float = 0.2
    pool_below: float = 0.5
    most_routes: int = 200  # for each order
    # The plans found
    polish: Cooling = Cooling(0.15, 0.01, 10)
    elite: float = 2  # of their routes go to set partitioning, for each order

    def paced(self, effort: float) -> "Mixing":
        """Hastier or more patient, for a budget of this many iterations per order."""
        share = effort / self.usual_effort
        patience = share**0.7
        return replace(
            self,
            first_pricings=max(1, round(self.first_pricings * min(share, patience, 3))),
            push_step=self.push_step / min(patience, 2),
            elite=self.elite * min(max(1, patience / 2), 2),
        )


@dataclass(frozen=True)
class Tuning:
    mixing: Mixing = Mixing()
    moves: Moves = Moves()
    steps: Steps = Steps()
    open_day: Cooling = Cooling(2, 0.015, 2500)
    timed_day: Cooling = Cooling(3, 0.02, 350, 250)
    auction: Cooling = Cooling(1.5, 0.02, 700)
    reheat: Cooling = Cooling(0.7, 0.02)
    exploring: float = 0.6  # the share of a timed day's rounds before all reheat the best plan
    parts: Parts = Parts()
    mending: Cooling = Cooling(0.3, 0.01)
    polish: Cooling = Cooling(0.1, 0.01)
    most_rounds: int = 16
    closing: float = 0.12  # the share of the budget for recombining and polishing

    def __post_init__(self) -> None:
        if min(*astuple(self.moves), *astuple(self.steps)) < 0 or not 0 <= self.closing < 1:
            raise ValueError("tuning values cannot be negative, and shares are below 1")
