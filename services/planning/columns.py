"""The routes that the workers have met, the bids and the taxis, as one set-partitioning matrix.

Its rows are the orders (each served once), then the kinds of vehicle, then the drivers.
"""

from collections.abc import Sequence

import numpy as np

from services.planning.encoding.tables import Array
from services.planning.kernel import layout
from services.planning.kernel.layout import NONE
from services.planning.route_pool import RoutePool, spread
from services.planning.worker import Solution, Worker


class Columns:
    """Routes come first, then bids, then for each order a column for a taxi or no carrier."""

    def __init__(self, workers: Sequence[Worker], best: Solution) -> None:
        problem = self.problem = workers[0].problem
        tables, self.orders = problem.tables, len(problem.orders)
        pool = RoutePool.merged([worker.drain_pool() for worker in workers], self._keys(best))
        self.routes, self.stops = pool.routes, pool.stops
        bids, bundles, kinds = tables["bids"], tables["bundles"], tables["kinds"]
        self.first_bid = len(self.routes)
        self.first_skip = self.first_bid + len(bids)
        cells, in_route = spread(self.routes["first"], self.routes["last"])
        nodes = self.stops["node"][cells]
        drops = nodes < self.orders
        won = bundles[bids["bundle"]]
        members, in_bid = spread(won["first_order"], won["last_order"])
        entries = (
            (nodes[drops], in_route[drops]),
            (self.orders + self.routes["kind"], np.arange(self.first_bid)),
            (tables["bundle_orders"][members], self.first_bid + in_bid),
            (self.orders + len(kinds) + bids["driver"], np.arange(self.first_bid, self.first_skip)),
            (np.arange(self.orders), self.first_skip + np.arange(self.orders)),
        )
        self.row, self.column = map(np.concatenate, zip(*entries, strict=True))
        self.limits = np.concatenate(
            [np.ones(self.orders), kinds["count"], np.ones(problem.drivers)]
        )
        skips = tables["orders"]["skip_cost"] + tables["orders"]["missing"] * (
            1 + 2 * abs(best.cost)
        )
        self.costs = np.concatenate([self.routes["cost"], bids["price"], skips])
        self.incumbent = self._chosen_by(best)

    def _keys(self, solution: Solution) -> Array:
        tables = self.problem.tables
        keys = tables["routes"]["kind"].astype(np.uint64)
        drops = solution.stops[solution.stops["node"] < self.orders]
        np.add.at(keys, drops["route"], tables["orders"]["key"][drops["node"]])
        return keys[np.unique(drops["route"])]

    def _chosen_by(self, solution: Solution) -> Array:
        chosen = np.zeros(len(self.costs), bool)
        chosen[: self.first_bid] = np.isin(self.routes["key"], self._keys(solution))
        chosen[self.first_bid + solution.won[solution.won != NONE]] = True
        covered = np.bincount(self.row[chosen[self.column]], minlength=len(self.limits))
        chosen[self.first_skip :] = covered[: self.orders] == 0
        return chosen

    def reduced_costs(self, prices: Array) -> Array:
        return self.costs - np.bincount(self.column, prices[self.row], len(self.costs))

    def solution(self, chosen: Array) -> Solution:
        """The plan made of these columns' routes and bids. Its cost is known once it is loaded."""
        tables = self.problem.tables
        routes = self.routes[chosen[chosen < self.first_bid]]
        routes = routes[np.argsort(routes["kind"], kind="stable")]
        unit = np.arange(len(routes)) - np.searchsorted(routes["kind"], routes["kind"])
        cells, owners = spread(routes["first"], routes["last"])
        stops = self.stops[cells].astype(layout.STOP)
        stops["route"] = (tables["kinds"]["first"][routes["kind"]] + unit)[owners]
        bids = chosen[(chosen >= self.first_bid) & (chosen < self.first_skip)] - self.first_bid
        won = np.full(self.problem.drivers, NONE, np.int32)
        won[tables["bids"]["driver"][bids]] = bids
        return Solution(stops, won)
