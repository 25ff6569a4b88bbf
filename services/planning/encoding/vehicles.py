"""The kinds of vehicle, and the empty route of each vehicle."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from model.day import Vehicle
from model.units import bounds
from services.planning.encoding.tables import limit, padded, table
from services.planning.kernel import layout
from services.planning.kernel.layout import NEVER, NONE

if TYPE_CHECKING:
    from services.planning.encoding.problem import Problem

MANY = 2**30


def add_kinds(problem: "Problem") -> None:
    kinds, day = problem.fleet.kinds, problem.day
    made = problem.tables["kinds"] = table("kinds", [_kind(problem, vehicle) for vehicle in kinds])
    made["count"] = problem.fleet.counts
    made["first"] = np.cumsum(made["count"]) - made["count"]
    problem.tables["capacities"] = padded(problem.axes, [kind.capacity for kind in kinds], NEVER)
    made["capacity"] = problem.tables["capacities"][:: problem.axes]
    usable = [set(day.loading_depots(kind)) for kind in kinds]
    flags = [depot in depots for depots in usable for depot in day.depots]
    problem.tables["usable"] = np.array(flags, np.int8)


def _ends(problem: "Problem", vehicle: Vehicle) -> tuple[int, int]:
    index, end = problem.geography.index, vehicle.end_place
    return index[vehicle.start], problem.geography.anywhere if end is None else index[end]


def _kind(problem: "Problem", vehicle: Vehicle) -> dict[str, Any]:
    own_trip = float(problem.geography.distances[_ends(problem, vehicle)])
    own_trip *= own_trip < layout.NO_WAY
    fixed_cost = vehicle.fixed_cost - vehicle.own_trip_credit * own_trip
    if vehicle.underway:  # its way home is paid for whatever is decided
        fixed_cost = -vehicle.distance_cost * own_trip
    farthest = min(limit(vehicle.max_distance), own_trip + limit(vehicle.max_detour))
    balance = _balance_weight(problem) if vehicle.kind == "fleet" else 0.0
    rest = vehicle.rest
    by_clock = bool(vehicle.wait_cost or rest or balance) or vehicle.max_minutes is not None
    from_start = {depot.place for depot in problem.day.loading_depots(vehicle)} <= {vehicle.start}
    opens, closes = bounds(vehicle.shift)
    return {
        "max_orders": MANY if vehicle.max_orders is None else vehicle.max_orders,
        "max_trips": vehicle.max_trips,
        "fixed_cost": fixed_cost,
        "distance_cost": vehicle.distance_cost,
        "order_cost": vehicle.order_cost,
        "wait_cost": vehicle.wait_cost,
        "balance": balance,
        "opens": opens,
        "closes": limit(closes),
        "max_distance": farthest,
        "max_minutes": limit(vehicle.max_minutes),
        "margin": vehicle.margin_minutes,
        "has_break": rest is not None,
        "break_opens": rest.window[0] if rest else 0,
        "break_closes": rest.window[1] if rest else 0,
        "break_minutes": rest.minutes if rest else 0,
        "underway": vehicle.underway,
        "plain": from_start and vehicle.max_trips == 1 and not by_clock,
        "needs_proof": by_clock or problem.axes > 1 or farthest < NEVER,
    }


def _balance_weight(problem: "Problem") -> float:
    """At a `balance` of 1, a typical route's squared minutes weigh as much as its driving."""
    if not problem.day.balance:
        return 0.0
    vans = [vehicle for vehicle in problem.day.vehicles if vehicle.kind == "fleet"]
    orders = problem.tables["orders"]
    remoteness = float(np.median(orders["remoteness"]))
    each = len(orders) / max(1, min(len(orders), sum(van.count for van in vans)))
    distance = remoteness * (2 + math.sqrt(each))
    service = float(problem.tables["visits"]["service"].mean())
    minutes = distance / max(problem.geography.pace, 1e-9) + each * service
    rate = max(van.distance_cost for van in vans) or 1.0
    return problem.day.balance * rate * distance / max(minutes, 1e-3) ** 2


def add_chains(problem: "Problem") -> None:
    count, kinds = len(problem.orders), problem.tables["kinds"]
    routes = np.zeros(len(problem.fleet.keys), layout.ROUTE)
    routes["kind"] = np.repeat(np.arange(len(kinds)), kinds["count"])
    heads = routes["head"] = layout.END * count + 2 * np.arange(len(routes))
    tails = routes["tail"] = heads + 1
    nodes = np.zeros(layout.END * count + 2 * len(routes), layout.NODE)
    nodes["next"] = nodes["prev"] = nodes["route"] = NONE
    nodes["closes"] = nodes["latest"] = nodes["due"] = NEVER
    nodes["role"] = np.minimum(np.arange(len(nodes)) // count, layout.END)
    nodes["order"] = np.arange(len(nodes)) % count
    boards = np.isin(nodes["role"], (layout.PICK, layout.HAND_IN))
    nodes["change"] = problem.tables["orders"]["load"][nodes["order"]] * np.where(boards, 1, -1)
    nodes["due"][:count] = [problem.due(order) for order in problem.orders]
    ends = np.array([_ends(problem, kind) for kind in problem.fleet.kinds], int).reshape(-1, 2)
    starts, finishes = ends[routes["kind"]].T
    nodes["place"][heads], nodes["place"][tails] = starts, finishes
    nodes["next"][heads], nodes["prev"][tails] = tails, heads
    nodes["route"][heads] = nodes["route"][tails] = np.arange(len(routes))
    nodes["leg"][heads] = routes["distance"] = problem.geography.distances[starts, finishes]
    nodes["minutes"][heads] = (
        problem.geography.times[starts, finishes] * problem.geography.time_scale
    )
    nodes["leaves"][heads] = kinds["opens"][routes["kind"]]
    nodes["closes"][tails] = nodes["latest"][tails] = kinds["closes"][routes["kind"]]
    problem.tables |= {"nodes": nodes, "routes": routes}
