"""Times a running day: from event to proposal, a long day's memory and reopening, and seeking."""

import argparse
import gc
import math
import random
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from msgspec.structs import replace

from model.day import Day, Order, Place, Site, Travel, Vehicle, Visit
from model.events.desk import PlanAdopted
from model.events.live import OrderAdded
from model.live_state import Rules
from services.live.conductor import thinking_time
from services.live.live_day import LiveDay
from services.live.recording import recording_of
from services.live.simulator import Mix, simulated
from services.live.starting import Launch, start_day
from services.planning.job import Job, Settings
from services.planning.search import search
from services.planning.warmup import warm_up
from services.store.open_day import OpenDay
from services.travel.choose import router_for

OPENS, CLOSES = 420, 1260  # fourteen hours


def town(orders: int) -> Day:
    draw = random.Random(orders)
    places = [Place(f"p{n}", draw.gauss(0, 4), draw.gauss(0, 4)) for n in range(orders)]

    def order(place: Place) -> Order:
        opens = draw.randrange(OPENS, CLOSES - 240, 60)
        return Order(place.id, (1,), dropoff=(Visit(place.id, (opens, opens + 240), 4),))

    vans = Vehicle(
        "van",
        "fleet",
        "store",
        count=orders // 25,
        capacity=(40,),
        shift=(OPENS, CLOSES),
        max_trips=2,
    )
    return Day(
        "day/1",
        Travel("plane", speed=0.5),
        (Place("store", 0, 0), *places),
        depots=(Site("store", "store"),),
        vehicles=(vans,),
        orders=tuple(map(order, places)),
        taxi_cost=30,
    )


def started(day: Day, path: Path, settings: Settings) -> tuple[OpenDay, LiveDay]:
    stored, router = OpenDay.create(path, day), router_for(day)
    stored.record("Plan", PlanAdopted(search(Job(day, router, Settings(seconds=2)))))
    start_day(stored, router, Launch(Rules(change_cost=0.3), OPENS, simulated=True))
    return stored, LiveDay(stored, lambda _: router, settings)


def event_to_proposal(orders: int, folder: Path, target: float) -> None:
    day = town(orders)
    settings = thinking_time(day)
    stored, live = started(day, folder / f"{orders}.wayside", settings)
    took = []
    for number, minute in enumerate(range(OPENS + 1, OPENS + 400, 80)):
        live.catch_up(minute)
        began = time.perf_counter()
        new = Order(f"new-{number}", (1,), dropoff=(Visit(f"p{number}", service=4),))
        stored.record("New order", OrderAdded(minute, new), source="road", minute=minute)
        proposal = live.propose(minute)
        took.append(time.perf_counter() - began)
        assert proposal and live.accept(proposal, minute)
    stored.close()
    print(
        f"event to proposal, {orders} orders: median {median(took):.2f} s,"
        f" slowest {max(took):.2f} s = {max(took) / settings.seconds:.1f} x its search"
        f" (target {target} s)"
    )


def long_day(orders: int, folder: Path, every: float) -> None:
    """Nine in ten orders are known in the morning. Events are answered every few minutes."""
    known = orders * 9 // 10
    mix = Mix(orders=orders - known, announcing_percent=100, mishaps=orders // 20, seed=1)
    day = simulated(town(known), mix)
    repeats = max(1, math.ceil(4 * orders / len(day.events)))  # customers announce again
    events = (e for e in day.events for _ in range(repeats if e.type == "announcement" else 1))
    day = replace(day, events=tuple(events))
    path = folder / "long.wayside"
    stored, live = started(day, path, Settings(iterations=200, threads=1))
    blocks = []
    for minute in range(OPENS, CLOSES + 1):
        if (minute - OPENS) % every == 0:
            live.catch_up(minute)
            if live.plan_due() <= minute and (proposal := live.propose(minute)):
                live.accept(proposal, minute)
        if (minute - OPENS) % 210 == 0:
            gc.collect()
            blocks.append(sys.getallocatedblocks())
    live.finish()
    last = stored.state
    stored.close()
    print("memory in use each 3.5 h, against the start:", *(f"{b / blocks[0]:.2f}" for b in blocks))
    began = time.perf_counter()
    with OpenDay.open(path) as again:
        reopening = time.perf_counter() - began
        assert again.state.plan == last.plan
        recording = recording_of(again.steps())
    folding = time.perf_counter() - began - reopening
    count = sum(len(entry.events) for entry in recording.entries)
    print(
        f"{len(last.day.orders)} orders, {count} events, {path.stat().st_size / 1e6:.1f} MB:"
        f" reopens in {reopening:.2f} s = {reopening / folding:.2f} x reading every step"
        " (target 2 s)"
    )
    seeks = []
    for minute in random.Random(1).sample(range(OPENS, CLOSES), 100):
        began = time.perf_counter()
        recording.state_after(recording.count_at(minute))
        seeks.append(time.perf_counter() - began)
    print(
        f"seek: median {1000 * median(seeks):.1f} ms, slowest {1000 * max(seeks):.1f} ms"
        f" = {max(seeks) / folding:.3f} x reading every step (target 100 ms)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=2000, help="of the long day")
    parser.add_argument("--every", type=int, default=30, help="minutes between its re-plans")
    args = parser.parse_args()
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        event_to_proposal(200, Path(folder), 0.5)
        event_to_proposal(1000, Path(folder), 2)
        long_day(args.orders, Path(folder), args.every)


if __name__ == "__main__":
    main()
