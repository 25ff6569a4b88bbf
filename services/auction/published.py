"""Corridors and clusters, flat and in space-time (Mancini and Gansterer 2022 and 2024)."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeVar

import numpy as np

from services.auction.arrays import MOST_ORDERS, Floats, Ints
from services.auction.kernel.clustering import exact_clusters, good_clusters
from services.auction.kernel.trips import drivable
from services.auction.market import Market
from services.travel.projection import positions

EXACT_ORDERS = 12  # groups up to this size are clustered optimally
LARGEST_GROUP = 250  # larger ones are halved first
SLICE_MINUTES = 180  # the thickness that the 2024 paper found best
SLICE_SHIFTS = 3  # each slicing starts a third of a slice after the last
WIDEST_LOADS = 2  # the widest corridors hold about this many bundles

Item = TypeVar("Item")


def coarse_to_fine(items: Sequence[Item]) -> list[Item]:
    """The first, the last, the middle, the quarters...: wherever it is cut, a fair sample."""

    def fineness(index: int) -> int:
        return -len(items) if index in (0, len(items) - 1) else -(index & -index)

    return [items[index] for index in sorted(range(len(items)), key=fineness)]


def _by_label(orders: Ints, labels: Ints) -> list[Ints]:
    ranked = np.argsort(labels, kind="stable")
    return np.split(orders[ranked], np.flatnonzero(np.diff(labels[ranked])) + 1)


class Bundler:
    """Makes bundles by geometry alone. Each method yields whole partitions, the best first."""

    def __init__(self, market: Market, timed: bool) -> None:
        self.market, self.parcels, self.timed = market, market.parcels, timed
        every = np.arange(len(market.orders), dtype=np.int64)
        self.orders = every[[drivable(self.parcels, every[one : one + 1]) for one in every]]
        origins = self.parcels.origins
        ways = np.where(origins < 0, np.inf, self.parcels.distance[origins, every[:, None]])
        self.origin = origins[every, ways.argmin(axis=1)]  # each order's nearest
        self.minutes_out = self.parcels.minutes[self.origin, every]
        self.moment = self._moments() if timed and len(self.orders) else np.zeros(len(every))

    def _moments(self) -> Floats:
        """The middle of each window, as the distance driven in that time."""
        opens, closes, orders = self.parcels.opens, self.parcels.closes, self.orders
        known = np.concatenate([opens[opens > 0], closes[np.isfinite(closes)]])
        first, last = (known.min(), known.max()) if len(known) else (0, 0)
        minutes = self.minutes_out[orders].sum()
        speed = self.parcels.distance[self.origin[orders], orders].sum() / minutes if minutes else 1
        return speed * (np.maximum(opens, first) + np.minimum(closes, last)) / 2

    def _apart(self, orders: Ints) -> Floats:
        distance = self.parcels.distance[np.ix_(orders, orders)]
        moment = self.moment[orders]
        both_ways = np.minimum(distance + distance.T, 1e12) / 2
        return np.ascontiguousarray(np.hypot(both_ways, moment[:, None] - moment))

    def _halved(self, orders: Ints) -> list[Ints]:
        """Groups small enough to cluster, cut between their two farthest orders."""
        if len(orders) <= LARGEST_GROUP:
            return [orders]
        apart = self._apart(orders)
        one, other = np.unravel_index(apart.argmax(), apart.shape)
        ranked = orders[np.argsort(apart[one] ** 2 - apart[other] ** 2, kind="stable")]
        return [part for half in np.array_split(ranked, 2) for part in self._halved(half)]

    def _levels(self, orders: Ints) -> Ints:
        solver = exact_clusters if len(orders) <= EXACT_ORDERS else good_clusters
        return solver(self.parcels, orders, self._apart(orders))

    def clusters(self) -> Iterator[Ints]:
        """The clusters for every number of them, from the fewest to one an order."""
        groups = [(group, coarse_to_fine(list(self._levels(group)))) for group in self._groups()]
        for level in range(max((len(levels) for _, levels in groups), default=0)):
            for group, levels in groups:
                if level < len(levels):
                    yield from _by_label(group, levels[level])

    def _groups(self) -> list[Ints]:
        return self._halved(self.orders) if len(self.orders) else []

    def corridors(self) -> Iterator[Ints]:
        """Equal sectors about each origin, for many numbers of sectors."""
        if not len(self.orders):
            return
        points = positions(self.market.day)
        row = {place.id: index for index, place in enumerate(self.market.day.places)}
        at = np.nan_to_num(points[[row[place] for place in self.market.places]])
        fans = [
            (orders, _across_fan(at[orders] - at[self.origin[orders[0]]]), self._sectors(orders))
            for orders in _by_label(self.orders, self.origin[self.orders])
        ]
        for turn in range(max(len(counts) for *_, counts in fans)):
            for orders, across, counts in fans:
                for count in counts[turn : turn + 1]:
                    cell = np.minimum(across * count, count - 1).astype(np.int64)
                    cell += count * self._slices(orders, turn)
                    yield from chain.from_iterable(map(self._split, _by_label(orders, cell)))

    def _sectors(self, orders: Ints) -> list[int]:
        """The numbers of sectors to try: from a few bundles in each to about one order."""
        loads = self.parcels.load[orders].sum(axis=0) / np.maximum(self.parcels.capacity, 1e-9)
        bundles = max(loads.max(), len(orders) / MOST_ORDERS)
        slices = len(np.unique(self._slices(orders, 0)))
        fewest = max(1, math.floor(bundles / WIDEST_LOADS / slices))
        counts = np.geomspace(fewest, max(fewest, len(orders)), 17).round().astype(int)
        return coarse_to_fine(counts.tolist())

    def _slices(self, orders: Ints, turn: int) -> Ints:
        """Orders share a slice if a driver would leave for them at about the same time."""
        opens = self.parcels.opens[orders]
        if not self.timed or not opens.any():
            return np.zeros(len(orders), np.int64)
        leaves = np.maximum(opens, opens[opens > 0].min()) - self.minutes_out[orders]
        shift = turn % SLICE_SHIFTS / SLICE_SHIFTS
        first_hour = leaves.min() // 60 * 60
        return ((leaves - first_hour) / SLICE_MINUTES + shift).astype(np.int64)

    def _split(self, orders: Ints) -> list[Ints]:
        """A corridor as it is, or in the fewest clusters that can be driven."""
        if len(orders) <= MOST_ORDERS and drivable(self.parcels, orders):
            return [orders]
        parts = self._halved(orders)
        return [cluster for part in parts for cluster in _by_label(part, self._levels(part)[0])]


def _across_fan(offsets: Floats) -> Floats:
    """How far across, from 0 to 1, each point lies in the narrowest sector that holds them all."""
    angles = np.arctan2(offsets[:, 1], offsets[:, 0])
    ranked = np.sort(angles)
    gaps = np.diff(ranked, prepend=ranked[-1] - 2 * np.pi)
    turned = (angles - ranked[gaps.argmax()]) % (2 * np.pi)
    return turned / max(turned.max(), 1e-9)
