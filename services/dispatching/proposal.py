"""What the Plan button does: the vans alone, then everyone, then adoption if the day still fits."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from msgspec import structs

from model.checker import check, priced
from model.day import Day
from model.errors import Cancelled, WaysideError
from model.events.desk import PlanAdopted
from model.plan import Plan
from model.state import State
from services.dispatching.freshness import changes
from services.planning.baseline import has_crowd, vans_alone
from services.planning.job import Job, Progress, Settings
from services.store.open_day import OpenDay
from services.travel.choose import router_for

BASELINE_SHARE = 0.3  # of the time
POLISH_SHARE = 0.1
CATCH_UPS = 3
CATCH_UP_SECONDS = 1.0


@dataclass(frozen=True)
class Watch:
    """How a run is followed and ended."""

    report: Callable[[Progress, bool], None]  # True while it is the vans alone
    stop: threading.Event  # keeps the best so far
    abandoned: Callable[[], bool] = lambda: False  # keeps nothing


def _solve(job: Job) -> Plan:
    from services.planning import planner  # slow to import

    return planner.solve(job)


def _plan_vans_alone(job: Job) -> Plan:
    plain = replace(job.settings, method="search", robust=False)
    return _solve(replace(job, day=vans_alone(job.day), settings=plain))


def plan_day(open_day: OpenDay, settings: Settings, watch: Watch) -> Plan:
    """Plans the day and records the plan. If the day changes meanwhile, the plan catches up."""
    state, start = open_day.state, None
    for attempts_left in range(CATCH_UPS, -1, -1):
        job = Job(state.day, router_for(state.day), settings, start, stop=watch.stop)
        plan, alone = _propose(job, state, watch)
        with open_day.locked() as now:
            if watch.abandoned():
                raise Cancelled
            if now.live.started != state.live.started:
                raise WaysideError("The day was started meanwhile, so the new plan was not used.")
            changed = set(changes(job.day, now.day, plan))
            # Bids may pour in for longer than any plan takes.
            if not changed or (changed == {"bids"} and not attempts_left and _fits(job, now, plan)):
                plan = structs.replace(plan, lower_bound=None) if changed else plan
                open_day.record("Plan the day", PlanAdopted(plan, alone))
                return plan
        state, start = structs.replace(now, vans_alone=alone), plan
        settings = replace(settings, seconds=min(settings.seconds, CATCH_UP_SECONDS))
    raise WaysideError("The day kept changing while it was planned. Press Plan again.")


def _fits(job: Job, now: State, plan: Plan) -> bool:
    return check(now.day, plan, job.router).valid


def _propose(job: Job, state: State, watch: Watch) -> tuple[Plan, Plan | None]:
    """The plan, and that for the vans alone, unless the crowd is all there is."""
    crowd, vans = has_crowd(job.day), any(v.kind == "fleet" for v in job.day.vehicles)
    share = BASELINE_SHARE if crowd and vans else 0.0
    seconds, began = job.settings.seconds, time.monotonic()

    def part(begins: float, length: float, alone: bool) -> Job:
        def report(step: Progress) -> None:
            fraction = min(1.0, begins + length * step.fraction)
            elapsed = time.monotonic() - began
            watch.report(replace(step, seconds=elapsed, fraction=fraction), alone)

        return replace(job, settings=replace(job.settings, seconds=length * seconds), report=report)

    alone = None
    if share:
        alone = _plan_vans_alone(replace(part(0, share, True), start=state.vans_alone))
    found = _solve(part(share, 1 - share, False))
    plan = _best(job, found, state.plan, alone)
    if plan is not found and job.settings.method == "search" and not job.stop.is_set():
        # The cheaper plan has not met the latest bids yet.
        plan = _best(job, _solve(replace(part(1, POLISH_SHARE, False), start=plan)), plan)
    return plan, alone if crowd else plan


def _best(job: Job, found: Plan, *known: Plan | None) -> Plan:
    """Planning again never makes things dearer, unless something other than cost was asked for."""
    if job.settings.robust or job.day.balance:
        return found
    left_out = {item.order for item in found.unserved}
    for plan in known:
        if plan and {item.order for item in plan.unserved} == left_out:
            plan = priced(job.day, plan, job.router)
            if plan.cost < found.cost - 1e-6 and check(job.day, plan, job.router).valid:
                found = structs.replace(
                    plan, unserved=found.unserved, lower_bound=found.lower_bound
                )
    return found


def proof(plan: Plan) -> str:
    """What is proven about the plan's cost, if anything."""
    if plan.lower_bound is None:
        return ""
    gap = plan.cost - plan.lower_bound
    if gap <= 1e-6 * max(1, abs(plan.cost)):
        return "optimal"
    if plan.lower_bound <= 0:  # outside jobs can bring it below nothing, where shares mislead
        return f"at most {gap:,.2f} above the best possible"
    return (
        f"at most {math.ceil(1000 * gap / plan.lower_bound - 1e-9) / 10:g}% above the best possible"
    )


def unserved_count(day: Day, plan: Plan) -> int:
    """Outside jobs that are not worth taking do not count."""
    return sum(
        item.order in day.order and not day.order[item.order].optional for item in plan.unserved
    )
