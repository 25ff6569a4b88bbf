"""Each published method against the search: python -m benchmarks.methods [DAY ...]

Without day files it takes a generated auction of 20 orders and one of 40.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.papers import KEEN, auctioned
from cli.common import add_budget, budget
from model.day import Day
from model.errors import Unsupported
from services.importing.dayfile import read_day
from services.planning import warmup
from services.planning.job import Job, Settings
from services.planning.methods import labelling
from services.planning.methods.registry import METHODS
from services.planning.planner import solve
from services.travel.choose import router_for


def compare(name: str, day: Day, methods: list[str], settings: Settings) -> None:
    router, reference = router_for(day), None
    for method in dict.fromkeys(["search", *methods]):
        began = time.perf_counter()
        try:
            plan = solve(Job(day, router, replace(settings, method=method)))
        except Unsupported as refusal:
            print(f"{name:24} {method:8} {refusal}")
            continue
        seconds = time.perf_counter() - began
        reference = reference or (abs(plan.cost) or 1, plan.cost, seconds)
        scale, search_cost, search_seconds = reference
        proof = ""
        if plan.lower_bound is not None:
            below = (min(plan.cost, search_cost) - plan.lower_bound) / scale
            optimal = plan.lower_bound == plan.cost
            proof = f"{plan.lower_bound:10.2f} " + ("optimal" if optimal else f"{below:.2%} below")
        print(
            f"{name:24} {method:8} {plan.cost:10.2f} {(plan.cost - search_cost) / scale:+8.2%} "
            f"{len(plan.unserved):8} {seconds:7.1f} {seconds / search_seconds:6.2f}x {proof}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", type=Path, nargs="*")
    parser.add_argument("--method", choices=METHODS, action="append", help="may be repeated (all)")
    add_budget(parser, seconds=4)
    args = parser.parse_args()
    days = {path.stem: read_day(path) for path in args.days} or {
        f"{size} orders": auctioned((size, "none", "corridors", 3), 0, KEEN) for size in (20, 40)
    }
    warmup.warm_up()
    labelling.warm_up()
    print(
        f"{'day':24} {'method':8} {'cost':>10} {'/search':>8} unserved seconds /search      bound"
    )
    for name, day in days.items():
        compare(name, day, args.method or list(METHODS), budget(args))


if __name__ == "__main__":
    main()
