"""Plans for the least expected cost under random delays, with drivers following rule R3."""

import dataclasses

from msgspec.structs import replace

from model.checker import check, priced
from model.day import Day
from model.plan import Plan, Route
from model.timetable import synchronised
from services.planning.job import Job
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.network import Network
from services.planning.methods.registry import METHODS
from services.planning.methods.translation import is_round, plan_of, solution_of, tour_of
from services.planning.traffic import kernel
from services.planning.traffic.departures import with_margins
from services.planning.traffic.figures import USUAL_TRAFFIC
from services.planning.traffic.replications import Replications
from services.planning.traffic.simulation import Simulation, scenario_block, scenarios_for
from services.planning.warmup import warm_up
from services.travel.router import Indices, Router, Table

PLAIN_SHARE = 0.15  # of the time that is left
PADDINGS = (1.0, 2.5)  # in standard deviations of a leg's time
MOST_SAMPLED = 3000  # visits; the tables of larger days take longer to build than they repay


def plan_robustly(job: Job) -> Plan:
    """A valid plan that serves as many orders as the plain one. Its `cost` is the planned cost."""
    warm_up()
    kernel.warm_up()
    day, seed, budget = job.day, job.settings.seed, Budget(job)
    plain = _planned(budget.part(PLAIN_SHARE).job)
    budget.found(plain.cost, len(plain.unserved))
    if job.stop.is_set() or not check(day, plain, job.router).valid:
        return plain
    scenarios = scenarios_for(day)
    expected: dict[Plan, tuple[int, float, float]] = {}

    def judge(plan: Plan) -> None:
        if len(plan.unserved) <= len(plain.unserved) and check(day, plan, job.router).valid:
            hedged = with_margins(day, plan, job.router, scenario_block(seed, 1))
            simulation = Simulation(day, hedged, job.router)
            outlook = simulation.run(scenarios=scenarios, first_scenario=scenario_block(seed, 2))
            expected[hedged] = len(plan.unserved), round(outlook.mean_cost, 6), outlook.misses

    began = budget.seconds
    judge(plain)
    reserve = 1.5 * (budget.seconds - began)  # what judging one more plan will take
    rounds = sum(is_round(day, route) for route in plain.routes) / (len(plain.routes) or 1)
    for padding in PADDINGS:
        if budget.lasts() and budget.seconds_left > 3 * reserve:
            judge(_padded(job, padding, budget.part(0.45 - 0.4 * rounds)))
    free = not job.start or (job.settings.scope == "anything" and not job.settings.change_cost)
    if free and budget.lasts() and budget.seconds_left > 2 * reserve:
        plans = sorted(expected, key=expected.__getitem__)
        judge(_sampled(job, plans, budget.part(1 - reserve / budget.seconds_left)))
    return min(expected, key=expected.__getitem__)


def _planned(job: Job) -> Plan:
    return replace(METHODS[job.settings.method].run(job), lower_bound=None)


class _Slower(Router):
    def __init__(self, day: Day, router: Router, factor: float) -> None:
        super().__init__(day)
        self.router, self.factor = router, factor

    def _measure(self, origins: Indices, targets: Indices) -> tuple[Table, Table]:
        rows, columns = ([self.places[row].id for row in end] for end in (origins, targets))
        distance, minutes = self.router.tables(rows, columns)
        parking = self.parking[targets] * (origins[:, None] != targets)
        return distance, self.factor * minutes - parking


def _padded(job: Job, padding: float, budget: Budget) -> Plan:
    """Planned for slower roads and timed for the true ones: a hedge that suits any kind of day."""
    day, traffic = job.day, job.day.traffic or USUAL_TRAFFIC
    deviation = traffic.congestion * traffic.variation / (1 + traffic.congestion)
    slower = _Slower(day, job.router, 1 + padding * deviation)
    plan = _planned(dataclasses.replace(budget.part(0.85).job, router=slower))
    if plan.unserved:  # some orders are in reach only on the true roads
        rest = budget.part(1).job
        keep = dataclasses.replace(rest.settings, method="search", scope="routes")
        return _planned(dataclasses.replace(rest, settings=keep, start=plan))
    return priced(day, replace(plan, routes=synchronised(day, plan.routes, job.router)), job.router)


def _sampled(job: Job, plans: list[Plan], budget: Budget) -> Plan:
    """Improves the best plan's rounds of deliveries. Its other routes keep their stops."""
    day, best = job.day, plans[0]
    if sum(len(order.pickup + order.dropoff) for order in day.orders) > MOST_SAMPLED:
        return best
    locked = {route.key for route in day.locked}
    loose = [route for route in best.routes if route.key not in locked and is_round(day, route)]
    network = _network(job, best, loose)
    if len(tours := [route for route in loose if tour_of(network, route)]) < len(loose):
        network = _network(job, best, tours)
    if not network.vans:
        return best
    # Other plans lend their tours only if no route that is held here stands in their way.
    held = len(network.day.locked) > len(day.locked)
    starts = [solution_of(network, plan) for plan in plans[: 1 if held else None]]
    return plan_of(network, Replications(network, budget, starts).run())


def _network(job: Job, plan: Plan, loose: list[Route]) -> Network:
    locked = tuple(route for route in plan.routes if route not in loose)
    open_work = Commitments(replace(job.day, locked=locked), job.router)
    open_work.crews = [c for c in open_work.crews if not (c.vehicle.underway or c.vehicle.aboard)]
    return Network(open_work, job.router)
