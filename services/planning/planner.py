"""The way in: a job goes to its method, and the plan through the checker."""

from model.checker import check
from model.errors import BadInput
from model.plan import Plan
from model.verdict import Violation
from services.planning.job import Job
from services.planning.methods.registry import METHODS

# What the dispatcher's own decisions can break, whatever the planner does.
_DECIDED = ("award", "bid", "lock", "unknown")


def solve(job: Job) -> Plan:
    settings = job.settings
    if settings.method not in METHODS:
        raise BadInput(f"There is no method '{settings.method}'. Choose from {', '.join(METHODS)}.")
    if settings.robust:
        from services.planning.traffic.robust import plan_robustly

        plan = plan_robustly(job)
    else:
        plan = METHODS[settings.method].run(job)
    faults = [
        v.message for v in check(job.day, plan, job.router).violations if _is_ours(job, plan, v)
    ]
    if faults:
        raise RuntimeError(f"The planner broke a rule: {'; '.join(faults[:3])}")
    return plan


def _is_ours(job: Job, plan: Plan, fault: Violation) -> bool:
    locked = any(fault.route == r.key or fault.order in r.orders for r in job.day.locked)
    homeward = any(fault.route == route.key and not route.stops for route in plan.routes)
    return not (fault.rule in _DECIDED or locked or homeward)
