"""How long bundling and simulated bidding take, against building the day's travel table.

python -m benchmarks.auction
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from benchmarks.auction_days import generated_day
from model.state import State
from services.auction.offer import DEFAULT_STRATEGY, STRATEGIES, Offer, thinking_time
from services.auction.simulation import bids_from
from services.auction.strategies import choose_bundles
from services.auction.warmup import warm_up
from services.auction.worth import Worth
from services.travel.choose import router_for

Result = TypeVar("Result")
LIMITS = {200: 2.0, 1000: 20.0}  # seconds to bundle this many orders
BIDDING_LIMIT = 3.0


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def line(title: str, seconds: float, baseline: float, limit: float) -> bool:
    kept = seconds < limit
    verdict = f"{'within' if kept else 'OVER'} {limit:g} s"
    print(f"{title:52} {seconds:6.2f} s {seconds / baseline:7.0f} x table  {verdict}", flush=True)
    return kept


def measure(size: int, windows: str, strategies: list[str]) -> bool:
    day, drivers = generated_day(size, 0, windows)
    router, kept = router_for(day), True
    baseline = min(timed(partial(router.tables, list(day.place)))[1] for _ in range(5))
    print(f"{size} orders, windows: {windows}; the travel table takes {1000 * baseline:.1f} ms")
    for strategy in strategies:
        offer = Offer(day, router, strategy, settings=thinking_time(day))
        bundles, seconds = timed(partial(choose_bundles, offer))
        kept &= line(f"  {strategy}: {len(bundles)} bundles", seconds, baseline, LIMITS[size])
    bids, seconds = timed(lambda: bids_from(day, router, drivers, bundles))
    kept &= line(f"  {len(drivers)} bidders: {len(bids)} bids", seconds, baseline, BIDDING_LIMIT)
    seconds = timed(lambda: list(map(Worth(State(day), router).of, bundles)))[1]
    return kept & line("  the worth of each bundle, with no plan", seconds, baseline, BIDDING_LIMIT)


def main() -> int:
    warm_up()
    published = [name for name in STRATEGIES if name != DEFAULT_STRATEGY]
    every = [*published, DEFAULT_STRATEGY]
    runs = (200, "none", every), (200, "medium", every), (1000, "medium", every)
    results = [measure(*run) for run in runs]
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
