"""How hard each round of an auction leans against the vans.

One more order on a van that is out anyway costs little, so the search fills every van it has, and
closing one would take many bids at once. A toll on routed orders drains the vans until only the
orders that need them are left; as it fades, the remaining vans fill up again. Each toll leads to
its own number of vans, so the rounds try several, and a negative one for more vans.
"""

from itertools import count

LADDER = (2.0, 0.7, 3.0, 1.2, 0.3, 5.0, 0.0, -0.5, 0.6, 0.15, -1.0, 1.5)  # in mean costs per order
NEARBY = (1.0, 0.6, 1.5)


class Tolls:
    def __init__(self) -> None:
        self._turns = count()
        self._results: list[tuple[tuple[float, float], float]] = []

    def next(self) -> float:
        """The ladder first; then every other toll is near the one that did best."""
        turn = next(self._turns)
        if turn < len(LADDER):
            return LADDER[turn]
        if turn % 2 or not self._results:
            return LADDER[turn // 2 % len(LADDER)]
        return min(self._results)[1] * NEARBY[turn % len(NEARBY)]

    def judge(self, toll: float, rank: tuple[float, float]) -> None:
        self._results.append((rank, toll))
