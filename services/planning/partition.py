"""Set partitioning on OR-Tools: the best mix of the routes and bids that the search has met."""

import time
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from services.planning.columns import Columns
from services.planning.encoding.tables import Array

FIRST_BIDS = 5  # of each bundle, to begin with
CORE_SIZES = (300, 700, 1500, 4000)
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
limits/nodes = 100
"""


class Partition:
    """Works on cores of promising columns. With no deadline, the answer is always the same."""

    def __init__(self, columns: Columns, incumbent: Array, deadline: float | None) -> None:
        self.columns, self.incumbent, self.deadline = columns, incumbent, deadline
        self.bound = -np.inf
        self.reduced = np.zeros(0)
        self._solver: Any = None
        self._interrupted = False

    def interrupt(self) -> None:
        """Callable from any thread."""
        self._interrupted = True
        if solver := self._solver:
            solver.InterruptSolve()

    def _load(self, core: Array, whole: bool) -> None:
        columns = self.columns
        rows, members = columns.entries(core)
        by_row = members[rows.argsort(kind="stable")].tolist()
        ends = np.cumsum(np.bincount(rows, minlength=len(columns.limits))).tolist()
        model = linear_solver_pb2.MPModelProto()
        upper = 1 if whole else np.inf
        for cost in columns.costs[core].tolist():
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
            model.solution_hint.var_value.extend((1.0 * np.isin(core, self.incumbent)).tolist())
        solver = pywraplp.Solver.CreateSolver("SCIP" if whole else "GLOP")
        solver.LoadModelFromProto(model)
        solver.SetSolverSpecificParametersAsString(MIP_OPTIONS if whole else LP_OPTIONS)
        self._solver = solver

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
        wanted[columns.first_bid : columns.first_route] = rank < FIRST_BIDS
        wanted[self.incumbent] = True
        for _ in range(MOST_PRICINGS):
            self._load(np.flatnonzero(wanted), whole=False)
            if (answer := self._solve()) is None:
                return False
            self.bound = answer.objective_value
            self.reduced = columns.reduced_costs(np.array(answer.dual_value))
            entering = self._cheapest(~wanted & (self.reduced < -WHOLE), 2 * len(columns.limits))
            if len(entering) <= len(columns.limits) // 20:
                break
            wanted[entering] = True
        return True

    def _cheapest(self, among: Array, most: int) -> Array:
        found = np.flatnonzero(among)
        return found[np.argsort(self.reduced[found], kind="stable")[:most]]

    def best_mix(self) -> Array | None:
        """The columns of a plan that beats the incumbent, if ever larger cores hold one."""
        columns, found = self.columns, None
        for size in CORE_SIZES:
            cost = columns.costs[self.incumbent].sum()
            # A plan that uses a column costs at least the bound plus its reduced cost.
            hopeful = self._cheapest(self.reduced < cost - self.bound - WHOLE, size)
            if not len(hopeful):
                break
            core = np.union1d(hopeful, self.incumbent)
            self._load(core, whole=True)
            answer = self._solve((pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE))
            if answer is not None and answer.objective_value < cost - WHOLE:
                found = self.incumbent = core[np.array(answer.variable_value) > 0.5]
            if (
                answer is None
                or answer.status != linear_solver_pb2.MPSOLVER_OPTIMAL
                or len(hopeful) < size
            ):
                break
        return found
