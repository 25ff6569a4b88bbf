"""Column generation with diving, after Zhen and others (2022), with bids as columns.

Beyond the paper, budget that is left raises the bound by branching, and mixes the columns anew.
"""

from model.plan import Plan
from services.planning.job import Job
from services.planning.methods.commitments import Commitments
from services.planning.methods.generation import generate
from services.planning.methods.head_start import head_start, improved
from services.planning.methods.network import Network
from services.planning.methods.scope import obstacles, refuse

MOST_ORDERS = 200


def columns(job: Job) -> Plan:
    open_work = Commitments(job.day, job.router)
    refuse(job, "columns", obstacles(open_work, MOST_ORDERS, pickups=True))
    start, budget = head_start(job)
    return improved(Network(open_work, job.router), start, budget, generate)
