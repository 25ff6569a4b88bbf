"""One thread's search: its own copy of the tables, and the kernel's commands on them."""

from dataclasses import asdict, dataclass

import numpy as np

from services.planning.encoding.problem import Problem
from services.planning.encoding.tables import Array
from services.planning.kernel import layout
from services.planning.kernel.entry import obey
from services.planning.kernel.layout import NONE, Command
from services.planning.route_pool import RoutePool
from services.planning.tuning import Tuning

POOL_SLOTS = 1 << 16
POOL_ROOM = 600_000


@dataclass(frozen=True)
class Solution:
    stops: Array  # layout.STOP, route by route
    won: Array  # driver -> bid
    missing: float = 0.0
    cost: float = 0.0

    @property
    def routes(self) -> int:
        return len(np.unique(self.stops["route"]))

    @property
    def rank(self) -> tuple[float, float]:
        return self.missing, round(self.cost, 6)


class Worker:
    def __init__(self, problem: Problem, tuning: Tuning, seed: int) -> None:
        self.problem = problem
        self.dice = np.random.default_rng(seed)
        self.tables = self._allocate()
        self.state, self.trial = self.tables["state"][0], self.tables["trial"][0]
        self.state["random"] = self.dice.integers(1, 2**63)
        self.tables["shape"]["pool_slots"], self.tables["shape"]["pool_room"] = (
            POOL_SLOTS,
            POOL_ROOM,
        )
        self.tables["pool_index"][:] = NONE
        self.tables["solo_costs"][:] = -layout.BROKEN
        self._pool = RoutePool()
        self._tune(tuning)
        addresses = [self.tables[name].ctypes.data for name in layout.TABLES]
        self._directory = np.array(addresses, np.uintp)
        self.clear()

    def _allocate(self) -> dict[str, Array]:
        given = self.problem.tables
        orders, routes, nodes = (len(given[name]) for name in ("orders", "routes", "nodes"))
        drivers = self.problem.drivers
        sizes = {
            **dict.fromkeys(layout.SINGLES, 1),
            **dict.fromkeys(("holder", "pending", "sort_keys", "left_out", "focus"), orders),
            **dict.fromkeys(
                ("marks", "slots", "kept_routes", "touched", "unsaved", "queue"), routes
            ),
            **dict.fromkeys(("kept_nodes", "best_nodes", "buffer", "starts", "stops"), nodes),
            **dict.fromkeys(("start_loads", "kept_loads"), routes * self.problem.axes),
            **dict.fromkeys(("won", "best_won"), drivers),
            "solo_costs": orders * len(given["kinds"]),
            "award_log": 8 * orders + drivers + 8,
            "options": 6,
            "moves": layout.MOVES,
            "pool": POOL_SLOTS // 2,
            "pool_index": POOL_SLOTS,
            "pool_stops": POOL_ROOM,
        }
        tables = {name: np.zeros(size, layout.TABLES[name]) for name, size in sizes.items()}
        for name, rows in given.items():
            assert rows.dtype == layout.TABLES[name], name  # the kernel cannot tell
            tables[name] = np.ascontiguousarray(rows) if name in layout.SHARED else rows.copy()
        return tables

    def _tune(self, tuning: Tuning) -> None:
        for name, value in asdict(tuning.steps).items():
            self.tables["tuning"][name] = value
        moves = tuning.moves
        base = np.zeros(layout.MOVES)
        base[layout.STRINGS], base[layout.SCATTER] = 1, moves.scatter
        base[layout.WHOLE_ROUTE], base[layout.OPEN_ROUTE] = moves.whole_route, moves.open_route
        plain, timed = self.tables["kinds"]["plain"].any(), self.tables["shape"]["timed"][0]
        base[layout.SWAP_TAILS] = moves.swap_tails * plain
        base[layout.REWIRE] = moves.rewire * timed * plain
        # Only plain routes weigh delay, and an iteration that does so shuns new routes.
        self.tables["tuning"]["time_weight"] *= timed * plain
        base[layout.FORCE_BID] = moves.force_bid * bool(self.problem.bids)
        base[layout.VIA_POINT] = moves.via_point * bool(self.problem.day.transfer_points)
        base[layout.OPEN_ROUTE] *= min(4, len(self.tables["kinds"]))
        self.tables["moves"]["base"] = base / base.sum()
        self.tables["moves"]["weight"] = 0.1

    def _obey(self, command: Command, amount: int = 0) -> int:
        return obey(self._directory.ctypes.data, int(command), amount)

    def clear(self) -> None:
        """Back to a plan that serves nothing. The pool of routes stays."""
        tables, given, state = self.tables, self.problem.tables, self.state
        for name in ("nodes", "routes", "kinds"):
            tables[name][:] = given[name]
        tables["best_nodes"][:] = given["nodes"]
        tables["holder"][:] = tables["won"][:] = tables["best_won"][:] = NONE
        tables["marks"][:] = tables["start_loads"][:] = 0
        tables["marks"]["slot"] = tables["slots"][:] = np.arange(len(tables["slots"]))
        state["used_routes"] = state["routed_nodes"] = state["unsaved_count"] = 0
        state["focus_count"], state["most_routes"] = 0, len(tables["routes"])
        # In this order, progress read by another thread never shows the empty plan as the best.
        state["missing"] = state["best_missing"] = given["orders"]["missing"].sum()
        state["cost"] = state["best_cost"] = given["orders"]["skip_cost"].sum()

    def add(self, stops: Array, won: Array | None = None) -> bool:
        """Adds routes and bids to the current plan, unless that breaks a rule."""
        self.tables["stops"][: len(stops)] = stops
        self.tables["best_won"][:] = self.tables["won"] if won is None else won
        return bool(self._obey(Command.LOAD, len(stops)))

    def load(self, solution: Solution) -> bool:
        self.clear()
        return self.add(solution.stops, solution.won)

    def focus(self, orders: Array) -> None:
        """Closes all routes in use but those of these orders, until the next `load`."""
        tables = self.tables
        tables["marks"]["closed"] = tables["routes"]["size"] > 0
        routes = tables["nodes"]["route"][orders]
        tables["marks"]["closed"][routes[routes != NONE]] = False
        tables["focus"][: len(orders)] = orders
        self.state["focus_count"] = len(orders)

    def hold(self, sequence_too: bool) -> None:
        self._obey(Command.HOLD, sequence_too)

    def build(self, via_point: int = NONE, skip_bias: float = 1.0) -> None:
        """Places every free order greedily: the important and the far ones first."""
        orders = self.tables["orders"]
        remoteness = orders["remoteness"] * self.dice.uniform(0.5, 1.5, len(orders))
        free_to_choose = (orders["only_route"] == NONE) & (orders["aboard"] == NONE)
        self.tables["left_out"][:] = np.lexsort((-remoteness, free_to_choose, -orders["missing"]))
        self.trial["bid_bias"], self.trial["skip_bias"] = 1.0, skip_bias
        self.trial["transfers"], self.trial["no_new_routes"] = True, False
        self.trial["forced_point"] = via_point
        self.trial["blink"] = self.trial["time_weight"] = 0
        self._obey(Command.BUILD, len(orders))

    def rebuild(self, most_routes: int) -> None:
        """Starts afresh, with no more routes than this until the next `load`."""
        self.clear()
        self.state["most_routes"] = most_routes
        self.build()

    def _empty_pool(self) -> RoutePool:
        tables, state = self.tables, self.state
        stops = tables["pool_stops"][: state["pool_stops"]].copy()
        pool = RoutePool(tables["pool"][: state["pool_size"]].copy(), stops)
        tables["pool_index"][:] = NONE
        state["pool_size"] = state["pool_stops"] = 0
        return pool

    def take_pool(self) -> RoutePool:
        """The routes met since the last call: the best of them, if there were very many."""
        kept, self._pool = self._pool, RoutePool()
        new = self._empty_pool()
        return RoutePool.joined([kept, new]).best() if len(kept.routes) else new

    def routes_of(self, solution: Solution) -> RoutePool:
        """A plan's routes alone. It becomes the current plan, and the kernel's pool is lost."""
        self._empty_pool()
        self.load(solution)
        self.publish()
        return self._empty_pool()

    def price(self, seeds: RoutePool, prices: Array, below: float, temperature: float) -> None:
        """Pools variations of these routes that cost less than `below` above their prices.

        The current plan is lost.
        """
        tables, orders, routes = self.tables, len(self.problem.orders), seeds.routes
        self.clear()
        tables["orders"]["price"] = prices[:orders]
        tables["kinds"]["price"] = prices[orders : orders + len(tables["kinds"])]
        self.state["pool_below"], self.state["temperature"] = below, temperature
        self.trial["time_weight"] = 0
        stops, units = seeds.stops.copy(), tables["kinds"]["first"][routes["kind"]]
        stops["route"] = np.repeat(units, routes["last"] - routes["first"])
        stops = np.insert(stops, routes["last"], np.array((NONE, NONE, NONE), layout.STOP))
        ends, first = routes["last"] + 1 + np.arange(len(routes)), 0
        while first < len(stops):
            last = int(ends[ends <= first + len(tables["stops"])][-1])
            tables["stops"][: last - first] = stops[first:last]
            self._obey(Command.PRICE, last - first)
            first = last

    def spending_per_order(self) -> float:
        """What the current plan pays for driving and bids: the scale of the temperature."""
        routes, won = self.tables["routes"], self.tables["won"]
        driving = routes["distance"] * self.tables["kinds"]["distance_cost"][routes["kind"]]
        spent = (
            driving[routes["size"] > 0].sum() + self.tables["bids"]["price"][won[won != NONE]].sum()
        )
        served = routes["orders"].sum() + (self.tables["holder"] != NONE).sum()
        return float(spent / served) if spent > 0 else 1.0

    def set_toll(self, toll: float) -> None:
        """Charges for each routed order. Costs change meaning, so the best plan starts afresh."""
        tables, rise = self.tables, toll - self.state["toll"]
        if rise:
            self.state["toll"] = toll
            tables["kinds"]["order_cost"] += rise
            tables["solo_costs"] += rise
            tables["routes"]["cost"] += rise * tables["routes"]["orders"]
            self.state["cost"] += rise * tables["routes"]["orders"].sum()
            self.forget_best()

    def anneal(self, iterations: int, temperature: float) -> None:
        self.state["temperature"] = temperature
        self._obey(Command.ANNEAL, iterations)
        if 3 * self.state["pool_size"] > POOL_SLOTS or 3 * self.state["pool_stops"] > 2 * POOL_ROOM:
            self._pool = RoutePool.joined([self._pool, self._empty_pool()]).best()

    def forget_best(self) -> None:
        """The current plan counts as the best from here on."""
        self._obey(Command.BUILD, 0)

    def best(self) -> Solution:
        stops = self.tables["stops"][: self._obey(Command.EXPORT)].copy()
        missing, cost = float(self.state["best_missing"]), float(self.state["best_cost"])
        return Solution(stops, self.tables["best_won"].copy(), missing, cost)

    def publish(self) -> None:
        self._obey(Command.PUBLISH)
