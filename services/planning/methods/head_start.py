"""The methods that prove bounds begin from a short run of the search."""

from collections.abc import Callable

from model.plan import Plan
from services.planning.job import Job
from services.planning.methods import labelling
from services.planning.methods.budget import Budget
from services.planning.methods.network import Network
from services.planning.methods.translation import Incumbent, plan_of, solution_of
from services.planning.search import search
from services.planning.warmup import warm_up

SHARE, MOST_SECONDS = 0.1, 1.0


def head_start(job: Job) -> tuple[Plan, Budget]:
    """The search's plan, and the job's budget, which begins once everything is compiled."""
    warm_up()
    labelling.warm_up()
    budget = Budget(job)
    start = search(budget.part(min(SHARE, MOST_SECONDS / (job.settings.seconds or 1))).job)
    budget.found(start.cost, len(start.unserved))
    return start, budget


def improved(
    network: Network, start: Plan, budget: Budget, method: Callable[[Incumbent, Budget], float]
) -> Plan:
    """`method` improves the incumbent, and gives the bound that it has proven."""
    best = Incumbent(network, budget, solution_of(network, start))
    bound = method(best, budget) if network.orders else 0.0
    plan = plan_of(network, best.solution, bound)
    # Orders that share a stop can make the search's plan better than any made of tours.
    shared = (len(start.unserved), start.cost + 1e-6) < (len(plan.unserved), plan.cost)
    return start if shared and plan.lower_bound != plan.cost else plan
