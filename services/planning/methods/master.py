"""The linear master problem: tours, bids and fallbacks share out the orders, in fractions."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np
from ortools.linear_solver import pywraplp

from services.planning.methods.branching import Column, Limits, closed_arcs
from services.planning.methods.network import Network, Tour


class Master:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
        self.order_rows = [solver.Constraint(1, 1) for _ in network.orders]
        self.van_rows = [solver.Constraint(-math.inf, van.count) for van in network.vans]
        self.fleet_row = solver.Constraint(0, math.inf)
        drivers = {offer.driver: None for offer in network.offers}
        driver_rows = {driver: solver.Constraint(-math.inf, 1) for driver in drivers}
        self.columns: dict[Column, pywraplp.Variable] = {}
        self.orders: dict[Column, frozenset[int]] = {}
        self.costs: dict[Column, float] = {}
        self.values: dict[Column, float] = {}
        self.closed = closed_arcs(network, Limits())
        self._bounds: dict[Column, tuple[float, float]] = {}
        self.fallbacks = [
            self._variable(cost, {row: 1})
            for row, cost in zip(self.order_rows, network.fallbacks, strict=True)
        ]
        self._variable(network.penalty, {self.fleet_row: 1})  # keeps every branch solvable
        for index, offer in enumerate(network.offers):
            self._add(index, offer.cost, sorted(offer.orders), [driver_rows[offer.driver]])

    def _variable(self, cost: float, rows: dict[pywraplp.Constraint, int]) -> pywraplp.Variable:
        variable = self.solver.NumVar(0, math.inf, "")
        self.solver.Objective().SetCoefficient(variable, cost)
        for row, coefficient in rows.items():
            row.SetCoefficient(variable, coefficient)
        return variable

    def _add(self, column: Column, cost: float, orders: list[int], rows: list) -> None:
        uses = Counter([*(self.order_rows[order] for order in orders), *rows])
        self.columns[column] = self._variable(cost, uses)
        self.orders[column], self.costs[column] = frozenset(orders), cost

    def add(self, tour: Tour) -> bool:
        if tour in self.columns or math.isinf(cost := self.network.tour_cost(tour)):
            return False
        self._add(tour, cost, self.network.carried(tour), [self.van_rows[tour.van], self.fleet_row])
        return True

    def limit(self, limits: Limits) -> None:
        network = self.network
        self.closed = closed_arcs(network, limits)
        self.fleet_row.SetBounds(*limits.tours)
        fixed, closed = {*limits.fixed.tours, *limits.fixed.bids}, self.closed.tolist()
        for column, variable in self.columns.items():
            if isinstance(column, Tour):
                path = pairwise((-1, *column.nodes, -1))
                shut = any(closed[column.van][tail][head] for tail, head in path)
            else:
                shut = column in limits.lost or not limits.routed.isdisjoint(self.orders[column])
            bounds = int(column in fixed), 0 if shut else math.inf
            if bounds != self._bounds.get(column, (0, math.inf)):
                self._bounds[column] = bounds
                variable.SetBounds(*bounds)
        for order, variable in enumerate(self.fallbacks):
            cost = network.fallbacks[order] + network.penalty * (order in limits.routed)
            self.solver.Objective().SetCoefficient(variable, cost)

    def solve(self) -> float | None:
        """The least cost with the columns so far; None if the solver fails."""
        if self.solver.Solve() != self.solver.OPTIMAL:
            self.values = {}
            return None
        values = ((column, variable.solution_value()) for column, variable in self.columns.items())
        self.values = {column: value for column, value in values if value > 1e-6}
        self.duals = np.array([row.dual_value() for row in self.order_rows])
        self.van_duals = [row.dual_value() + self.fleet_row.dual_value() for row in self.van_rows]
        return self.solver.Objective().Value()

    def promising(self, count: int) -> dict[Tour, float]:
        """The tours of least reduced cost that serve no order twice, with their costs."""
        reduced = {
            tour: self.costs[tour] - self.duals[list(orders)].sum() - self.van_duals[tour.van]
            for tour, orders in self.orders.items()
            if isinstance(tour, Tour) and len(self.network.carried(tour)) == len(orders)
        }
        return {tour: self.costs[tour] for tour in sorted(reduced, key=reduced.__getitem__)[:count]}

    def without_repeats(self, column: Column) -> Column:
        """The column without second visits to an order, added if it keeps the rules."""
        if not isinstance(column, Tour):
            return column
        first: dict[tuple[int, int], int] = {}
        for node in column.nodes:
            first.setdefault(self.network.nodes[node][:2], node)
        tour = Tour(column.van, tuple(first.values()))
        self.add(tour)
        return tour
