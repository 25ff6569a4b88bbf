"""Set partitioning on OR-Tools: the best mix of the routes and bids that the search has met."""

import time
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from services.planning.columns import Columns
from services.planning.problem import Array

FIRST_BIDS = 5  # of each bundle, to begin with
MOST_WHOLE_COLUMNS = 2000
DIVE_STEP = 0.2  # the share of the split columns' weight that is fixed at once
LEFT_OVER_FINE = 1.0  # in median order prices
MOST_PRICINGS = 8
WHOLE = 1e-6
LP_OPTIONS = "use_dual_simplex: true use_preprocessing: false"
MIP_OPTIONS = """
separating/maxroundsroot = 3
separating/maxrounds = 0
presolving/maxrestarts = 0
propagating/probing/maxprerounds = 0
branching/relpscost/sbiterquot = 0.05
branching/relpscost/sbiterofs = 2000
limits/nodes = 300
"""


class Partition:
    """Works on a core of promising columns. Without a deadline, it gives the same answer each time."""

    def __init__(self, columns: Columns, deadline: float | None) -> None:
        self.columns, self.deadline = columns, deadline
        self.core = np.zeros(0, int)
        self.bound = -np.inf
        self.prices = self.reduced = self.values = np.zeros(0)
        self._solver: Any = None
        self._interrupted = False

    def interrupt(self) -> None:
        """Callable from any thread."""
        self._interrupted = True
        if solver := self._solver:
            solver.InterruptSolve()

    def _load(self, core: Array, costs: Array, whole: bool) -> None:
        columns = self.columns
        position = np.full(len(costs), -1)
        position[core] = np.arange(len(core))
        inside = position[columns.column] >= 0
        rows, members = columns.row[inside], position[columns.column[inside]]
        by_row = members[rows.argsort(kind="stable")].tolist()
        ends = np.cumsum(np.bincount(rows, minlength=len(columns.limits))).tolist()
        model = linear_solver_pb2.MPModelProto()
        upper = 1 if whole else np.inf
        for cost in costs[core].tolist():
            model.variable.add(
                lower_bound=0, upper_bound=upper, objective_coefficient=cost, is_integer=whole
            )
        for row, (first, last) in enumerate(zip([0, *ends], ends, strict=False)):
            model.constraint.add(
                lower_bound=1 if row < columns.orders else -np.inf,
                upper_bound=columns.limits[row],
                var_index=by_row[first:last],
                coefficient=[1] * (last - first),
            )
        if whole:
            model.solution_hint.var_index.extend(range(len(core)))
            model.solution_hint.var_value.extend(columns.incumbent[core].astype(float).tolist())
        solver = pywraplp.Solver.CreateSolver("SCIP" if whole else "GLOP")
        solver.LoadModelFromProto(model)
        solver.SetSolverSpecificParametersAsString(MIP_OPTIONS if whole else LP_OPTIONS)
        self._solver, self.core = solver, core

    def _solve(self, good: tuple[int, ...] = (pywraplp.Solver.OPTIMAL,)) -> Any:
        if self.deadline is not None:
            left = self.deadline - time.monotonic()
            if left < 0.002:
                return None
            self._solver.SetTimeLimit(int(1000 * left))
        if self._interrupted or self._solver.Solve() not in good:
            return None
        answer = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(answer)
        self.values = np.array(answer.variable_value)
        return answer

    def relax(self) -> bool:
        """Solves the linear relaxation, pricing bids into the core while they help."""
        columns = self.columns
        tables = columns.problem.tables
        wanted = np.ones(len(columns.costs), bool)
        rank = (
            np.arange(len(tables["bids"]))
            - tables["bundles"]["first_bid"][tables["bids"]["bundle"]]
        )
        wanted[columns.first_bid : columns.first_skip] = rank < FIRST_BIDS
        wanted |= columns.incumbent
        for _ in range(MOST_PRICINGS):
            self._load(np.flatnonzero(wanted), columns.costs, whole=False)
            if (answer := self._solve()) is None:
                return False
            self.bound, self.prices = answer.objective_value, np.array(answer.dual_value)
            self.reduced = columns.reduced_costs(self.prices)
            entering = self._cheapest(~wanted & (self.reduced < -WHOLE), 2 * len(columns.limits))
            if len(entering) <= len(columns.limits) // 20:
                break
            wanted[entering] = True
        return True

    def _cheapest(self, among: Array, most: int) -> Array:
        found = np.flatnonzero(among)
        return found[np.argsort(self.reduced[found], kind="stable")[:most]]

    def _core(self, gap: float, most: int) -> Array:
        """No plan within `gap` of the bound can use a column whose reduced cost is more."""
        wanted = self.columns.incumbent.copy()
        wanted[self._cheapest(self.reduced <= gap, most)] = True
        return wanted

    def best_mix(self) -> Array | None:
        """The chosen columns of the integer model, if it finds better than the incumbent."""
        columns = self.columns
        cost = columns.costs[columns.incumbent].sum()
        if cost - self.bound < WHOLE:
            return None
        core = np.flatnonzero(self._core(cost - self.bound, MOST_WHOLE_COLUMNS))
        self._load(core, columns.costs, whole=True)
        answer = self._solve((pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE))
        if answer is None or answer.objective_value > cost - WHOLE:
            return None
        return self.core[self.values > 0.5]

    def dive(self) -> Array | None:
        """Rounds the relaxation a few columns at a time, routes first.

        Leaving an order out is made affordable, since the search can put it back on some route.
        """
        columns = self.columns
        worth = np.maximum(self.prices[: columns.orders], 0)
        costs = columns.costs.copy()
        skips = costs[columns.first_skip :]
        np.minimum(skips, worth + LEFT_OVER_FINE * np.median(worth), out=skips)
        wanted = self._core(np.inf, 4 * len(columns.limits))
        wanted[columns.first_skip :] = True
        self._load(np.flatnonzero(wanted), costs, whole=False)
        room = columns.limits.copy()
        while self._solve() is not None:
            split = (
                (self.values > WHOLE) & (self.values < 1 - WHOLE) & (self.core < columns.first_skip)
            )
            if not split.any():
                return self.core[self.values > 0.5]
            routes = split & (self.core < columns.first_bid)
            ranked = np.flatnonzero(routes if routes.any() else split)
            ranked = ranked[np.argsort(-self.values[ranked], kind="stable")]
            for index in ranked[: 1 + int(self.values[ranked].sum() * DIVE_STEP)].tolist():
                rows = columns.rows_of(self.core[index])
                if room[rows].min() >= 1:
                    room[rows] -= 1
                    self._solver.variable(index).SetLb(1)
        return None
