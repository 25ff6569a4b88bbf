"""Prices small changes to tours of deliveries, remembering the answers."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from services.planning.methods.network import Network, Solution, Tour

REMEMBERED = 200_000


class Round(NamedTuple):
    """A van's deliveries in order, loaded at whichever depot is cheapest."""

    cost: float
    van: int
    doors: tuple[int, ...] = ()
    depot: int = -1


class Layout(NamedTuple):
    rounds: tuple[Round, ...]
    bids: tuple[int, ...] = ()


class Rounds:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.priced = lru_cache(REMEMBERED)(self._priced)
        self.inserted = lru_cache(REMEMBERED)(self._inserted)

    def order(self, door: int) -> int:
        return self.network.nodes[door].order

    def _depots(self, van: int, orders: list[int]) -> list[int]:
        network = self.network
        return [d for d in network.vans[van].stock if network.may_carry(van, d, orders)]

    def _cheapest(self, van: int, depots: list[int], ways: Iterable[tuple[int, ...]]) -> Round:
        best = Round(math.inf, van)
        for doors in ways if depots else ():
            for depot in depots:
                if (cost := self.network.tour_cost(Tour(van, (depot, *doors)))) < best.cost:
                    best = Round(cost, van, doors, depot)
        return best

    def _priced(self, van: int, doors: tuple[int, ...]) -> Round:
        if not doors:
            return Round(0.0, van)
        return self._cheapest(van, self._depots(van, [*map(self.order, doors)]), [doors])

    def _inserted(self, van: int, doors: tuple[int, ...], order: int) -> Round:
        """The round with this order at its best position and place."""
        ways = (
            (*doors[:position], door, *doors[position:])
            for door in self.network.doors[order]
            for position in range(len(doors) + 1)
        )
        return self._cheapest(van, self._depots(van, [*map(self.order, doors), order]), ways)

    def without(self, old: Round, orders: Iterable[int]) -> Round:
        gone = {door for order in orders for door in self.network.doors[order]}
        if gone.isdisjoint(old.doors):
            return old
        return self.priced(old.van, tuple(door for door in old.doors if door not in gone))

    def idle(self, rounds: list[Round]) -> list[Round]:
        """An empty round for each kind of van that has a copy to spare."""
        busy = [old.van for old in rounds]
        vans = enumerate(self.network.vans)
        return [Round(0.0, index) for index, van in vans if busy.count(index) < van.count]

    def place(self, rounds: list[Round], order: int, kind: str | None = None) -> float:
        """Inserts the order where it costs least, unless its fallback is less; gives the cost."""
        extra, change = self.network.fallbacks[order], None
        for old in (*rounds, *self.idle(rounds)):
            if kind in (None, self.network.vans[old.van].crew.vehicle.kind):
                new = self.inserted(old.van, old.doors, order)
                if new.cost - old.cost < extra:
                    extra, change = new.cost - old.cost, (old, new)
        if change:
            rounds[:] = [*(old for old in rounds if old != change[0]), change[1]]
        return extra

    def first_layout(self, crowd_first: bool) -> Layout:
        """Cheapest insertion, farthest customers first; then each bid that saves is accepted."""
        rounds: list[Round] = []
        bids: list[int] = []
        for kind in ("crowd", None) if crowd_first else (None,):
            self._fill(rounds, bids, kind)
        offers = self.network.offers
        left = set(self.network.left(solution_from(rounds)))
        drivers: set[str] = set()
        won: set[int] = set()
        for index in sorted(
            range(len(offers)), key=lambda i: offers[i].cost / len(offers[i].orders)
        ):
            driver, orders, cost = offers[index]
            if driver in drivers or not won.isdisjoint(orders):
                continue
            lighter = [self.without(old, orders) for old in rounds]
            saving = sum(old.cost for old in rounds) - sum(new.cost for new in lighter)
            if cost < saving + sum(self.network.fallbacks[order] for order in orders & left):
                rounds[:] = [new for new in lighter if new.doors]
                bids.append(index)
                drivers.add(driver)
                won |= orders
        self._fill(rounds, bids)
        return Layout(tuple(rounds), tuple(bids))

    def _fill(self, rounds: list[Round], bids: list[int], kind: str | None = None) -> None:
        network = self.network

        def remoteness(order: int) -> float:
            door = network.doors[order][0]
            return min((network.distance[d][door] for d in range(network.depot_count)), default=0)

        for order in sorted(
            network.left(solution_from(rounds, bids)), key=remoteness, reverse=True
        ):
            self.place(rounds, order, kind)


def solution_from(rounds: Iterable[Round], bids: Iterable[int] = ()) -> Solution:
    tours = tuple(Tour(old.van, (old.depot, *old.doors)) for old in rounds)
    return Solution(tours, tuple(bids))
