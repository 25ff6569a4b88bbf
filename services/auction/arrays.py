"""The arrays that the compiled loops read.

A node is a row or column of the travel tables. Order number i is delivered at node i.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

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
