"""The arrays that the compiled loops read.

A node is a row or column of the travel tables. Order number i is delivered at node i.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Group = tuple[int, ...]  # the numbers of a bundle's orders, ascending

NOWHERE = -1  # the last column of the tables: it takes no time to get there
MOST_ORDERS = 8  # in a bundle that a strategy makes

# What a simulated driver asks, before willingness.
PER_DISTANCE, PER_ORDER, PER_WAITING_HOUR = 2.0, 1.5, 2.0


class Parcels(NamedTuple):
    distance: Floats
    minutes: Floats
    opens: Floats
    closes: Floats
    service: Floats
    load: Floats  # order by dimension
    origins: Ints  # the nodes where each order can be collected, padded with NOWHERE
    ready: Floats  # when it can leave there
    collect_by: Floats
    skilled: Ints  # one bit for each kind of driver who has the order's skills
    capacity: Floats  # of a bundle


class Bidders(NamedTuple):
    home: Ints
    capacity: Floats  # driver by dimension
    free_from: Floats
    free_until: Floats
    max_detour: Floats
    willingness: Floats
    allowed: Flags  # driver by order: skills, pins and bans


class Carriers(NamedTuple):
    """The vans of an imagined market, then its drivers."""

    start: Ints
    end: Ints
    kind: Ints  # carriers of one kind share a row of `terms`, `capacity` and `allowed`
    terms: Floats  # by the columns below
    capacity: Floats
    allowed: Flags  # kind by order
    vans: int


FIXED, BY_DISTANCE, BY_ORDER, CREDIT, WILLINGNESS, DETOUR, LENGTH, STOPS, LEAVES, DUE = range(10)


class Surcharges(NamedTuple):
    """What a driver's bundle costs on top of its bid, in a hash table by the bundle's key."""

    keys: Ints  # 0 marks a free slot
    amounts: Floats  # a free slot holds the surcharge on any other bundle


class Ground(NamedTuple):
    """What all the imagined markets of a day share."""

    neighbours: Ints  # for each order, itself and then the nearest
    unplaced: Floats  # the cost of an order that nobody carries
    key: Ints  # a bundle's key is the exclusive or of its orders'


class Sketch(NamedTuple):
    """A rough plan of an imagined market, and the one last accepted."""

    route: Ints  # carrier by position
    size: Ints
    kept_route: Ints
    kept_size: Ints
    touched: Flags
    figures: Floats  # carrier by the columns below
    load: Floats
    key: Ints
    carrier: Ints  # of each order
    leaves: Floats  # each order's door, at the earliest
    latest: Floats  # start at its door
    candidates: Ints  # for each order, the carriers worth asking, padded with NOWHERE
    waiting: Ints  # the orders to be placed


COST, DRIVEN, LAST_OPENS, FIRST_CLOSES, SURCHARGE, DIRECT = range(6)
