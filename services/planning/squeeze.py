"""When a round is tried with a van fewer. Among tight windows, none closes by itself."""

from collections import Counter

from services.planning.worker import Solution

CHANCES = 2  # for each number of routes
CLOSE_ENOUGH = 0.015  # of the best plan's cost: a single round is often this far off


class Squeeze:
    def __init__(self) -> None:
        self._misses: Counter[int] = Counter()

    def most_routes(self, best: Solution) -> int:
        """The number to try, or 0 if it has had its chances."""
        fewer = max(0, best.routes - 1)
        return fewer if self._misses[fewer] < CHANCES else 0

    def judge(self, most_routes: int, found: Solution, best: Solution) -> None:
        if found.missing > best.missing:
            self._misses[most_routes] = CHANCES
        elif found.cost > best.cost * (1 + CLOSE_ENOUGH):
            self._misses[most_routes] += 1
