"""The search's tuning values."""

import math
from dataclasses import astuple, dataclass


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
    near_orders: int = 12  # whose routes are asked to take an order
    scan_all_below: int = 8  # with fewer routes in use, all are asked
    pool_margin: float = 4  # in temperatures above the current plan


@dataclass(frozen=True)
class Tuning:
    moves: Moves = Moves()
    steps: Steps = Steps()
    open_day: Cooling = Cooling(2, 0.015, 2500)
    timed_day: Cooling = Cooling(3, 0.02, 350, 250)
    auction: Cooling = Cooling(1.5, 0.02, 700)
    reheat: Cooling = Cooling(0.7, 0.02)
    exploring: float = 0.4  # the share of a timed day's rounds before all reheat the best plan
    mending: Cooling = Cooling(0.3, 0.01)
    polish: Cooling = Cooling(0.1, 0.01)
    most_rounds: int = 16
    closing: float = 0.12  # the share of the budget for recombining and polishing

    def __post_init__(self) -> None:
        if min(*astuple(self.moves), *astuple(self.steps)) < 0 or not 0 <= self.closing < 1:
            raise ValueError("tuning values cannot be negative, and shares are below 1")
