"""Planning in a terminal."""

import signal
from dataclasses import replace

from cli.common import say
from model.plan import Plan
from model.units import counted
from services.planning.job import Job, Progress
from services.planning.planner import solve
from services.planning.warmup import is_compiled, warm_up

MOST_LISTED = 20


def plan_aloud(job: Job) -> Plan:
    """Plans with a line at each tenth of the way. Ctrl+C stops, and keeps the best so far."""
    if not is_compiled():
        say("Compiling the planner. This takes about half a minute, once.")
        warm_up()
    tenths = 0

    def report(progress: Progress) -> None:
        nonlocal tenths
        if int(10 * progress.fraction) > tenths:
            tenths = int(10 * progress.fraction)
            say(f"{progress.fraction:4.0%} {progress.seconds:6.1f} s  cost {progress.cost:.2f}")

    usual = signal.signal(signal.SIGINT, lambda *_: job.stop.set())
    try:
        return solve(replace(job, report=report))
    finally:
        signal.signal(signal.SIGINT, usual)


def describe(plan: Plan) -> str:
    parts = (
        counted(len(plan.routes), "route"),
        counted(len(plan.accepted_bids), "bid"),
        counted(len(plan.taxi), "taxi"),
        f"{len(plan.unserved)} unserved",
    )
    lines = [f"Cost {plan.cost:.2f}: {', '.join(parts)}."]
    if plan.lower_bound is not None:
        lines.append(f"No plan costs less than {plan.lower_bound:.2f}.")
    lines += [f"Order {item.order}: {item.reason}" for item in plan.unserved[:MOST_LISTED]]
    return "\n".join(lines)
