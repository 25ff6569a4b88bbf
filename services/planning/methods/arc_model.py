"""The integer model of Mancini and Gansterer (2022, 2024), with its load-flow inequalities.

Their fleet is one kind of van at one depot. Here each kind of van has a copy of the arcs, a lane,
for each depot that it may load at. Times and loads are rounded in the solution's favour, which
keeps bounds true; a tour that fits only by rounding is forbidden when it turns up.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr

from model.units import SLACK
from services.planning.methods.award_model import AwardModel
from services.planning.methods.budget import Budget
from services.planning.methods.network import Network, Solution, Tour

TICKS = 100_000  # to a minute, or a unit of distance
Lane = tuple[int, int]  # a van and a depot node
Arc = tuple[int, int]


def lanes(network: Network) -> list[Lane]:
    return [(index, depot) for index, van in enumerate(network.vans) for depot in van.stock]


def arcs_of(tour: Tour) -> list[Arc]:
    return list(pairwise((*tour.nodes, tour.nodes[0])))


def usable_arcs(network: Network, lane: Lane, tails: list[int], heads: list[int]) -> list[Arc]:
    """The arcs among these nodes and the depot that no window, load or ban rules out."""
    (index, depot), nodes = lane, network.nodes
    van = network.vans[index]

    def usable(tail: int, head: int) -> bool:
        orders = [nodes[node].order for node in (tail, head) if node != depot]
        if nodes[tail].order == nodes[head].order or not network.may_carry(*lane, orders):
            return False
        if head == depot:
            return math.isfinite(van.home_distance[tail])
        leaves = max(van.opens + van.out_minutes[depot], nodes[tail].opens) + nodes[tail].service
        arrives = leaves + network.minutes[tail][head]
        return math.isfinite(arrives) and arrives <= min(nodes[head].closes, van.closes) + SLACK

    return [(i, j) for i in (depot, *tails) for j in (depot, *heads) if usable(i, j)]


class ArcModel(AwardModel):
    def __init__(
        self, network: Network, arcs: dict[Lane, list[Arc]], kept: Collection[Tour] = ()
    ) -> None:
        super().__init__(network, kept)
        self.driven = {lane: self._lane(lane, arcs[lane]) for lane in arcs if arcs[lane]}
        self.close()

    def _lane(self, lane: Lane, arcs: list[Arc]) -> dict[Arc, IntVar]:
        network, model, (index, depot) = self.network, self.model, lane
        van = network.vans[index]
        fixed = {depot: van.base_cost}
        driven = {
            arc: self.choice(
                van.distance_cost * self._leg(lane, arc)[0] + fixed.get(arc[0], 0),
            )
            for arc in arcs
        }
        self.departures[index] += [chosen for (tail, _), chosen in driven.items() if tail == depot]
        nodes = sorted({node for arc in arcs for node in arc} - {depot})
        visited = {node: self.choice(van.order_costs[network.nodes[node].order]) for node in nodes}
        for end in (0, 1):
            touching = defaultdict(list)
            for arc, chosen in driven.items():
                touching[arc[end]].append(chosen)
            for node in nodes:
                model.add(LinearExpr.sum(touching[node]) == visited[node])
        for node in nodes:
            self.routed[network.nodes[node].order].append(visited[node])
        self._forbid_loops(depot, driven, visited)
        for loads, capacity in self._load_limits(index, nodes):
            self._load_flow(depot, driven, visited, loads, capacity)
        self._times(lane, driven, visited)
        if van.reach < math.fsum(self._leg(lane, arc)[0] for arc in arcs):
            self._distances(lane, driven, nodes)
        return driven

    def _leg(self, lane: Lane, arc: Arc) -> tuple[float, float]:
        """Arcs from the depot include the way to it, and arcs to it lead to the van's end."""
        network, van, depot, (tail, head) = self.network, self.network.vans[lane[0]], lane[1], arc
        if head == depot:
            return van.home_distance[tail], van.home_minutes[tail]
        distance, minutes = network.distance[tail][head], network.minutes[tail][head]
        if tail == depot:
            return van.out_distance[depot] + distance, van.out_minutes[depot] + minutes
        return distance, minutes

    def _forbid_loops(
        self, depot: int, driven: dict[Arc, IntVar], visited: dict[int, IntVar]
    ) -> None:
        number = {node: position for position, node in enumerate((depot, *visited))}
        idle, always = len(number), self.model.new_constant(1)  # so that a lane may go unused
        self.model.add_multiple_circuit(
            [
                *((number[tail], number[head], chosen) for (tail, head), chosen in driven.items()),
                *((number[node], number[node], ~chosen) for node, chosen in visited.items()),
                (0, idle, always),
                (idle, 0, always),
            ]
        )

    def _load_limits(self, index: int, nodes: list[int]) -> Iterator[tuple[dict[int, int], int]]:
        """Each limit that can bind, in whole numbers. The count of orders is one more load."""
        network, van = self.network, self.network.vans[index]
        for axis, limit in enumerate([*van.capacity, van.max_orders]):
            loads = {node: [*network.loads[network.nodes[node].order], 1][axis] for node in nodes}
            if sum(loads.values()) > limit and (axis < network.axes or limit < len(network.orders)):
                scale = 1 if all(load % 1 == 0 for load in loads.values()) else 1e4 / (limit or 1)
                whole = {node: math.floor(load * scale) for node, load in loads.items()}
                yield whole, math.floor((limit + SLACK) * scale)

    def _load_flow(
        self,
        depot: int,
        driven: dict[Arc, IntVar],
        visited: dict[int, IntVar],
        loads: dict[int, int],
        capacity: int,
    ) -> None:
        model = self.model
        balance: dict[int, list[LinearExpr]] = defaultdict(list)
        for (tail, head), chosen in driven.items():
            if head != depot:  # vans come back empty
                aboard = model.new_int_var(0, capacity, "")
                model.add(aboard <= (capacity - loads.get(tail, 0)) * chosen)
                model.add(aboard >= loads[head] * chosen)
                balance[head].append(aboard)
                balance[tail].append(-aboard)
        for node, chosen in visited.items():
            model.add(LinearExpr.sum(balance[node]) == loads[node] * chosen)

    def _times(self, lane: Lane, driven: dict[Arc, IntVar], visited: dict[int, IntVar]) -> None:
        network, model, depot = self.network, self.model, lane[1]
        van, nodes = network.vans[lane[0]], network.nodes
        longest: dict[int, float] = defaultdict(float)
        for arc in driven:
            step = nodes[arc[0]].service + self._leg(lane, arc)[1]
            longest[arc[0]] = max(longest[arc[0]], step)
        horizon = max(van.opens, *(nodes[node].opens for node in visited)) + sum(longest.values())
        deadlines = [min(nodes[node].closes, nodes[node].due) for node in visited]
        if min(van.closes, *deadlines) >= horizon:
            return
        start: dict[int, IntVar | int] = {depot: _ticks(van.opens)}
        for node, chosen in visited.items():
            closes = min(nodes[node].closes, horizon) + SLACK
            start[node] = model.new_int_var(_ticks(nodes[node].opens), _ticks(closes), "")
            if nodes[node].due < closes:
                late = model.new_int_var(0, _ticks(closes), "")
                due = math.ceil(nodes[node].due * TICKS)
                model.add(late >= start[node] - due).only_enforce_if(chosen)
                self.terms.append((late, network.day.late_cost / TICKS))
        ends = _ticks(min(van.closes, horizon) + SLACK)
        for (tail, head), chosen in driven.items():
            step = _ticks(nodes[tail].service + self._leg(lane, (tail, head))[1])
            arrival = ends if head == depot else start[head]
            model.add(start[tail] + step <= arrival).only_enforce_if(chosen)

    def _distances(self, lane: Lane, driven: dict[Arc, IntVar], nodes: list[int]) -> None:
        reach = _ticks(self.network.vans[lane[0]].reach + SLACK)
        covered = {node: self.model.new_int_var(0, reach, "") for node in nodes}
        for (tail, head), chosen in driven.items():
            after = covered.get(tail, 0) + _ticks(self._leg(lane, (tail, head))[0])
            self.model.add(after <= covered.get(head, reach)).only_enforce_if(chosen)

    def start_from(self, solution: Solution) -> None:
        used = {((t.van, t.nodes[0]), arc) for t in solution.tours for arc in arcs_of(t)}
        choices = (
            (chosen, (lane, arc) in used)
            for lane, driven in self.driven.items()
            for arc, chosen in driven.items()
        )
        self.hint(solution.bids, choices)

    def best(self, budget: Budget, work: float) -> Solution | None:
        network = self.network
        while found := self.solve(budget, work, self._tours):
            broken = [
                tour
                for tour in found.tours
                if math.isinf(network.tour_cost(tour))
                or not network.may_carry(tour.van, tour.nodes[0], network.carried(tour))
            ]
            if not broken:
                return found
            for tour in broken:
                driven = self.driven[tour.van, tour.nodes[0]]
                self.model.add_bool_or([~driven[arc] for arc in arcs_of(tour)])
        return None

    def _tours(self) -> Iterator[Tour]:
        for (van, depot), driven in self.driven.items():
            used = [arc for arc, chosen in driven.items() if self.solver.value(chosen)]
            following = dict(used)
            for nodes in ([*arc] for arc in used if arc[0] == depot):
                while following[nodes[-1]] != depot:
                    nodes.append(following[nodes[-1]])
                yield Tour(van, tuple(nodes))


def _ticks(amount: float) -> int:
    return math.floor(amount * TICKS)
