"""Wayside, PyVRP and VROOM side by side, one thread each: gap against time.

python -m benchmarks.solvers [--seconds 10] [FILE ...]

Without files it races on generated days. Gaps are to the best cost that any of the three found.
Wayside cools to fit its budget, so each of its figures is a run of its own.
"""

import argparse
import math
import statistics
from pathlib import Path

from benchmarks.auction_days import generated_day
from benchmarks.peers import Curve, PlainDay, pyvrp_curve, vroom_curve
from model.day import Day
from services.importing.dayfile import read_day
from services.planning.job import Job, Settings
from services.planning.planner import solve
from services.planning.warmup import warm_up
from services.travel.choose import router_for

SHARES = (0.03, 0.1, 0.3, 1.0)  # of the time


def wayside_curve(day: Day, seconds: float) -> Curve:
    router = router_for(day)
    runs = (
        (s * seconds, solve(Job(day, router, Settings(s * seconds, threads=1)))) for s in SHARES
    )
    return [(budget, plan.cost) for budget, plan in runs if not plan.unserved]


def cost_by(curve: Curve, seconds: float) -> float:
    return min((cost for at, cost in curve if at <= seconds), default=math.inf)


def race(name: str, day: Day, seconds: float) -> float:
    """Prints one day's rows, and gives the share of PyVRP's time in which Wayside matches it."""
    plain = PlainDay(day)
    ours, theirs = wayside_curve(day, seconds), pyvrp_curve(plain, seconds)
    vroom = vroom_curve(plain, seconds)
    best = min(cost for _, cost in ours + theirs + vroom)

    def gap(cost: float) -> str:
        return f"{100 * (cost / best - 1):+7.2f}%" if math.isfinite(cost) else f"{'none':>8}"

    def row(curve: Curve) -> str:
        return " ".join(gap(cost_by(curve, share * seconds)) for share in SHARES)

    goal = cost_by(theirs, seconds) * (1 + 1e-9)
    share = min((at / seconds for at, cost in ours if cost <= goal), default=math.inf)
    print(f"{name}: best {best:.1f}; time to PyVRP's last cost, as a share of its time: {share:g}")
    print(f"  Wayside {row(ours)}\n  PyVRP   {row(theirs)}")
    print("  VROOM  ", *(f"{gap(cost)} after {at:.1f} s" for at, cost in vroom), flush=True)
    return share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="VRPLIB, Solomon or day files")
    parser.add_argument("--seconds", type=float, default=10)
    args = parser.parse_args()
    days = {path.name: read_day(path) for path in args.files} or {
        f"{size} orders, windows {windows}": generated_day(size, 1, windows)[0]
        for size, windows in ((200, "medium"), (500, "none"), (1000, "long"))
    }
    warm_up()
    print(" " * 9, *(f"{share * args.seconds:6g} s" for share in SHARES))
    shares = [race(name, day, args.seconds) for name, day in days.items()]
    print(f"Median share of PyVRP's time: {statistics.median_high(shares):g}")


if __name__ == "__main__":
    main()
