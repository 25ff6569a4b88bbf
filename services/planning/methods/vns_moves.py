"""The seven moves of Macrina and others, and an eighth for bids, which their problem lacks."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, permutations, product
from random import Random
from typing import NamedTuple, TypeVar

from services.planning.methods.insertion import Layout, Round, Rounds, solution_from

GAIN = 1e-7
Item = TypeVar("Item")


class Change(NamedTuple):
    extra: float  # infinite if it breaks a rule
    old: tuple[Round, ...]
    new: tuple[Round, ...]
    bids: tuple[int, ...] | None = None

    def applied(self, layout: Layout) -> Layout:
        kept = (old for old in layout.rounds if old not in self.old)
        rounds = (*kept, *(new for new in self.new if new.doors))
        return Layout(rounds, layout.bids if self.bids is None else self.bids)


Move = Callable[[Layout], Iterator[Change]]


def _change(old: tuple[Round, ...], new: tuple[Round, ...]) -> Change:
    return Change(sum(r.cost for r in new) - sum(r.cost for r in old), old, new)


class Moves:
    """Each move gives its neighbours in random order. Vans and crowd drivers are treated alike."""

    def __init__(self, rounds: Rounds, dice: Random) -> None:
        self.rounds, self.network, self.dice = rounds, rounds.network, dice
        self.all: list[Move] = [
            self.two_opt,
            self.move_node,
            self.swap_between,
            self.swap_within,
            self.new_route_best,
            self.new_route,
            self.remove_and_insert,
            self.award,
        ]

    def _mixed(self, items: Iterable[Item]) -> list[Item]:
        mixed = list(items)
        self.dice.shuffle(mixed)
        return mixed

    def _kind(self, old: Round) -> str:
        return self.network.vans[old.van].crew.vehicle.kind

    def two_opt(self, layout: Layout) -> Iterator[Change]:
        """Reverses part of a round, or exchanges the tails of two."""
        priced, count = self.rounds.priced, len(layout.rounds)
        for first, second in self._mixed((i, j) for i in range(count) for j in range(i, count)):
            one, other = layout.rounds[first], layout.rounds[second]
            a, b = one.doors, other.doors
            for i, j in self._mixed(product(range(len(a) + 1), range(len(b) + 1))):
                if first == second and j > i + 1:
                    yield _change((one,), (priced(one.van, a[:i] + a[i:j][::-1] + a[j:]),))
                elif first != second and (a[i:] or b[j:]):
                    new = priced(one.van, a[:i] + b[j:]), priced(other.van, b[:j] + a[i:])
                    yield _change((one, other), new)

    def _moved(self, pairs: Iterable[tuple[Round, ...]]) -> Iterator[Change]:
        rounds = self.rounds
        for source, target in self._mixed(pairs):
            for order in self._mixed(map(rounds.order, source.doors)):
                new = rounds.inserted(target.van, target.doors, order)
                yield _change((source, target), (rounds.without(source, [order]), new))

    def move_node(self, layout: Layout) -> Iterator[Change]:
        return self._moved(permutations(layout.rounds, 2))

    def swap_between(self, layout: Layout) -> Iterator[Change]:
        """Two orders change rounds, each going to its best position."""
        rounds = self.rounds
        for one, other in self._mixed(combinations(layout.rounds, 2)):
            for a, b in self._mixed(product(one.doors, other.doors)):
                rest = tuple(door for door in one.doors if door != a)
                first = rounds.inserted(one.van, rest, rounds.order(b))
                if first.doors:
                    rest = tuple(door for door in other.doors if door != b)
                    second = rounds.inserted(other.van, rest, rounds.order(a))
                    yield _change((one, other), (first, second))

    def swap_within(self, layout: Layout) -> Iterator[Change]:
        for old in self._mixed(layout.rounds):
            for i, j in self._mixed(combinations(range(len(old.doors)), 2)):
                doors = list(old.doors)
                doors[i], doors[j] = doors[j], doors[i]
                yield _change((old,), (self.rounds.priced(old.van, tuple(doors)),))

    def new_route_best(self, layout: Layout) -> Iterator[Change]:
        """Starts a van or a crowd driver on one order, only where that saves."""
        pairs = product(layout.rounds, self.rounds.idle([*layout.rounds]))
        return (change for change in self._moved(pairs) if change.extra < -GAIN)

    def new_route(self, layout: Layout) -> Iterator[Change]:
        """Starts a van on one order, whatever it costs."""
        vans = [idle for idle in self.rounds.idle([*layout.rounds]) if self._kind(idle) == "fleet"]
        return self._moved(product(layout.rounds, vans))

    def remove_and_insert(self, layout: Layout) -> Iterator[Change]:
        """One move of a node for each pairing of van and crowd driver, in turn, as one change."""
        moved = layout
        for kinds in product(("fleet", "crowd"), repeat=2):
            everyone = (*moved.rounds, *self.rounds.idle([*moved.rounds]))
            pairs = (
                (source, target)
                for source, target in product(moved.rounds, everyone)
                if source != target and (self._kind(source), self._kind(target)) == kinds
            )
            if step := next((c for c in self._moved(pairs) if c.extra < float("inf")), None):
                moved = step.applied(moved)
                yield _change(layout.rounds, moved.rounds)

    def award(self, layout: Layout) -> Iterator[Change]:
        """Accepts a bid or takes one back, or places one order afresh: in a round or a taxi."""
        network, offers = self.network, self.network.offers
        left = set(network.left(solution_from(*layout)))
        crowd = {order for bid in layout.bids for order in offers[bid].orders}
        loose = (~order for order in range(len(network.orders)) if order not in crowd)
        for choice in self._mixed((*range(len(offers)), *loose)):
            won = [choice] if choice >= 0 and choice not in layout.bids else []
            touched = offers[choice].orders if choice >= 0 else frozenset([~choice])
            drivers = [offers[bid].driver for bid in won]
            lost = [
                b for b in layout.bids if offers[b].orders & touched or offers[b].driver in drivers
            ]
            rounds = [self.rounds.without(old, touched) for old in layout.rounds]
            extra = sum(new.cost for new in rounds) - sum(old.cost for old in layout.rounds)
            if extra == float("inf"):
                continue
            extra += sum(offers[bid].cost for bid in won) - sum(offers[bid].cost for bid in lost)
            extra -= sum(network.fallbacks[order] for order in touched & left)
            rounds = [new for new in rounds if new.doors]
            freed = touched.union(*(offers[bid].orders for bid in lost))
            for order in sorted(freed - touched if won else freed):
                extra += self.rounds.place(rounds, order)
            bids = (*(bid for bid in layout.bids if bid not in lost), *won)
            yield Change(extra, layout.rounds, tuple(rounds), bids)
