"""Splits orders into drivable clusters whose diameters add up to the least.

The model is that of Mancini and Gansterer 2022, section 5.1. Each solver returns one row of
cluster labels for every number of clusters that it reaches, the fewest clusters first.
`apart` holds the distances among `orders`, and a member is an index into both.
"""

import numpy as np
from numba import njit

from services.auction.arrays import MOST_ORDERS, Floats, Ints, Parcels
from services.auction.kernel.trips import drivable, inner
from services.compiling import compiled

NOBODY = -1


@inner
def _diameter(apart: Floats, members: Ints) -> float:
    widest = 0.0
    for index in range(len(members)):
        for earlier in range(index):
            widest = max(widest, apart[members[index], members[earlier]])
    return widest


@njit
def _allowed(parcels: Parcels, orders: Ints, members: Ints) -> bool:
    if len(members) > MOST_ORDERS:
        return False
    chosen = members.copy()
    for index in range(len(members)):
        chosen[index] = orders[members[index]]
    return len(members) == 0 or drivable(parcels, chosen)


@njit
def _subset_diameters(parcels: Parcels, orders: Ints, apart: Floats) -> Floats:
    """By bit mask; infinite for a subset that nobody could drive."""
    diameters, members = np.full(1 << len(orders), np.inf), orders.copy()
    diameters[0] = 0
    for subset in range(1, len(diameters)):
        if diameters[subset & (subset - 1)] < np.inf:
            size = 0
            for member in range(len(orders)):
                if subset >> member & 1:
                    members[size] = member
                    size += 1
            if _allowed(parcels, orders, members[:size]):
                diameters[subset] = _diameter(apart, members[:size])
    return diameters


@compiled
def exact_clusters(parcels: Parcels, orders: Ints, apart: Floats) -> Ints:
    """Optimal, by dynamic programming over subsets."""
    size, everyone = len(orders), (1 << len(orders)) - 1
    diameters = _subset_diameters(parcels, orders, apart)
    least = np.full((everyone + 1, size + 1), np.inf)
    first = np.zeros((everyone + 1, size + 1), np.int64)
    least[0, 0] = 0
    for group in range(1, everyone + 1):
        cluster = group
        while cluster:
            if cluster & group & -group and diameters[cluster] < np.inf:
                for count in range(1, size + 1):
                    total = diameters[cluster] + least[group ^ cluster, count - 1]
                    if total < least[group, count]:
                        least[group, count], first[group, count] = total, cluster
            cluster = (cluster - 1) & group
    labels, rows = np.zeros((size, size), np.int64), 0
    for count in range(1, size + 1):
        if least[everyone, count] < np.inf:
            group = everyone
            for label in range(count, 0, -1):
                for member in range(size):
                    if first[group, label] >> member & 1:
                        labels[rows, member] = label
                group ^= first[group, label]
            rows += 1
    return labels[:rows]


@njit
def _changed(cluster: Ints, leaves: int, joins: int, into: Ints) -> Ints:
    """A cluster, which is a row padded with NOBODY, less one member and with another."""
    size = 0
    for member in cluster:
        if member != NOBODY and member != leaves:
            into[size] = member
            size += 1
    into[size] = joins
    return into[: size + (joins != NOBODY)]


@inner
def _store(cluster: Ints, members: Ints) -> None:
    for index in range(len(cluster)):
        cluster[index] = members[index] if index < len(members) else NOBODY


@njit
def _widths(apart: Floats, clusters: Ints) -> Floats:
    widths, room = np.zeros(len(clusters)), np.zeros(MOST_ORDERS + 1, np.int64)
    for row in range(len(clusters)):
        widths[row] = _diameter(apart, _changed(clusters[row], NOBODY, NOBODY, room))
    return widths


@njit
def _merge(parcels: Parcels, orders: Ints, apart: Floats, clusters: Ints) -> bool:
    """Joins the two clusters that widen least, and leaves the last row spare."""
    widths, room = _widths(apart, clusters), np.zeros(2 * MOST_ORDERS + 1, np.int64)
    best, joined, kept, spare = np.inf, room[:0].copy(), 0, 0
    for one in range(len(clusters)):
        size = len(_changed(clusters[one], NOBODY, NOBODY, room))
        for other in range(one):
            if apart[clusters[one, 0], clusters[other, 0]] - widths[one] - widths[other] < best:
                both = room[: size + len(_changed(clusters[other], NOBODY, NOBODY, room[size:]))]
                growth = _diameter(apart, both) - widths[one] - widths[other]
                if growth < best and _allowed(parcels, orders, both):
                    best, joined, kept, spare = growth, both.copy(), other, one
    if best < np.inf:
        _store(clusters[kept], joined)
        _store(clusters[spare], clusters[-1])
    return best < np.inf


@njit
def _adopt(parcels: Parcels, orders: Ints, apart: Floats, clusters: Ints, member: int) -> bool:
    """Puts a member into the cluster that it widens least."""
    widths, room = _widths(apart, clusters), np.zeros(MOST_ORDERS + 1, np.int64)
    best, host = np.inf, 0
    for row in range(len(clusters)):
        grown = _changed(clusters[row], NOBODY, member, room)
        growth = _diameter(apart, grown) - widths[row]
        if growth < best and _allowed(parcels, orders, grown):
            best, host = growth, row
    if best < np.inf:
        _store(clusters[host], _changed(clusters[host], NOBODY, member, room))
    return best < np.inf


@njit
def _dissolve(parcels: Parcels, orders: Ints, apart: Floats, clusters: Ints) -> bool:
    """Shares out the smallest cluster that the others can take, and leaves the last row spare."""
    for size in range(1, MOST_ORDERS):
        for row in range(len(clusters)):
            if clusters[row, size - 1] == NOBODY or clusters[row, size] != NOBODY:
                continue
            trial, placed = clusters.copy(), True
            _store(trial[row], clusters[-1])
            for member in clusters[row, :size]:
                placed = placed and _adopt(parcels, orders, apart, trial[:-1], member)
            if placed:
                for index in range(len(clusters)):
                    _store(clusters[index], trial[index])
                return True
    return False


@njit
def _exchange(parcels: Parcels, orders: Ints, apart: Floats, one: Ints, other: Ints) -> bool:
    """Moves a member of one cluster to the other, alone or in a swap, if that narrows them."""
    room = np.zeros((2, MOST_ORDERS + 1), np.int64)
    before = _diameter(apart, _changed(one, NOBODY, NOBODY, room[0]))
    before += _diameter(apart, _changed(other, NOBODY, NOBODY, room[1]))
    for gives in one:
        for takes in other:
            if gives == NOBODY:
                return False
            new_one = _changed(one, gives, takes, room[0])
            new_other = _changed(other, takes, gives, room[1])
            if (
                len(new_one)
                and _diameter(apart, new_one) + _diameter(apart, new_other) < before - 1e-9
                and _allowed(parcels, orders, new_one)
                and _allowed(parcels, orders, new_other)
            ):
                _store(one, new_one)
                _store(other, new_other)
                return True
            if takes == NOBODY:
                break
    return False


@njit
def _narrow(parcels: Parcels, orders: Ints, apart: Floats, clusters: Ints) -> None:
    """Exchanges members between nearby clusters until no exchange helps."""
    improved = True
    while improved:
        improved, widths = False, _widths(apart, clusters)
        for one in range(len(clusters)):
            for other in range(len(clusters)):
                reach = 2 * (widths[one] + widths[other])
                if one != other and apart[clusters[one, 0], clusters[other, 0]] < reach:
                    improved |= _exchange(parcels, orders, apart, clusters[one], clusters[other])


@compiled
def good_clusters(parcels: Parcels, orders: Ints, apart: Floats) -> Ints:
    """From one order each, does away with a cluster at a time and improves the rest."""
    size = count = len(orders)
    clusters, labels = np.full((size, MOST_ORDERS), NOBODY), np.zeros((size, size), np.int64)
    for member in range(size):
        clusters[member, 0] = member
    while True:
        for row in range(count):
            for member in clusters[row]:
                if member != NOBODY:
                    labels[count - 1, member] = row
        left = clusters[:count]
        if not (_merge(parcels, orders, apart, left) or _dissolve(parcels, orders, apart, left)):
            return labels[count - 1 :]
        count -= 1
        _narrow(parcels, orders, apart, clusters[:count])
