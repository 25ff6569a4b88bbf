"""Wedelin's method (1995): prices that are pushed, ever harder, until whole columns fit."""

import numpy as np

from services.planning.columns import Columns
from services.planning.encoding.tables import Array
from services.planning.sweeps.matrix import regrets, transpose
from services.planning.sweeps.rows import FAVOUR, ROW, sweep
from services.planning.tuning import Mixing

SPARE_FAVOURS = 3
WIDEST_GAP = 2  # in costs per order; a row with one column would have no end to its price


class Ascent:
    """The columns may grow between steps. Each step works on a core of the most promising."""

    def __init__(self, columns: Columns, prices: Array, mixing: Mixing, scale: float) -> None:
        self.columns, self.prices, self.mixing, self.scale = columns, prices.copy(), mixing, scale
        rows = self._rows = np.zeros(len(columns.limits), ROW)
        rows["limit"] = np.minimum(columns.limits, columns.orders)
        rows["last_favour"] = np.cumsum(rows["limit"] + SPARE_FAVOURS)
        rows["first_favour"] = rows["last_favour"] - rows["limit"] - SPARE_FAVOURS
        rows["may_idle"][columns.orders :] = True
        self._favours = np.zeros(rows["last_favour"][-1], FAVOUR)
        self._leaders = np.zeros(rows["limit"].max() + 1, FAVOUR)
        self.core, self.reduced = np.zeros(0, int), np.zeros(0)
        self.ceiling = np.inf  # on an order's price

    def step(self, push: float, dice: np.random.Generator) -> int:
        """Sweeps the rows a few times, and gives the number of cells that it visited."""
        columns, favours, mixing = self.columns, self._favours, self.mixing
        self._choose_core()
        core = self.core
        row_first = np.zeros(len(self._rows) + 2, np.uint32)
        members = np.empty((columns.first[core + 1] - columns.first[core]).sum(), np.uint32)
        transpose(columns.first, columns.rows, core, row_first, members)
        favours["place"] = np.searchsorted(core, favours["place"])
        rows = np.tile(np.flatnonzero(self._rows["limit"]), (mixing.sweeps, 1))
        sweep(
            dice.permuted(rows, axis=1).ravel(),
            self._rows,
            self.prices,
            row_first,
            members,
            self.reduced,
            favours,
            self._leaders,
            push,
            mixing.nudge * self.scale,
            mixing.memory,
            WIDEST_GAP * self.scale,
        )
        favours["place"] = core[favours["place"]]
        return mixing.sweeps * len(members)

    def _choose_core(self) -> None:
        """By regret: the cheapest columns alone would starve a row whose price is too low."""
        columns, favours = self.columns, self._favours
        reduced = columns.reduced_costs(self.prices)
        reduced[: columns.orders] -= np.maximum(0, columns.costs[: columns.orders] - self.ceiling)
        np.subtract.at(reduced, favours["place"], favours["amount"])
        regret = np.empty_like(reduced)
        regrets(columns.first, columns.rows, reduced, np.full(len(self._rows), np.inf), regret)
        size = min(int(self.mixing.core * len(self._rows)), len(reduced) - 1)
        inside = regret <= np.partition(regret, size)[size]
        inside[: columns.orders] = inside[favours["place"]] = True
        self.core = np.flatnonzero(inside)
        self.reduced = reduced[self.core]

    def fit(self) -> Array | None:
        """The columns that pay at these prices, if they serve each order once within the limits."""
        columns, chosen = self.columns, self.core[self.reduced < 0]
        used = np.bincount(columns.entries(chosen)[0], minlength=len(self._rows))
        return chosen if used[: columns.orders].all() and (used <= columns.limits).all() else None
