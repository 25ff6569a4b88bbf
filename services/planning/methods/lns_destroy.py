"""The five destroy operators of Mancini and Gansterer (2022), section 7.3."""

from collections.abc import Callable, Iterable
from random import Random
from statistics import median
from typing import NamedTuple

from services.planning.methods.network import Network, Solution

REMOVED = 5  # customers that the two random removals take
NEIGHBOURS = 3  # the radius is the usual distance to a customer's third nearest
MOST_FREED = 8  # of each kind, so that a dense spot still gives a small model


class Damage(NamedTuple):
    removed: list[int]  # orders taken out of tours
    candidates: list[int]  # orders of the crowd, or of taxis, that a tour may now take
    together: frozenset[int] = frozenset()  # orders that all go to tours, or none


class Destroyer:
    def __init__(self, network: Network, dice: Random) -> None:
        self.network, self.dice = network, dice
        doors = [doors[0] for doors in network.doors]
        self.apart = [[network.distance[a][b] for b in doors] for a in doors]
        self.radius = median(sorted(row)[: NEIGHBOURS + 1][-1] for row in self.apart)

    def damage(self, solution: Solution) -> Damage:
        """What one operator, drawn from those that apply, does to the solution."""
        self.solution = solution
        self.routed = [order for tour in solution.tours for order in self.network.carried(tour)]
        self.others = self.network.left(Solution(solution.tours))
        operators: list[Callable[[], Damage]] = []
        if self.routed:
            operators += [self._random, self._worst, self._cluster_from_routes]
        if self.others:
            operators.append(self._cluster_from_crowd)
        if solution.bids:
            operators.append(self._bundle)
        return self.dice.choice(operators)()

    def _near(self, centres: Iterable[int], among: list[int]) -> list[int]:
        rows = [(centre, self.apart[centre]) for centre in centres]
        away = {o: min(0 if o == centre else row[o] for centre, row in rows) for o in among}
        return sorted((o for o in among if away[o] <= self.radius), key=away.__getitem__)[
            :MOST_FREED
        ]

    def _removing(self, removed: list[int]) -> Damage:
        return Damage(removed, self._near(removed, self.others))

    def _random(self) -> Damage:
        return self._removing(self.dice.sample(self.routed, min(REMOVED, len(self.routed))))

    def _worst(self) -> Damage:
        """Customers are drawn in proportion to the distance that their removal saves."""
        network, luck = self.network, {}
        distance = network.distance
        for tour in self.solution.tours:
            ring = (*tour.nodes, tour.nodes[0])
            for before, node, after in zip(ring, ring[1:], ring[2:], strict=False):
                saving = distance[before][node] + distance[node][after] - distance[before][after]
                luck[network.nodes[node].order] = self.dice.expovariate(1) / max(1e-9, saving)
        return self._removing(sorted(luck, key=luck.__getitem__)[:REMOVED])

    def _cluster_from_routes(self) -> Damage:
        return self._removing(self._near([self.dice.choice(self.routed)], self.routed))

    def _cluster_from_crowd(self) -> Damage:
        cluster = self._near([self.dice.choice(self.others)], self.others)
        return Damage(self._near(cluster, self.routed), cluster)

    def _bundle(self) -> Damage:
        bundle = self.network.offers[self.dice.choice(self.solution.bids)].orders
        return Damage(self._near(bundle, self.routed), sorted(bundle), bundle)
