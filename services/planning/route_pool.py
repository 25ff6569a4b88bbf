"""Routes that good plans have used, kept for set partitioning."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from services.planning.encoding.tables import Array
from services.planning.kernel import layout

MOST_ROUTES = 4000


def spread(firsts: Array, lasts: Array) -> tuple[Array, Array]:
    """Every index of the ranges, and the range that each came from."""
    sizes = lasts - firsts
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(sizes.sum()) - (np.cumsum(sizes) - lasts)[owners], owners


@dataclass(frozen=True)
class RoutePool:
    routes: Array = field(default_factory=lambda: np.zeros(0, layout.POOLED))
    stops: Array = field(default_factory=lambda: np.zeros(0, layout.STOP))

    @staticmethod
    def joined(pools: Sequence["RoutePool"]) -> "RoutePool":
        routes = np.concatenate([pool.routes for pool in pools])
        offsets = np.cumsum([0, *(len(pool.stops) for pool in pools[:-1])])
        for end in ("first", "last"):
            routes[end] += np.repeat(offsets, [len(pool.routes) for pool in pools])
        return RoutePool(routes, np.concatenate([pool.stops for pool in pools]))

    def only(self, chosen: Array) -> "RoutePool":
        """A copy of some routes, with their stops in the same order and no others."""
        routes = self.routes[chosen]
        cells, _ = spread(routes["first"], routes["last"])
        sizes = routes["last"] - routes["first"]
        routes["last"] = np.cumsum(sizes)
        routes["first"] = routes["last"] - sizes
        return RoutePool(routes, self.stops[cells])

    def best(self, most: int = MOST_ROUTES) -> "RoutePool":
        """The cheapest route for each set of orders, of those seen in the best plans."""
        if not len(self.routes):
            return self
        routes = self.routes[np.lexsort((self.routes["cost"], self.routes["key"]))]
        _, firsts = np.unique(routes["key"], return_index=True)
        seen_at, routes = np.minimum.reduceat(routes["seen_at"], firsts), routes[firsts]
        routes["seen_at"] = seen_at
        return RoutePool(routes, self.stops).only(np.argsort(seen_at, kind="stable")[:most])
