"""One day's rounds of deliveries, planned against a sample of scenarios."""

import math
from collections.abc import Iterator
from random import Random

import numpy as np

from model.route_rules import RouteCheck
from services.planning.methods.network import Network, Solution, Tour
from services.planning.methods.translation import route_of
from services.planning.traffic.ground import Ground
from services.planning.traffic.kernel.annealing import MOST_REMOVED, NOWHERE, Rounds, anneal
from services.planning.traffic.kernel.driving import Ints, openings
from services.planning.traffic.kernel.pricing import VAN, Problem, Sample, expected_extra

SLICES = 24  # temperatures in one run
HOTTEST, COLDEST = 0.3, 0.01  # as shares of the planned cost of an order
SLICE_WORK = 100_000  # steps x scenarios x stops in a round, between two looks at the clock


class SampleProblem:
    def __init__(self, network: Network) -> None:
        self.network = network
        vans, orders = network.vans, network.orders
        ground = Ground(network.day, orders)
        shifts = ground.shifts([(van.crew.vehicle.id, van.opens) for van in vans])
        self.world, distance = ground.world(network.router)
        stock = np.zeros((len(vans), network.depot_count, len(orders)), np.bool_)
        for index, van in enumerate(vans):
            for depot, stocked in van.stock.items():
                stock[index, depot, list(stocked)] = True
        self.deliveries = np.flatnonzero(stock.any(axis=(0, 1))).tolist()
        self.problem = Problem(
            distance,
            shifts,
            np.array([(v.base_cost, v.distance_cost, v.reach, v.max_orders) for v in vans], VAN),
            np.array([van.capacity for van in vans], float),
            np.array([van.order_costs for van in vans], float),
            stock,
            np.array(network.loads, float),
            np.array(network.fallbacks, float),
            np.array([doors[0] if doors else 0 for doors in network.doors], np.int64),
            np.zeros((0, 0), np.int64),
        )

    def sample(self, first_scenario: int, size: int) -> Sample:
        return Sample(first_scenario, openings(self.world, first_scenario, size))

    def expected_cost(self, tour: Tour, sample: Sample) -> float:
        """Judged by the model, which also knows breaks, paid waiting and limits on time out."""
        network, day = self.network, self.network.day
        route = route_of(network, tour)
        walk = RouteCheck(day, route, network.router)
        if walk.violations:
            return math.inf
        shift = self.problem.shifts[[tour.van]]
        if walk.vehicle.wait_cost or walk.vehicle.max_minutes is not None:
            shift["depart"] = route.depart
        extra = expected_extra(self.world, shift[0], np.array(tour.nodes, np.int64), sample, np.inf)
        return walk.figures.cost + extra - sum(day.order[n].revenue or 0 for n in route.orders)

    def annealed(
        self, start: Solution, sample: Sample, steps: int, dice: Random
    ) -> Iterator[tuple[Solution, float]]:
        """The solution in hand, again and again as it cools, with its cost over the sample.

        The bids stay as they are in `start`.
        """
        network = self.network
        free = set(network.left(Solution(bids=start.bids)))
        movable = np.array([order for order in self.deliveries if order in free], np.int64)
        if not len(movable):
            return
        settled = sum(network.offers[bid].cost for bid in start.bids)
        settled += sum(network.fallbacks[order] for order in free.difference(self.deliveries))
        problem = self.problem._replace(neighbours=self._neighbours(movable, dice))
        rounds, draft = self._rounds(start), self._rounds(start)
        scale = sum(abs(network.tour_cost(tour)) for tour in start.tours) / len(movable)
        work = len(sample.opens) * len(movable) / max(1, len(start.tours))
        slices = max(SLICES, math.ceil(steps * work / SLICE_WORK))
        for done in range(slices):
            heat = scale * HOTTEST * (COLDEST / HOTTEST) ** (done / (slices - 1))
            seed, count = dice.getrandbits(31), math.ceil(steps / slices)
            cost = anneal(self.world, problem, sample, movable, rounds, draft, count, heat, seed)
            tours = (
                Tour(int(van), tuple(visits[:length].tolist()))
                for van, visits, length in zip(
                    rounds.vans, rounds.visits, rounds.lengths, strict=True
                )
                if length
            )
            yield Solution(tuple(tours), start.bids), cost + settled

    def _neighbours(self, movable: Ints, dice: Random) -> Ints:
        """A roaming order stands at one of its places, another in each run."""
        doors = [dice.choice(self.network.doors[order]) for order in movable]
        nearest = self.network.tables[0][np.ix_(doors, doors)].argsort(axis=1, kind="stable")
        nearest = nearest[:, : 2 * MOST_REMOVED]
        neighbours = np.zeros((len(self.network.orders), nearest.shape[1]), np.int64)
        neighbours[movable] = movable[nearest]
        return neighbours

    def _rounds(self, solution: Solution) -> Rounds:
        network, orders = self.network, len(self.network.orders)
        vans = [i for i, van in enumerate(network.vans) for _ in range(min(van.count, orders))]
        rounds = Rounds(
            np.array(vans, np.int64),
            np.zeros((len(vans), orders + 2), np.int64),
            np.zeros(len(vans), np.int64),
            np.zeros(len(vans)),
            np.full(orders, NOWHERE, np.int64),
        )
        for tour in solution.tours:
            slot = np.flatnonzero((rounds.vans == tour.van) & (rounds.lengths == 0))[0]
            rounds.visits[slot, : len(tour.nodes)] = tour.nodes
            rounds.lengths[slot] = len(tour.nodes)
            rounds.slots[network.carried(tour)] = slot
        return rounds
