"""The tables that one search works on. Plain numpy, so that Python can fill them without numba.

A route is a doubly linked chain of nodes from its head to its tail. Order `o` of `n` owns the nodes
`role * n + o`. An order loaded where its route begins has no PICK node.
"""

from enum import IntEnum
from typing import Any

import numpy as np

NONE = -1
NEVER = 1e11  # the close of a window that has none
NO_WAY = 1e12  # the distance and time of a leg that cannot be driven
BROKEN = 1e18  # the cost of a route that breaks a rule
MISSING = 1e13  # what leaving out a required order weighs against money
EAGER = 1e4  # a bias under which any route is preferred to a taxi
EPS = 1e-7

DROP, PICK, HAND_OUT, HAND_IN, END = range(5)  # a node's role
CARRIED_IN, LOADED, ABOARD = range(3)  # how the order dropped at a node came aboard
ALLOWED, STOCKED_AT_START = 1, 2  # bits of `access`
MOVES = 8
STRINGS, SCATTER, WHOLE_ROUTE, FORCE_BID, OPEN_ROUTE, SWAP_TAILS, REWIRE, VIA_POINT = range(MOVES)


class Command(IntEnum):
    LOAD = 0
    HOLD = 1
    BUILD = 2
    ANNEAL = 3
    EXPORT = 4
    PUBLISH = 5
    PRICE = 6


def _record(whole: str = "", real: str = "", flags: str = "", big: str = "") -> np.dtype:
    kinds = ((big, "u8"), (real, "f8"), (whole, "i4"), (flags, "i1"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


NODE = _record(
    "next prev route place order visit",
    # `leaves` is the earliest departure, `latest` the latest start that keeps the rest on time.
    # `leg` and `minutes` lead to the next node; `change` is in the load's first dimension.
    "leg minutes leaves latest opens closes service change due",
    "role origin",
)
ROUTE = _record(
    # `special` counts the nodes that are more than a plain delivery from the start.
    "kind head tail size orders trips loadings special dues transfers",
    "cost distance start_load waited depart break_start",
    "loads_at_start",
)
ROUTE_MARK = _record("slot settled", flags="queued unsaved closed", big="touched seen")
# Vehicles that are alike. Their routes are slots[first:first + count], those in use first.
KIND = _record(
    "first count used max_orders max_trips",
    "fixed_cost distance_cost order_cost wait_cost balance opens closes capacity max_distance "
    "max_minutes margin break_opens break_closes break_minutes price",
    "plain needs_proof underway has_break",
)
ORDER = _record(
    "first_pick last_pick first_drop last_drop group first_bundle last_bundle "
    "only_route aboard home",
    # Unserved, an order costs `skip_cost` (a taxi, or lost revenue) and counts as `missing`.
    "load skip_cost missing remoteness urgency price",
    "plain from_depot transferable frozen",
    "key listed",
)
VISIT = _record("place depot", "opens closes service")
BUNDLE = _record("first_order last_order first_bid last_bid")
BID = _record("driver bundle", "price")
STOP = _record("route node visit")
OPTION = _record("route source source_after target target_after", "cost minute")
MOVE = _record("uses", "base score weight chance")
POOLED = _record("kind first last", "cost seen_at", big="key")

SHAPE = _record(
    "orders kinds routes places dimensions depots drivers neighbours first_point last_point "
    "roles from_stride to_stride inbound_first pool_slots pool_room",
    "time_scale pace late_cost change_cost",
    "timed",
)
TUNING = _record(
    "near_orders scan_all_below pricing_trials pricing_removed pricing_offers pricing_kinds",
    "mean_removed longest_string split_chance split_end blink_chance cut_chance pool_margin "
    "pricing_moved time_weight",
)
STATE = _record(
    "used_routes most_routes routed_nodes unsaved_count left_out_count focus_count "
    "pool_size pool_stops",
    "cost missing best_cost best_missing temperature toll pool_below",
    "pooling",
    "random trial survey iterations",
)
# The change being tried, and the mood in which its orders are put back.
TRIAL = _record(
    "touched pending awards queue_size forced_point",
    "cost_change missing_change bid_bias skip_bias blink time_weight",
    "broken no_new_routes transfers",
)
LEG = _record("order source first_source last_source target first_target last_target barred")
WALK = _record(
    "gap orders trips loadings special dues transfers",
    "distance start_load changes waited delay break_start",
    "loads_at_start",
)

SINGLES = {
    "shape": SHAPE,
    "tuning": TUNING,
    "state": STATE,
    "trial": TRIAL,
    "leg": LEG,
    "walk": WALK,
}
_WHOLE, _REAL, _FLAG = np.dtype("i4"), np.dtype("f8"), np.dtype("i1")
# Read only, so one copy serves every thread.
SHARED = {
    "distances": _REAL,
    "times": _REAL,
    "loads": _REAL,  # order x dimension
    "capacities": _REAL,  # kind x dimension
    "access": _FLAG,  # group of orders x kind
    "usable": _FLAG,  # kind x depot
    "neighbours": _WHOLE,  # order x rank, the order itself first
    "bundles": BUNDLE,
    "bundle_orders": _WHOLE,
    "order_bundles": _WHOLE,
    "bids": BID,  # by bundle, cheapest first
}
OWN = {
    "orders": ORDER,
    "visits": VISIT,
    "kinds": KIND,
    "nodes": NODE,
    "routes": ROUTE,
    "start_loads": _REAL,  # route x dimension
    "marks": ROUTE_MARK,
    "slots": _WHOLE,
    "holder": _WHOLE,  # order -> the bid that carries it
    "won": _WHOLE,  # driver -> bid
    "solo_costs": _REAL,  # order x kind: on a route of its own; -BROKEN until asked
    "kept_nodes": NODE,
    "kept_routes": ROUTE,
    "kept_loads": _REAL,
    "best_nodes": NODE,
    "best_won": _WHOLE,
    "touched": _WHOLE,
    "unsaved": _WHOLE,
    "pending": _WHOLE,
    "sort_keys": _REAL,
    "award_log": _WHOLE,
    "queue": _WHOLE,
    "buffer": _WHOLE,
    "left_out": _WHOLE,
    "focus": _WHOLE,  # the orders that ruins begin at, while most routes are closed
    "starts": _REAL,
    "options": OPTION,
    "moves": MOVE,
    "stops": STOP,
    "pool": POOLED,
    "pool_index": _WHOLE,
    "pool_stops": STOP,
}
TABLES: dict[str, Any] = {**SINGLES, **SHARED, **OWN}
