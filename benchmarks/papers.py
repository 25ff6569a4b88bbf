"""Repeats the papers' main experiments on generated days, and prints Markdown tables.

python -m benchmarks.papers [--only EXPERIMENT] [--days N] [--seconds S]

All but `methods` run for a fixed number of iterations, and give the same figures every time.
"""

import argparse
import time
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from statistics import mean

from msgspec.structs import replace

from benchmarks.auction_days import generated_day
from model.day import Day
from model.errors import Unsupported
from services.auction.offer import Offer
from services.auction.simulation import bids_from
from services.auction.strategies import choose_bundles
from services.auction.what_if import FLEXIBILITY, WILLINGNESS, Outcome, outcome_of
from services.planning.job import Job, Settings
from services.planning.methods.registry import METHODS
from services.planning.planner import solve
from services.travel.choose import router_for

SIZES = (20, 40)
SEARCH_STEPS_PER_ORDER = 300
IMAGINED_CROWDS = 40
METHOD_DAYS = 3
LEVELS = list(product(FLEXIBILITY.values(), WILLINGNESS.values()))
KEEN = 3.0, 0.6  # the drivers of the 2024 paper

Level = tuple[float, float]
Setting = tuple[int, str, str, int]  # orders, windows, strategy, bundles per order


@cache
def offered(setting: Setting, seed: int) -> list[tuple[str, ...]]:
    size, windows, strategy, per_order = setting
    day, budget = generated_day(size, seed, windows)[0], Settings(iterations=IMAGINED_CROWDS)
    return choose_bundles(Offer(day, router_for(day), strategy, per_order * size, budget))


def auctioned(setting: Setting, seed: int, level: Level) -> Day:
    day, drivers = generated_day(setting[0], seed, setting[1])
    drivers = [replace(d, max_detour=level[0], willingness=level[1]) for d in drivers]
    return replace(
        day, bids=tuple(bids_from(day, router_for(day), drivers, offered(setting, seed)))
    )


@cache
def planned(setting: Setting, seed: int, level: Level) -> Outcome:
    day = auctioned(setting, seed, level)
    router, steps = router_for(day), SEARCH_STEPS_PER_ORDER * len(day.orders)
    plan = solve(Job(day, router, Settings(iterations=steps, threads=1)))
    return outcome_of("", "", day, plan, router)


def averages(setting: Setting, days: int, levels: Sequence[Level]) -> tuple[float, float]:
    """The mean cost, and the mean share of orders that go with the crowd."""
    outcomes = [planned(setting, seed, level) for seed in range(days) for level in levels]
    return mean(o.costs.total for o in outcomes), mean(o.crowd_share for o in outcomes)


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def compared(settings: list[Setting], days: int, levels: Sequence[Level]) -> Iterable[list[object]]:
    """A row for each setting, with its cost against the first one's."""
    first = averages(settings[0], days, levels)[0]
    for setting in settings:
        cost, share = averages(setting, days, levels)
        bundles = mean(len(offered(setting, seed)) for seed in range(days))
        figures = f"{bundles:.0f}", f"{cost:.2f}", f"{cost / first - 1:+.1%}", f"{share:.0%}"
        yield [*setting[:3], *figures]


HEADS = ("Orders", "Windows", "Strategy", "Bundles", "Cost", "Against the first", "By the crowd")


def corridors(args: argparse.Namespace) -> None:
    choices = ("clusters", 3), ("corridors", 1), ("corridors", 3), ("winners", 3)
    groups = ([(size, "none", *choice) for choice in choices] for size in SIZES)
    rows = (row for settings in groups for row in compared(settings, args.days, LEVELS))
    table("Corridors against clusters, over the nine levels", HEADS, rows)


def space_time(args: argparse.Namespace) -> None:
    names = "corridors-3d", "clusters-3d", "corridors", "clusters", "winners"
    kinds = product(SIZES, ("short", "medium", "long"))
    groups = ([(size, windows, name, 3) for name in names] for size, windows in kinds)
    rows = (row for settings in groups for row in compared(settings, args.days, [KEEN]))
    table("Space-time against flat", HEADS, rows)


def drivers(args: argparse.Namespace) -> None:
    def row(flexibility: str, willingness: str) -> list[str]:
        level = FLEXIBILITY[flexibility], WILLINGNESS[willingness]
        cost, share = averages((40, "none", "corridors", 3), args.days, [level])
        return [flexibility, willingness, f"{cost:.2f}", f"{share:.0%}"]

    rows = (row(*levels) for levels in product(FLEXIBILITY, WILLINGNESS))
    heads = "Flexibility", "Willingness", "Cost", "By the crowd"
    table("Flexibility and willingness, 40 orders", heads, rows)


def methods(args: argparse.Namespace) -> None:
    def rows(size: int) -> Iterable[list[object]]:
        days = [auctioned((size, "none", "corridors", 3), n, KEEN) for n in range(METHOD_DAYS)]
        solve(Job(days[0], router_for(days[0]), Settings(iterations=1)))  # loads compiled code
        reference = None
        for method in METHODS:
            budget, began = Settings(args.seconds, method=method), time.perf_counter()
            try:
                plans = [solve(Job(day, router_for(day), budget)) for day in days]
            except Unsupported as refusal:
                yield [size, method, refusal, "", "", ""]
                continue
            seconds, cost = (time.perf_counter() - began) / len(days), mean(p.cost for p in plans)
            reference = reference or cost
            gaps = [plan.cost / plan.lower_bound - 1 for plan in plans if plan.lower_bound]
            proof = f"{mean(gaps):.1%} on {len(gaps)} of {len(days)} days" if gaps else "none"
            yield [
                size,
                method,
                f"{cost:.2f}",
                f"{cost / reference - 1:+.2%}",
                proof,
                f"{seconds:.1f}",
            ]

    heads = "Orders", "Method", "Cost", "Against search", "Proven gap", "Seconds"
    table("Method against method", heads, (row for size in SIZES for row in rows(size)))


EXPERIMENTS = {
    "corridors": corridors,
    "space-time": space_time,
    "drivers": drivers,
    "methods": methods,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=EXPERIMENTS, action="append", help="may be repeated")
    parser.add_argument("--days", type=int, default=10, help="for each figure but the methods'")
    parser.add_argument("--seconds", type=float, default=2, help="for each method on each day")
    args = parser.parse_args()
    for name in args.only or EXPERIMENTS:
        EXPERIMENTS[name](args)


if __name__ == "__main__":
    main()
