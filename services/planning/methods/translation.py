"""From a network's solutions to the day's plans, and back."""

import math
from itertools import groupby, pairwise

from msgspec.structs import replace

from model.day import Day
from model.plan import Plan, Route, Stop
from model.route_rules import visit_made
from model.timetable import timetable
from services.planning.methods.budget import Budget
from services.planning.methods.network import DELIVERY, DEPOT, PICKUP, Network, Solution, Tour

PROOF_TOLERANCE = 1e-4  # of cost; the integer models round each term down by less


def route_of(network: Network, tour: Tour) -> Route:
    nodes, orders = [network.nodes[node] for node in tour.nodes], network.orders
    loaded = tuple(orders[node.order].id for node in nodes if node.kind == DELIVERY)
    stops = tuple(
        Stop(
            "pickup" if node.kind in (DEPOT, PICKUP) else "dropoff",
            loaded if node.kind == DEPOT else (orders[node.order].id,),
            node.place,
            0,
        )
        for node in nodes
    )
    crew = network.vans[tour.van].crew
    return timetable(network.day, Route(crew.vehicle.id, 0, stops, crew.units[0]), network.router)


def plan_of(network: Network, solution: Solution, bound: float = -math.inf) -> Plan:
    """`bound` is proven to be no more than `network.cost` of any solution."""
    routes = [
        replace(route_of(network, tour), unit=network.vans[van].crew.units[copy])
        for van, tours in groupby(sorted(solution.tours), lambda tour: tour.van)
        for copy, tour in enumerate(tours)
    ]
    plan = network.open.plan(routes, (network.open.bids[bid].id for bid in solution.bids))
    gap = network.cost(solution) - bound
    if math.isinf(gap) or not network.faithful:
        return plan
    if gap <= PROOF_TOLERANCE:
        return replace(plan, lower_bound=plan.cost)
    return plan if plan.unserved else replace(plan, lower_bound=plan.cost - gap)


def is_round(day: Day, route: Route) -> bool:
    """Whether the route loads once at a depot, and then only delivers."""
    vehicle = day.vehicle[route.vehicle]
    return (
        not (vehicle.underway or vehicle.aboard)
        and not any(day.order[name].pickup for name in route.orders)
        and not any(stop.transfer for stop in route.stops)
        and all(
            after.action == "dropoff" or (before.action, before.place) == ("pickup", after.place)
            for before, after in pairwise(route.stops)
        )
    )


def tour_of(network: Network, route: Route) -> Tour | None:
    """A valid route without returns or transfers, if it works as a tour of the network's vans."""
    for index, van in enumerate(network.vans):
        mine = van.crew.vehicle.id == route.vehicle and route.unit in van.crew.units
        if not mine or not route.stops:
            continue
        made = (_node(network, stop, name) for stop in route.stops for name in stop.orders)
        tour = Tour(index, tuple(node for node, _ in groupby(made)))
        once = sum(node < network.depot_count for node in tour.nodes) <= 1
        return tour if once and math.isfinite(network.tour_cost(tour)) else None
    return None


def _node(network: Network, stop: Stop, name: str) -> int:
    order, doors = network.day.order[name], network.doors[network.index[name]]
    visit = visit_made(order, stop)
    if visit is None:
        return [node.place for node in network.nodes[: network.depot_count]].index(stop.place)
    if stop.action == "dropoff":
        return doors[order.dropoff.index(visit)]
    return doors[0] - len(order.pickup) + order.pickup.index(visit)


def solution_of(network: Network, plan: Plan) -> Solution:
    """As much of a valid plan as tours can stand for."""
    tours = filter(None, (tour_of(network, route) for route in plan.routes))
    won = (index for index, bid in enumerate(network.open.bids) if bid.id in plan.accepted_bids)
    return Solution(tuple(tours), tuple(won))


class Incumbent:
    """The best solution so far, with each improvement reported as progress."""

    def __init__(self, network: Network, budget: Budget, solution: Solution) -> None:
        self.network, self.budget = network, budget
        self.solution, self.cost = solution, math.inf
        self.offer(solution)

    def proven_by(self, bound: float) -> bool:
        return bound >= self.cost - PROOF_TOLERANCE

    def offer(self, solution: Solution | None) -> bool:
        if solution is None or (cost := self.network.cost(solution)) >= self.cost - 1e-7:
            return False
        self.solution, self.cost = solution, cost
        plan = plan_of(self.network, solution)
        self.budget.found(plan.cost, len(plan.unserved))
        return True
