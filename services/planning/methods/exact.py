"""Proves a plan optimal: by the papers' integer model or, where that does not fit, by listing."""

import math
from dataclasses import replace

from model.errors import Cancelled, Unsupported
from model.plan import Plan
from services.planning.job import Job
from services.planning.methods.arc_model import ArcModel, lanes, usable_arcs
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.enumeration import best_plan
from services.planning.methods.network import Network
from services.planning.methods.scope import obstacles, refuse
from services.planning.methods.translation import Incumbent, plan_of, solution_of
from services.planning.search import search

MOST_ORDERS = 100
MOST_ARCS = 30_000
MOST_ENUMERATED = 8
MOST_ENUMERATED_WITH_TRANSFERS = 5
WORK_PER_ITERATION = 0.01  # of the solver's repeatable seconds
STEPS_PER_ITERATION = 1000  # of the enumeration


def exact(job: Job) -> Plan:
    """Out of budget, it gives the best plan so far and the bound that it has reached."""
    open_work = Commitments(job.day, job.router)
    most = MOST_ENUMERATED_WITH_TRANSFERS if job.day.transfer_points else MOST_ENUMERATED
    tiny = len(open_work.orders) <= most
    beyond = list(obstacles(open_work, MOST_ORDERS))
    if beyond and not tiny and len(open_work.orders) <= MOST_ORDERS:
        beyond[-1] += f" on a day of more than {most} orders"
    refuse(job, "exact", () if tiny else beyond)
    network = None if beyond else Network(open_work, job.router)
    first_seconds = min(1.0, job.settings.seconds / 10)
    quick = replace(job.settings, seconds=first_seconds)
    start = search(replace(job, settings=quick, report=lambda progress: None))
    budget = Budget(
        replace(job, settings=replace(quick, seconds=job.settings.seconds - first_seconds))
    )
    budget.found(start.cost, len(start.unserved))
    if network is None or (tiny and not network.faithful):
        return _enumerated(budget, start)
    return _modelled(network, budget, start)


def _modelled(network: Network, budget: Budget, start: Plan) -> Plan:
    doors = [door for doors in network.doors for door in doors]
    arcs = {}
    for lane in lanes(network):
        arcs[lane] = usable_arcs(network, lane, doors, doors)
        if sum(map(len, arcs.values())) > MOST_ARCS:
            raise Unsupported("The exact method cannot take so many orders and kinds of vehicle")
    best = Incumbent(network, budget, solution_of(network, start))
    model = ArcModel(network, arcs)
    model.start_from(best.solution)
    iterations = budget.settings.iterations
    best.offer(
        model.best(budget, math.inf if iterations is None else iterations * WORK_PER_ITERATION)
    )
    plan = plan_of(network, best.solution, model.bound)
    # Orders that share a stop can make the search's plan better than any of the model's.
    return (
        start
        if (len(start.unserved), start.cost + 1e-6) < (len(plan.unserved), plan.cost)
        else plan
    )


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
