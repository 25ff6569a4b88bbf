"""Proves a plan optimal: by the papers' integer model or, where that does not fit, by listing."""

import math

from model.errors import Cancelled
from model.plan import Plan
from services.planning.job import Job
from services.planning.methods.arc_model import ArcModel, lanes, usable_arcs
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.enumeration import best_plan
from services.planning.methods.generation import generate
from services.planning.methods.head_start import head_start, improved
from services.planning.methods.network import Network
from services.planning.methods.scope import obstacles, refuse
from services.planning.methods.translation import Incumbent

MOST_ORDERS = 100
MOST_ARCS = 20_000
MOST_ENUMERATED, MOST_ENUMERATED_WITH_TRANSFERS = 8, 5
FIRST_WORK = 1.0  # in the solver's repeatable seconds
WORK_PER_ITERATION = 0.002
STEPS_PER_ITERATION = 1000  # of the enumeration


def exact(job: Job) -> Plan:
    """Out of budget, it gives the best plan so far and the bound that it has reached."""
    open_work = Commitments(job.day, job.router)
    most = MOST_ENUMERATED_WITH_TRANSFERS if job.day.transfer_points else MOST_ENUMERATED
    tiny = len(open_work.orders) <= most
    beyond = list(obstacles(open_work, MOST_ORDERS, pickups=True))
    if beyond and len(open_work.orders) <= MOST_ORDERS:
        beyond[-1] += f" on a day of more than {most} orders"
    refuse(job, "exact", () if tiny else beyond)
    start, budget = head_start(job)
    network = None if beyond else Network(open_work, job.router)
    if network is None or (tiny and not network.faithful):
        return _enumerated(budget, start)
    return improved(network, start, budget, _proven)


def _proven(best: Incumbent, budget: Budget) -> float:
    """The model settles most days at once. Where vans fill up after a few stops its bound is
    weak and that of column generation strong, so that has a turn before the model goes on."""
    iterations = budget.settings.iterations
    work = math.inf if iterations is None else iterations * WORK_PER_ITERATION
    model, bound = _model(best.network), -math.inf
    if model:
        model.start_from(best.solution)
        best.offer(model.best(budget.part(0.25), min(work, FIRST_WORK)))
        bound = model.bound
    if not best.proven_by(bound):
        bound = max(bound, generate(best, budget.part(0.8 if model else 1)))
    if model and not best.proven_by(bound) and work > FIRST_WORK:
        model.start_from(best.solution)
        best.offer(model.best(budget, work))
        bound = max(bound, model.bound)
    return bound


def _model(network: Network) -> ArcModel | None:
    """None for a day with pickups, which the papers' model lacks, or with too many arcs."""
    if any(order.pickup for order in network.orders):
        return None
    doors = [door for doors in network.doors for door in doors]
    arcs = {}
    for lane in lanes(network):
        arcs[lane] = usable_arcs(network, lane, doors, doors)
        if sum(map(len, arcs.values())) > MOST_ARCS:
            return None
    return ArcModel(network, arcs)


def _enumerated(budget: Budget, start: Plan) -> Plan:
    steps = 0

    def tick() -> None:
        nonlocal steps
        steps += 1
        budget.iterations = steps // STEPS_PER_ITERATION
        if steps % 64 == 0 and not budget.lasts():
            raise Cancelled

    try:
        return best_plan(budget.job.day, budget.job.router, tick)
    except Cancelled:
        return start
