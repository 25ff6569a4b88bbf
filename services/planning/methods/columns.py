"""Column generation with diving, after Zhen and others (2022), with bids as columns.

Beyond the paper, budget that is left raises the bound by branching, and mixes the columns anew.
"""

from model.plan import Plan
from services.planning.job import Job
from services.planning.methods import labelling
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.generation import Generation
from services.planning.methods.insertion import Rounds, solution_from
from services.planning.methods.network import Network
from services.planning.methods.scope import obstacles, refuse
from services.planning.methods.translation import Incumbent, plan_of

MOST_ORDERS = 200


def columns(job: Job) -> Plan:
    open_work = Commitments(job.day, job.router)
    refuse(job, "columns", obstacles(open_work, MOST_ORDERS, pickups=True))
    labelling.warm_up()
    budget = Budget(job)
    network = Network(open_work, job.router)
    best = Incumbent(network, budget, solution_from(Rounds(network).first_rounds()))
    bound = Generation(best, budget).run() if network.orders else 0.0
    return plan_of(network, best.solution, bound)
