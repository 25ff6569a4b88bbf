"""The search's tuning values."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Tuning:
    mean_removed: float = 10
    longest_string: float = 10
    split_chance: float = 0.5
    split_end: float = 0.1
    blink_chance: float = 0.01
    cut_chance: float = 0.05  # that a tail is offered to an idle van
    near_orders: int = 12  # whose routes are asked to take an order
    scan_all_below: int = 8  # with fewer routes in use, all are asked
    hot: float = 3  # temperatures, in mean costs per order
    cold: float = 0.015
    scatter: float = 0.03  # how often each move is tried, against 1 for strings
    whole_route: float = 0.01
    open_route: float = 0.02
    swap_tails: float = 0.4
    force_bid: float = 1.0
    via_point: float = 0.3
    pool_margin: float = 4  # in temperatures above the current plan
    plain_round: float = 1500  # iterations per order; more are better spent on another round
    auction_round: float = 700
    most_rounds: int = 16
    auction_hot: float = 1.5
    auction_cold: float = 0.02
    polish: float = 0.05
    closing: float = 0.12  # the share of the budget for recombining and polishing

    def __post_init__(self) -> None:
        if any(getattr(self, field.name) < 0 for field in fields(self)):
            raise ValueError("tuning values cannot be negative")
        if not 0 < self.cold <= self.hot:
            raise ValueError("the search must cool")
