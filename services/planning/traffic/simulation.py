"""What a plan costs, and whom it misses, when every leg takes a random time."""

import threading
from itertools import count

import numpy as np

from model.checker import check, numbered
from model.day import Day
from model.errors import BadInput, Cancelled
from model.plan import Plan
from services.planning.traffic.ground import Ground
from services.planning.traffic.kernel.driving import ELSEWHERE, MISSED, openings
from services.planning.traffic.kernel.scenarios import run_scenarios
from services.planning.traffic.outlook import Outlook, RouteRisk, StopRisk
from services.planning.traffic.recourse import Rule
from services.travel.router import Router

SCENARIOS = 10_000
MOST_WORK = 2_000_000  # scenarios x orders
BATCH = 250  # scenarios between two looks at the stop flag


def scenarios_for(day: Day) -> int:
    """Fewer for a large day, whose many stops even out chance by themselves."""
    return max(500, min(SCENARIOS, round(MOST_WORK // (len(day.orders) or 1), -2)))


def scenario_block(seed: int, number: int) -> int:
    """The first of a million scenarios that no other seed or block number shares."""
    return (seed % 2**22 << 20 | number % 2**20) << 20


class Simulation:
    """One plan, ready to be driven under any rule. Bids and taxis arrive as promised."""

    def __init__(self, day: Day, plan: Plan, router: Router) -> None:
        verdict = check(day, plan, router)
        for fault in verdict.violations:
            if fault.rule in ("unknown", "road", "place"):
                raise BadInput(f"The plan no longer fits the day, so plan again. {fault.message}")
        self.planned_cost, self.lateness = verdict.costs.total, verdict.costs.lateness
        self.routes = [route for route in numbered(plan).routes if route.key in verdict.routes]
        ground, stop_numbers = Ground(day, day.orders), count()
        steps: list[int] = []
        starts = [0]
        self.doors = []
        for route in self.routes:
            for position, stop in enumerate(route.stops):
                steps += ground.rest(route, position)
                number = next(stop_numbers)
                for name in stop.orders:
                    steps.append(ground.step(stop, name, number))
                    if not stop.transfer and getattr(day.order[name], stop.action):
                        self.doors.append((steps[-1], name, stop.action, route.key, stop.start))
            steps += ground.rest(route, len(route.stops))
            starts.append(len(steps))
        self.steps, self.starts = np.array(steps, np.int64), np.array(starts, np.int64)
        self.transfers = sum(stop.transfer for route in self.routes for stop in route.stops)
        self.shifts = ground.shifts([(route.vehicle, route.depart) for route in self.routes])
        self.world = ground.world(router)[0]

    def run(
        self,
        rule: Rule = Rule.FOLLOW_NEXT,
        scenarios: int = SCENARIOS,
        first_scenario: int = 0,
        stop: threading.Event | None = None,
    ) -> Outlook:
        """The same scenarios give the same delays, to every rule and every plan of the day."""
        tally = np.zeros((len(self.world.visits), 3), np.int64)
        plan = self.world, self.shifts, self.steps, self.starts
        batches = []
        for done in range(0, scenarios, BATCH):
            if stop and stop.is_set():
                raise Cancelled
            first = first_scenario + done
            opens = openings(self.world, first, min(BATCH, scenarios - done))
            batches.append(run_scenarios(*plan, first, opens, int(rule), self.transfers, tally))
        extras, overtimes = (np.concatenate(part) for part in zip(*batches, strict=True))
        chances = (tally / scenarios).tolist()
        stops = [
            StopRisk(name, action, key, start, chances[visit][MISSED], chances[visit][ELSEWHERE])
            for visit, name, action, key, start in self.doors
        ]
        routes = {
            route.key: RouteRisk(
                float(extras[:, index].mean()),
                sum(chances[v][MISSED] for v in self.steps[slice(*self.starts[index : index + 2])]),
                float((overtimes[:, index] > 0).mean()),
            )
            for index, route in enumerate(self.routes)
        }
        costs = self.planned_cost - self.lateness + extras.sum(axis=1)
        return Outlook(rule, self.planned_cost, costs, stops, routes)
