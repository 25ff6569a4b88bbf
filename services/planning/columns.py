"""The routes that the search has met, the bids and the taxis, as one set-partitioning matrix.

Its rows are the orders (each served once), then the kinds of vehicle, then the drivers.
"""

import numpy as np

from services.planning.encoding.problem import Problem
from services.planning.encoding.tables import Array, Growing
from services.planning.kernel import layout
from services.planning.kernel.layout import EPS, NONE
from services.planning.route_pool import RoutePool, spread
from services.planning.sweeps.matrix import subtract_prices
from services.planning.worker import Solution


class Columns:
    """First, for each order, a column for a taxi or no carrier; then the bids; then the routes.

    The rows of column `j` are `rows[first[j] : first[j + 1]]`.
    """

    def __init__(self, problem: Problem, missing_cost: float) -> None:
        self.problem, tables = problem, problem.tables
        orders, bids, kinds = tables["orders"], tables["bids"], tables["kinds"]
        self.orders = self.first_bid = len(orders)
        self.first_route = self.first_bid + len(bids)
        self.limits = np.concatenate(
            [np.ones(self.orders, int), kinds["count"], np.ones(problem.drivers, int)]
        )
        self.missing_cost = missing_cost
        self._costs = Growing(orders["skip_cost"] + orders["missing"] * missing_cost)
        self._first = Growing(np.arange(self.orders + 1))
        self._rows = Growing(np.arange(self.orders, dtype=np.uint32))
        self._routes, self._stops = Growing(RoutePool().routes), Growing(RoutePool().stops)
        self._keys, self._key_routes = np.zeros(0, np.uint64), np.zeros(0, int)
        bundles = tables["bundles"][bids["bundle"]]
        members, owners = spread(bundles["first_order"], bundles["last_order"])
        drivers = self.orders + len(kinds) + bids["driver"]
        self._append(bids["price"], tables["bundle_orders"][members], owners, drivers)

    def _append(self, costs: Array, orders: Array, owners: Array, carriers: Array) -> None:
        ends = np.cumsum(np.bincount(owners, minlength=len(costs)))
        self.first = self._first.extend(self._rows.size + ends + 1 + np.arange(len(ends)))
        self.rows = self._rows.extend(np.insert(orders.astype(np.uint32), ends, carriers))
        self.costs = self._costs.extend(costs)

    @property
    def pool(self) -> RoutePool:
        return RoutePool(self._routes.items, self._stops.items)

    def _find(self, keys: Array) -> Array:
        """Each key's place in the pool, or NONE."""
        if not len(self._keys):
            return np.full(len(keys), NONE)
        at = np.searchsorted(self._keys, keys) % len(self._keys)
        return np.where(self._keys[at] == keys, self._key_routes[at], NONE)

    def _store(self, pool: RoutePool) -> Array:
        """Keeps the stops, and gives the routes that point to them."""
        routes = pool.routes.copy()
        for end in ("first", "last"):
            routes[end] += self._stops.size
        self._stops.extend(pool.stops)
        return routes

    def add(self, pool: RoutePool) -> None:
        """Takes in new routes, and cheaper ways to drive known ones. Columns keep their numbers."""
        at = self._find(pool.routes["key"])
        known = np.flatnonzero(at != NONE)
        known = known[pool.routes["cost"][known] < self._routes.items["cost"][at[known]] - EPS]
        self._routes.items[at[known]] = self._store(pool.only(known))
        self.costs[self.first_route + at[known]] = pool.routes["cost"][known]
        fresh = np.flatnonzero(at == NONE)
        new = pool.only(fresh[pool.routes["key"][fresh].argsort()])
        slots = np.searchsorted(self._keys, new.routes["key"])
        numbers = self._routes.size + np.arange(len(slots))
        self._keys = np.insert(self._keys, slots, new.routes["key"])
        self._key_routes = np.insert(self._key_routes, slots, numbers)
        self._routes.extend(self._store(new))
        _, owners = spread(new.routes["first"], new.routes["last"])
        drops = new.stops["node"] < self.orders
        kinds = self.orders + new.routes["kind"]
        self._append(new.routes["cost"], new.stops["node"][drops], owners[drops], kinds)

    def entries(self, chosen: Array) -> tuple[Array, Array]:
        """The rows of these columns, and the place in `chosen` that each belongs to."""
        cells, owners = spread(self.first[chosen], self.first[chosen + 1])
        return self.rows[cells], owners

    def reduced_costs(self, prices: Array) -> Array:
        reduced = self.costs.copy()
        subtract_prices(self.first, self.rows, prices, reduced)
        return reduced

    def chosen_by(self, solution: Solution) -> Array:
        """The columns of a plan. A route that is not among them leaves its orders unserved."""
        tables = self.problem.tables
        keys = tables["routes"]["kind"].astype(np.uint64)
        drops = solution.stops[solution.stops["node"] < self.orders]
        np.add.at(keys, drops["route"], tables["orders"]["key"][drops["node"]])
        routes, won = self._find(keys[np.unique(drops["route"])]), solution.won
        chosen = np.concatenate(
            [self.first_bid + won[won != NONE], self.first_route + routes[routes != NONE]]
        )
        served = np.bincount(self.entries(chosen)[0], minlength=self.orders)[: self.orders]
        return np.concatenate([np.flatnonzero(served == 0), chosen])

    def solution(self, chosen: Array) -> Solution:
        """The plan made of these columns' routes and bids. Its cost is known once it is loaded."""
        tables = self.problem.tables
        routes = self.pool.routes[chosen[chosen >= self.first_route] - self.first_route]
        routes = routes[np.argsort(routes["kind"], kind="stable")]
        unit = np.arange(len(routes)) - np.searchsorted(routes["kind"], routes["kind"])
        cells, owners = spread(routes["first"], routes["last"])
        stops = self.pool.stops[cells].astype(layout.STOP)
        stops["route"] = (tables["kinds"]["first"][routes["kind"]] + unit)[owners]
        bids = chosen[(chosen >= self.first_bid) & (chosen < self.first_route)] - self.first_bid
        won = np.full(self.problem.drivers, NONE, np.int32)
        won[tables["bids"]["driver"][bids]] = bids
        return Solution(stops, won)
