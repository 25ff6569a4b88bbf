"""Simulation speed by rule, and robust plans against plain: python -m benchmarks.traffic [DAY ...]

Without day files it takes the first 30 orders of the traffic and roaming examples.
"""

import argparse
import dataclasses
import time
from pathlib import Path

from msgspec.structs import replace

from cli.common import add_budget, budget
from model.day import Day
from services.examples.registry import EXAMPLES
from services.importing.dayfile import read_day
from services.planning import warmup
from services.planning.job import Job, Settings
from services.planning.planner import solve
from services.planning.traffic import kernel
from services.planning.traffic.recourse import Rule
from services.planning.traffic.simulation import SCENARIOS, Simulation
from services.travel.choose import router_for


def compare(name: str, day: Day, settings: Settings) -> None:
    router = router_for(day)
    plain = solve(Job(day, router, settings))
    began = time.perf_counter()
    robust = solve(Job(day, router, dataclasses.replace(settings, robust=True)))
    print(f"\n{name}: {len(day.orders)} orders, robust plan in {time.perf_counter() - began:.1f} s")
    print(f"planned cost {plain.cost:.2f} plain, {robust.cost:.2f} robust")
    print(f"rule      plain misses     robust misses   change   {SCENARIOS:,} scenarios, plain")
    first = None
    for rule in Rule:
        began = time.perf_counter()
        before = Simulation(day, plain, router).run(rule)
        seconds = time.perf_counter() - began
        first = first or seconds
        after = Simulation(day, robust, router).run(rule)
        print(
            f"R{rule.value}   {before.mean_cost:10.2f} {before.misses:6.2f} "
            f"{after.mean_cost:10.2f} {after.misses:6.2f} "
            f"{(after.mean_cost - before.mean_cost) / (abs(before.mean_cost) or 1):+8.1%}   "
            f"{seconds:.3f} s, {seconds / first:.1f}x R0",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", type=Path, nargs="*")
    add_budget(parser, seconds=4)
    args = parser.parse_args()
    days = {path.stem: read_day(path) for path in args.days}
    for name in () if days else ("traffic", "roaming"):
        example = EXAMPLES[name].build()
        days[name] = replace(example, orders=example.orders[:30])
    warmup.warm_up()
    kernel.warm_up()
    for name, day in days.items():
        compare(name, day, budget(args))


if __name__ == "__main__":
    main()
