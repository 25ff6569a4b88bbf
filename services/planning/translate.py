"""Plans into a worker, and out of it."""

from collections import defaultdict
from itertools import groupby

import numpy as np
from msgspec.structs import replace

from model.plan import Plan, Route, Stop, Unserved
from services.planning.encoding.problem import Problem
from services.planning.kernel import layout
from services.planning.kernel.layout import DROP, HAND_IN, HAND_OUT, NONE, PICK
from services.planning.worker import Worker

Row = tuple[int, int, int]  # route, node, visit


def plan_of(worker: Worker) -> Plan:
    """The worker's current plan, without its cost or reasons."""
    problem, tables = worker.problem, worker.tables
    worker.publish()
    columns = {name: tables["nodes"][name].tolist() for name in layout.NODE.names or ()}
    columns["start"] = tables["starts"].tolist()
    routes = []
    for (vehicle, unit), route in zip(problem.fleet.keys, tables["routes"], strict=True):
        if route["size"]:
            depart, rest = float(route["depart"]), float(route["break_start"])
            stops = _stops(problem, columns, int(route["head"]), depart)
            routes.append(Route(vehicle, depart, stops, unit, rest if rest >= 0 else None))
    free = (tables["nodes"]["route"][: len(problem.orders)] == NONE) & (tables["holder"] == NONE)
    left = {problem.orders[index].id: index for index in np.flatnonzero(free).tolist()}
    names = [order.id for order in problem.rest.orders if order.id in left]
    return Plan(
        accepted_bids=tuple(problem.bids[bid].id for bid in tables["won"].tolist() if bid != NONE),
        taxi=tuple(name for name in names if left[name] in problem.by_taxi),
        unserved=tuple(Unserved(n) for n in names if tables["orders"]["missing"][left[n]]),
        routes=tuple(routes),
    )


def _stops(problem: Problem, nodes: dict[str, list], head: int, depart: float) -> tuple[Stop, ...]:
    places = problem.geography.places
    stops: list[Stop] = []
    loaded = []
    shared_before = False
    node = nodes["next"][head]
    while (role := nodes["role"][node]) != layout.END:
        name = problem.orders[nodes["order"][node]].id
        picking = role in (PICK, HAND_IN)
        if not picking and nodes["origin"][node] == layout.LOADED:
            loaded.append(name)
        stop = Stop(
            "pickup" if picking else "dropoff",
            (name,),
            places[nodes["place"][node]],
            nodes["start"][node],
            role >= HAND_OUT,
        )
        # A depot or transfer point takes no time, so all that is done there makes one stop.
        shared = stop.transfer or problem.visits[nodes["visit"][node]]["depot"] != NONE
        if shared and shared_before and replace(stops[-1], orders=(name,)) == stop:
            stop = replace(stop, orders=(*stops.pop().orders, name))
        stops.append(stop)
        shared_before, node = shared, nodes["next"][node]
    if loaded:
        stops.insert(0, Stop("pickup", tuple(loaded), places[nodes["place"][head]], depart))
    return tuple(stops)


def load_start(worker: Worker, plan: Plan) -> None:
    """Takes over as much of an earlier plan as still fits the day."""
    problem = worker.problem
    won = _awards(problem, plan)
    worker.add(np.zeros(0, layout.STOP), won)
    ways: dict[int, list[Row]] = defaultdict(list)
    rows = [row for route in plan.routes for row in _rows(problem, route)]
    for row in rows:
        ways[row[1] % len(problem.orders)].append(row)
    holder = worker.tables["holder"]
    sound = {o for o, way in ways.items() if holder[o] == NONE and _is_whole(problem, o, way)}

    def add(chosen: list[Row], orders: set[int]) -> bool:
        kept = [row for row in chosen if row[1] % len(problem.orders) in orders]
        return worker.add(np.array(kept, layout.STOP))

    if add(rows, sound):
        return
    direct = {o for o in sound if len({row[0] for row in ways[o]}) == 1}
    for _, group in groupby(rows, key=lambda row: row[0]):
        chain = list(group)
        # Loading is all or nothing, so a route that no longer holds sheds its last orders.
        orders = [node for _, node, _ in chain if node in direct]
        while orders and not add(chain, set(orders)):
            orders.pop()


def _awards(problem: Problem, plan: Plan) -> np.ndarray:
    won = np.full(problem.drivers, NONE, np.int32)
    chosen, taken = set(plan.accepted_bids), set[str]()
    for index, bid in enumerate(problem.bids):
        driver = problem.tables["bids"]["driver"][index] if bid.id in chosen else None
        if driver is not None and won[driver] == NONE and taken.isdisjoint(bid.orders):
            won[driver] = index
            taken.update(bid.orders)
    return won


def _rows(problem: Problem, route: Route) -> list[Row]:
    r = problem.fleet.route_of.get(route.key)
    if r is None:
        return []
    orders, kind = problem.tables["orders"], int(problem.tables["routes"]["kind"][r])
    start = problem.fleet.kinds[kind].start
    rows = []
    for position, stop in enumerate(route.stops):
        picking = stop.action == "pickup"
        role = (HAND_IN if picking else HAND_OUT) if stop.transfer else PICK if picking else DROP
        for o in (problem.number[name] for name in stop.orders if name in problem.number):
            first_load = position == 0 and stop.place == start and orders["from_depot"][o]
            if role == PICK and (first_load or orders["aboard"][o] != NONE):
                continue
            end = "pick" if picking else "drop"
            choices = orders[f"first_{end}"][o], orders[f"last_{end}"][o]
            visit = _visit(
                problem, stop, range(*(problem.points if stop.transfer else choices)), kind
            )
            rows.append((r, role * len(orders) + o, visit))
    return rows


def _visit(problem: Problem, stop: Stop, choices: range, kind: int) -> int:
    """The visit that a stop stands for, or NONE if the order no longer has one there."""
    place, depots = problem.geography.index.get(stop.place), len(problem.day.depots)

    def possible(visit: dict) -> bool:
        usable = visit["depot"] == NONE or problem.tables["usable"][kind * depots + visit["depot"]]
        return visit["place"] == place and bool(usable)

    def misfit(v: int) -> float:
        visit = problem.visits[v]
        return max(0.0, visit["opens"] - stop.start, stop.start - visit["closes"])

    return min((v for v in choices if possible(problem.visits[v])), key=misfit, default=NONE)


def _is_whole(problem: Problem, o: int, way: list[Row]) -> bool:
    """Whether an order's stops take it all the way, on vehicles that may carry it."""
    tables, order = problem.tables, problem.tables["orders"][o]
    legs: dict[int, list[int]] = defaultdict(list)
    for route, node, _ in way:
        legs[route].append(node // len(problem.orders))
    for route, roles in legs.items():
        access = tables["access"][
            order["group"] * len(tables["kinds"]) + tables["routes"][route]["kind"]
        ]
        if order["aboard"] != NONE and roles[0] != HAND_IN:
            boards = route == order["aboard"]
        elif len(roles) == 1:
            boards = order["from_depot"] and access & layout.STOCKED_AT_START
        else:
            boards = access and roles[0] in (PICK, HAND_IN)
        ends = roles[-1] in (DROP, HAND_OUT) and len(roles) <= 2
        if not (boards and ends and order["only_route"] in (NONE, route)):
            return False
    roles = sorted(role for leg in legs.values() for role in leg if role != PICK)
    points = {visit for _, node, visit in way if node // len(problem.orders) >= HAND_OUT}
    transferred = roles == [DROP, HAND_OUT, HAND_IN] and len(legs) == 2 and len(points) == 1
    known = all(visit != NONE for *_, visit in way)
    return known and (roles == [DROP] or (transferred and bool(order["transferable"])))
