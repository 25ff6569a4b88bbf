"""What a short budget loses against a long one, on every core.

python -m benchmarks.budgets [--short 10] [--long 300] [--runs 5] [FILE ...]

Without files it plans a generated platform day of 200 orders.
"""

import argparse
import statistics
from pathlib import Path

from benchmarks.platform_days import platform_day
from model.day import Day
from services.importing.dayfile import read_day
from services.planning.job import Job, Settings
from services.planning.planner import solve
from services.planning.warmup import warm_up
from services.travel.choose import router_for


def compare(name: str, day: Day, short: float, long: float, runs: int) -> None:
    router = router_for(day)
    patient = solve(Job(day, router, Settings(long)))
    hasty = [solve(Job(day, router, Settings(short, seed=seed))) for seed in range(1, runs + 1)]
    gaps = [100 * (plan.cost - patient.cost) / abs(patient.cost) for plan in hasty]
    print(
        f"{name}: {patient.cost:.2f} in {long:g} s. In {short:g} s: mean "
        f"{statistics.mean(gaps):+.2f}%, from {min(gaps):+.2f}% to {max(gaps):+.2f}%",
        flush=True,
    )
    if any(len(plan.unserved) != len(patient.unserved) for plan in hasty):
        print("  The plans do not all serve the same number of orders, so costs do not compare.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--short", type=float, default=10, help="seconds")
    parser.add_argument("--long", type=float, default=300, help="seconds")
    parser.add_argument("--runs", type=int, default=5, help="of the short budget")
    args = parser.parse_args()
    days = {file.name: read_day(file) for file in args.files}
    warm_up()
    for name, day in (days or {"platform-200": platform_day(200, seed=1)}).items():
        compare(name, day, args.short, args.long, args.runs)


if __name__ == "__main__":
    main()
