"""How the planner scales and answers: first plan, time per iteration, memory, budget and Stop.

python -m benchmarks.scale
"""

import resource
import threading
import time

import numpy as np
from msgspec.structs import replace

from benchmarks.auction_days import generated_day
from model.day import Bid, Day
from services.planning.job import Job, Progress, Settings
from services.planning.planner import solve
from services.planning.warmup import warm_up
from services.travel.choose import router_for

ITERATIONS = 9000  # few enough that no recombination runs


def with_bids(day: Day, count: int) -> Day:
    """Thirty bids on each of many bundles of neighbours."""
    dice = np.random.default_rng(0)
    distances = router_for(day).tables([order.door.place for order in day.orders])[0]
    bids = []
    for bundle in range(count // 30):
        near = distances[bundle % len(day.orders)].argsort()[: dice.integers(1, 5)]
        names = tuple(day.orders[index].id for index in near)
        for driver in dice.choice(len(day.orders) // 2, 30, replace=False):
            bids.append(Bid(f"b{len(bids)}", f"d{driver}", names, len(names) * dice.uniform(1, 6)))
    return replace(day, bids=tuple(bids))


def timed(day: Day, settings: Settings, **more: object) -> float:
    began = time.perf_counter()
    solve(Job(day, router_for(day), settings, **more))  # type: ignore[arg-type]
    return time.perf_counter() - began


def iteration_seconds(day: Day) -> float:
    steps: list[Progress] = []
    timed(day, Settings(iterations=ITERATIONS, threads=1), report=steps.append)
    return (steps[-2].seconds - steps[0].seconds) / (steps[-2].iterations - steps[0].iterations)


def stop_delay(day: Day, after: float) -> float:
    stop = threading.Event()
    threading.Timer(after, stop.set).start()
    return timed(day, Settings(seconds=10), stop=stop) - after


def main() -> None:
    warm_up()
    days = {size: generated_day(size, 1, "long")[0] for size in (100, 1000, 10_000)}
    auction = with_bids(days[1000], 30_000)
    first = timed(auction, Settings(iterations=0))
    plain = timed(days[1000], Settings(iterations=0))
    print(f"First plan, 1,000 orders, 30,000 bids: {first:.2f} s, {first / plain:.1f}x no bids")
    for budget in (1, 5):
        print(f"A budget of {budget} s takes {timed(auction, Settings(budget)) / budget:.2f}x that")
    worst = max(stop_delay(auction, after) for after in (0.7, 1.1, 1.5, 2.3, 3.1))
    print(f"Stop answers in {1000 * worst:.0f} ms at worst")
    large = timed(days[10_000], Settings(iterations=0))
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(
        f"First plan, 10,000 orders: {large:.1f} s, {large / plain:.0f}x 1,000; {gigabytes:.1f} GB"
    )
    each = {size: iteration_seconds(day) for size, day in days.items()}
    for size, seconds in each.items():
        print(
            f"Iteration at {size:,} orders: {1e6 * seconds:.1f} µs, {seconds / each[100]:.1f}x 100"
        )


if __name__ == "__main__":
    main()
