"""Splits the solutions into branches, in ways that leave the pricing problem as it was."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from services.planning.methods.network import DEPOT, PICKUP, Network, Solution, Tour

WHOLE = 1e-6
Column = Tour | int  # a tour, or a bid's index
Task = tuple[int, bool]  # an order, and whether this is its pickup
Pair = tuple[Task, Task]
Closed = NDArray[np.bool_]  # by van, tail and head; the last node stands for the start and the end
Key = TypeVar("Key")


class Limits(NamedTuple):
    """What a branch, or a dive, has settled."""

    tours: tuple[float, float] = (0, math.inf)  # how many are driven in all
    routed: frozenset[int] = frozenset()  # orders that a tour must take
    barred: frozenset[tuple[int, int]] = frozenset()  # vans, each with an order it may not take
    apart: tuple[Pair, ...] = ()  # the second never comes straight after the first
    linked: tuple[Pair, ...] = ()  # it always does, if either is in a tour
    lost: frozenset[int] = frozenset()  # bids
    fixed: Solution = Solution()


def _tasks(network: Network) -> list[Task]:
    return [(node.order, node.kind == PICKUP) for node in network.nodes]


def closed_arcs(network: Network, limits: Limits) -> Closed:
    orders, pickups = np.array([*_tasks(network), (-1, False)]).T
    closed = np.zeros((len(network.vans), len(orders), len(orders)), np.bool_)
    for van, order in limits.barred:
        closed[van][:, orders == order] = True
    for pair in (*limits.apart, *limits.linked):
        tails, heads = ((orders == order) & (pickups == pickup) for order, pickup in pair)
        closed |= tails[:, None] & heads if pair in limits.apart else tails[:, None] ^ heads
    return closed


def branches_of(network: Network, limits: Limits, values: dict[Column, float]) -> list[Limits]:
    """Branches that between them keep every whole solution, and not this fractional one."""
    return next(_splits(network, limits, values), [])


def _splits(
    network: Network, limits: Limits, values: dict[Column, float]
) -> Iterator[list[Limits]]:
    driven = {tour: value for tour, value in values.items() if isinstance(tour, Tour)}
    (fewest, most), tours = limits.tours, sum(driven.values())
    if WHOLE < tours % 1 < 1 - WHOLE and fewest < tours < most:
        yield [limits._replace(tours=t) for t in ((fewest, tours // 1), (tours // 1 + 1, most))]
    routed: dict[int, float] = defaultdict(float)
    taken: dict[tuple[int, int], float] = defaultdict(float)
    follows: dict[Pair, float] = defaultdict(float)
    tasks, vans = _tasks(network), range(len(network.vans))
    for tour, value in driven.items():
        for order in network.carried(tour):
            routed[order] += value * (order not in limits.routed)
            taken[tour.van, order] += value
        for tail, head in pairwise(tour.nodes):
            if DEPOT not in (network.nodes[tail].kind, network.nodes[head].kind):
                follows[tasks[tail], tasks[head]] += value
    for order in _most_split(routed):
        barred = limits.barred | {(van, order) for van in vans}
        yield [limits._replace(routed=limits.routed | {order}), limits._replace(barred=barred)]
    for bid in _most_split({c: value for c, value in values.items() if isinstance(c, int)}):
        won = Solution(bids=(*limits.fixed.bids, bid))
        yield [limits._replace(fixed=won), limits._replace(lost=limits.lost | {bid})]
    for van, order in _most_split(taken):
        others = {(other, order) for other in vans if other != van} - limits.barred
        if others:
            yield [limits._replace(barred=limits.barred | ban) for ban in ({(van, order)}, others)]
    yield from _neighbour_splits(limits, follows)


def _neighbour_splits(limits: Limits, follows: dict[Pair, float]) -> Iterator[list[Limits]]:
    """Both directions at once if possible: barring one alone only turns the tour round."""
    linked = set(limits.linked)
    free = {pair: share for pair, share in follows.items() if not linked & {pair, pair[::-1]}}
    either = {pair: share + follows.get((pair[1], pair[0]), 0) for pair, share in free.items()}
    choices = [[(first, second), (second, first)] for first, second in _most_split(either)]
    for pairs in choices or [[pair] for pair in _most_split(free)]:
        ways = [pair for pair in pairs if pair not in limits.apart]
        joined = [limits._replace(linked=(*limits.linked, pair)) for pair in ways]
        yield [*joined, limits._replace(apart=(*limits.apart, *ways))]


def _most_split(shares: dict[Key, float]) -> list[Key]:
    fractional = (key for key, share in shares.items() if WHOLE < share < 1 - WHOLE)
    return sorted(fractional, key=lambda key: abs(shares[key] - 0.5))
