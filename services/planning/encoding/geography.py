"""The travel tables of one search, and which orders lie near which."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from model.day import Order
from services.planning.kernel.layout import NO_WAY
from services.travel.router import Router

NEIGHBOURS = 100
BLOCK_CELLS = 500_000  # tables are made in blocks, so that no temporary is as large as they are
SORT_FROM = 300
MIRROR_UP_TO = 2000  # places; a larger table would cost more memory than it saves time


def own_places(order: Order) -> list[str]:
    return list(dict.fromkeys(visit.place for visit in order.dropoff + order.pickup))


def near_together(orders: list[Order], router: Router) -> list[Order]:
    """The orders along a space-filling curve, so that neighbours share cache lines."""
    if len(orders) < SORT_FROM:
        return orders
    doors = [order.door.place for order in orders]

    def squares(pivot: int) -> NDArray[np.float64]:
        return np.nan_to_num(router.tables([doors[pivot]], doors)[0][0], posinf=0) ** 2

    west = squares(int(squares(0).argmax()))
    east = squares(int(west.argmax()))
    north = squares(int(np.minimum(west, east).argmax()))
    code = np.zeros(len(orders), np.int64)
    for shift, axis in enumerate((west - east, west + east - 2 * north)):
        rank = axis.argsort(kind="stable").argsort() * 256 // len(orders)
        for bit in range(8):
            code |= (rank >> bit & 1) << 2 * bit + shift
    return [orders[index] for index in code.argsort(kind="stable")]


class Geography:
    """Tables over the places in use. One more, `anywhere`, is no distance from any other."""

    def __init__(self, places: Sequence[str], router: Router) -> None:
        self.places = list(dict.fromkeys(places))
        self.index = {name: index for index, name in enumerate(self.places)}
        self.anywhere = len(self.places)
        self.size = self.anywhere + 1
        self.distances = np.zeros((self.size, self.size))
        self.times = self.distances  # shared for as long as time is distance times `time_scale`
        self.time_scale = 0.0
        self.has_gaps = False
        rows = max(64, BLOCK_CELLS // self.size)
        blocks = [slice(at, min(at + rows, self.anywhere)) for at in range(0, self.anywhere, rows)]
        for block in blocks:
            self._fill(block, *router.tables(self.places[block], self.places))
        self.time_scale = self.time_scale or 1.0
        tables = [self.distances] + [self.times] * (self.times is not self.distances)
        self.symmetric = all(
            np.array_equal(table[block, : block.stop], table[: block.stop, block].T)
            for table in tables
            for block in blocks
        )

    def _fill(self, block: slice, distances: NDArray, minutes: NDArray) -> None:
        gaps = np.isinf(distances)
        if has_gaps := bool(gaps.any()):
            self.has_gaps = True
            distances, minutes = np.where(gaps, 0, distances), np.where(gaps, 0, minutes)
        if self.times is self.distances:
            longest = distances.argmax()
            if not self.time_scale and distances.flat[longest]:
                self.time_scale = float(minutes.flat[longest] / distances.flat[longest])
            slow_enough = self.time_scale >= 0.2 or not self.has_gaps  # NO_WAY must outlast NEVER
            if not slow_enough or np.abs(distances * self.time_scale - minutes).max() > 1e-10:
                self.times = self.distances * self.time_scale
                self.times[self.distances == NO_WAY] = NO_WAY
                self.time_scale = 1.0
        if self.times is not self.distances:
            self.times[block, :-1] = np.where(gaps, NO_WAY, minutes) if has_gaps else minutes
        self.distances[block, :-1] = np.where(gaps, NO_WAY, distances) if has_gaps else distances

    @property
    def pace(self) -> float:
        """Distance per minute, on the ways from one place."""
        drivable = self.distances[0] < NO_WAY
        minutes = self.times[0, drivable].sum() * self.time_scale
        return float(self.distances[0, drivable].sum() / minutes) if minutes else 1.0

    def cells(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Flat distances and times. Where ways are one-way, the transposed table may follow."""

        def flat(table: NDArray[np.float64]) -> NDArray[np.float64]:
            if self.symmetric or self.size > MIRROR_UP_TO:
                return table.ravel()
            return np.concatenate([table.ravel(), table.T.ravel()])

        distances = flat(self.distances)
        return distances, distances if self.times is self.distances else flat(self.times)

    def neighbours(self, orders: Sequence[Order], seed: int) -> NDArray[np.int32]:
        """For each order: itself, then the nearest others, by the closest of their places."""
        count, width = len(orders), min(NEIGHBOURS, len(orders))
        own = [[self.index[name] for name in own_places(order)] for order in orders]
        places = np.concatenate(own)
        firsts = np.cumsum([0, *map(len, own)])
        doors = places[firsts[:-1]]
        dice = np.random.default_rng(seed)
        nearest = np.empty((count, width), np.int32)
        rows = max(1, BLOCK_CELLS // len(places))
        for first in range(0, count, rows):
            last = min(count, first + rows)
            apart = self.distances[places[firsts[first] : firsts[last]]].take(places, axis=1)
            if len(places) > count:
                apart = np.minimum.reduceat(apart, firsts[:-1], axis=1)
                apart = np.minimum.reduceat(apart, firsts[first:last] - firsts[first], axis=0)
                apart += 0.1 * self.distances[np.ix_(doors[first:last], doors)]
                apart += 1e-6 * dice.random(apart.shape)
            apart[np.arange(last - first), np.arange(first, last)] = -1
            chosen = np.argpartition(apart, width - 1, axis=1)[:, :width]
            ranks = np.take_along_axis(apart, chosen, 1).argsort(axis=1, kind="stable")
            nearest[first:last] = np.take_along_axis(chosen, ranks, 1)
        return nearest
