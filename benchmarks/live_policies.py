"""What the live policies cost over simulated days. Fixed iterations, so the figures repeat."""

import argparse
import threading
from statistics import mean

from model.live_state import Rules
from services.live.example_days import DRIVERS, announcements_day, arrivals_day
from services.live.replay import replay
from services.live.rerun import hindsight
from services.planning.job import Settings
from services.travel.choose import router_for

STUDIES = {
    "drivers": (
        arrivals_day,
        {
            "vans alone": Rules(drivers="none"),
            "every cheap bid": Rules(drivers="greedy"),
            "bids as they come": Rules(),
            "hold and auction": Rules(drivers="hold", expected_drivers=DRIVERS),
        },
    ),
    "announcements": (
        announcements_day,
        {
            "home only": Rules(announcements="ignore"),
            "as they come": Rules(),
            "consensus": Rules(announcements="consensus"),
            "search, cheapest start": Rules(announcements="search", start="cheapest"),
            "search": Rules(announcements="search"),
        },
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=STUDIES, nargs="?", default="drivers")
    parser.add_argument("--days", type=int, default=3)
    parser.add_argument("--iterations", type=int, default=1000)
    args = parser.parse_args()
    build, policies = STUDIES[args.study]
    settings = Settings(iterations=args.iterations, threads=1)
    costs: dict[str, list[float]] = {title: [] for title in (*policies, "hindsight")}
    for seed in range(1, args.days + 1):
        day = build(seed)
        router = router_for(day)
        ends = [replay(day, router, settings, rules).state for rules in policies.values()]
        ends.append(hindsight(day, router, settings, threading.Event()))
        for found, end in zip(costs.values(), ends, strict=True):
            assert end.plan and not end.plan.unserved
            found.append(end.plan.cost)
        print(f"day {seed}:", *(f"{found[-1]:.1f}" for found in costs.values()), flush=True)
    baseline = next(iter(costs.values()))
    for title, found in costs.items():
        above = mean(found) / mean(costs["hindsight"]) - 1
        wins = sum(cost < base - 0.01 for cost, base in zip(found, baseline, strict=True))
        print(
            f"{title:24} {mean(found):8.1f}  {mean(found) / mean(baseline) - 1:+7.1%} against the"
            f" first, cheaper on {wins:2} days  {above:+7.1%} against hindsight"
        )


if __name__ == "__main__":
    main()
