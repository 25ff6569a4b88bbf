"""The arrays that the compiled search runs on, and the calls to it."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from services.travel.maps.atlas import Ints
from services.travel.pathfinding.search import EFFORT, search
from services.travel.router import Table

ROWS_PER_TASK = 32


class Slots(NamedTuple):
    """Places on the network, a row each: the states they lie on (-1 pads), and how far along."""

    states: Ints
    shares: Table

    def rows(self, rows: slice) -> "Slots":
        return Slots(self.states[rows], self.shares[rows])

    def backwards(self) -> "Slots":
        return Slots(self.states, 1 - self.shares)


class Found(NamedTuple):
    km: np.ndarray
    minutes: np.ndarray
    # The rest is about the last origin; `search` explains it.
    arrival: Ints
    previous: Ints
    entered: np.ndarray


class Graph:
    def __init__(self, before: Ints, after: Ints, turns: Table, whole: Table) -> None:
        """`turns` and `whole` hold the effort, minutes and km of each turn and of each state."""
        order = np.argsort(before, kind="stable")
        starts = np.searchsorted(before[order], np.arange(len(whole) + 1))
        steps = np.ascontiguousarray((turns + whole[before])[order])
        self.arrays = (starts.astype(np.uint32), after[order].astype(np.uint32), steps, whole)
        self.size = len(whole)

    def explore(self, origins: Slots, targets: Slots, everywhere: bool = False) -> Found:
        wanted = np.full(self.size, everywhere, dtype=np.uint8)
        wanted[targets.states[targets.states >= 0]] = 1
        room = 2 * len(self.arrays[1]) + 2  # a turn is tried from the origin, and once more at most
        labels, previous = np.zeros((self.size, 3)), np.empty(self.size, np.int64)
        work = (labels, previous, np.empty(room), np.empty(room, np.int64))
        km, minutes = np.empty((2, len(origins.states), len(targets.states)), np.float32)
        arrival = np.zeros(len(targets.states), np.int64)
        search(self.arrays, tuple(origins), tuple(targets), work, (wanted, km, minutes, arrival))
        return Found(km, minutes, arrival, previous, np.isfinite(labels[:, EFFORT]))

    def tables(self, origins: Slots, targets: Slots) -> np.ndarray:
        """The table of km and that of minutes, measured on every core."""
        tables = np.empty((2, len(origins.states), len(targets.states)), np.float32)

        def fill(first: int) -> None:
            rows = slice(first, first + ROWS_PER_TASK)
            tables[0, rows], tables[1, rows] = self.explore(origins.rows(rows), targets)[:2]

        firsts, cores = range(0, len(origins.states), ROWS_PER_TASK), os.cpu_count() or 1
        with ThreadPoolExecutor(cores) as pool:
            # In waves, because the program cannot quit until all that was handed out is done.
            for wave in range(0, len(firsts), 2 * cores):
                list(pool.map(fill, firsts[wave : wave + 2 * cores]))
        return tables
