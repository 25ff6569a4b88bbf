"""The bids, grouped by bundle and cheapest first."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from model.day import Bid
from model.plan import Carrier
from services.planning.encoding.tables import Array
from services.planning.kernel import layout

if TYPE_CHECKING:
    from services.planning.encoding.problem import Problem


def add_bids(problem: "Problem") -> None:
    by_orders: dict[tuple[str, ...], list[Bid]] = defaultdict(list)
    for bid in problem.rest.bids:
        by_orders[bid.orders].append(bid)
    problem.bids = [bid for group in by_orders.values() for bid in group]
    sizes = [len(group) for group in by_orders.values()]
    drivers: dict[str, int] = {}
    bids = np.zeros(len(problem.bids), layout.BID)
    bids["driver"] = [drivers.setdefault(bid.driver, len(drivers)) for bid in problem.bids]
    bids["bundle"] = np.repeat(np.arange(len(sizes)), sizes)
    bids["price"] = [bid.price for bid in problem.bids]
    if problem.change_cost:
        bids["price"] += [
            sum(problem.moving_cost(name, Carrier("driver", bid.driver)) for name in bid.orders)
            for bid in problem.bids
        ]
    ranking = np.lexsort((bids["price"], bids["bundle"]))
    problem.bids, problem.drivers = [problem.bids[index] for index in ranking], len(drivers)
    members = np.array([problem.number[name] for names in by_orders for name in names], np.int32)
    widths = [len(names) for names in by_orders]
    bundles = np.zeros(len(sizes), layout.BUNDLE)
    _spans(bundles, "bid", sizes)
    _spans(bundles, "order", widths)
    _spans(problem.tables["orders"], "bundle", np.bincount(members, minlength=len(problem.orders)))
    owners = np.repeat(np.arange(len(sizes), dtype=np.int32), widths)
    problem.tables |= {
        "bids": bids[ranking],
        "bundles": bundles,
        "bundle_orders": members,
        "order_bundles": owners[members.argsort(kind="stable")],
    }


def _spans(records: Array, noun: str, sizes: Any) -> None:
    records[f"last_{noun}"] = np.cumsum(sizes)
    records[f"first_{noun}"] = records[f"last_{noun}"] - sizes
