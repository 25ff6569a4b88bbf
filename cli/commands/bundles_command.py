"""wayside bundles"""

import argparse
from dataclasses import replace
from pathlib import Path

from cli.common import add_budget, add_out, budget, load_day, say, write
from model.day import Bundle
from model.units import counted
from services.auction.bundles import BY_STRATEGY
from services.auction.history import past_destinations
from services.auction.offer import (
    DEFAULT_SECONDS,
    DEFAULT_STRATEGY,
    STRATEGIES,
    Offer,
    thinking_time,
)
from services.auction.strategies import choose_bundles
from services.travel.choose import router_for


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("day", type=Path)
    parser.add_argument(
        "--strategy",
        choices=STRATEGIES,
        default=DEFAULT_STRATEGY,
        help=f"how to choose ({DEFAULT_STRATEGY})",
    )
    parser.add_argument("--count", type=int, help="the most bundles to offer (three per order)")
    parser.add_argument(
        "--no-history", action="store_true", help="ignore where drivers went on earlier days"
    )
    add_budget(parser, DEFAULT_SECONDS)
    parser.add_argument_group(conflict_handler="resolve").add_argument(
        "--seconds", type=float, help="time to think (1.5 to 15, by the number of orders)"
    )
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    day = load_day(args.day)
    if args.seconds is None:
        args.seconds = thinking_time(day).seconds
    offer = Offer(day, router_for(day), args.strategy, args.count, budget(args))
    if not args.no_history:
        offer = replace(offer, destinations=past_destinations(day))
    chosen = choose_bundles(offer)
    bundles = [Bundle(f"{BY_STRATEGY}{number}", orders) for number, orders in enumerate(chosen, 1)]
    write({"bundles": bundles}, args.out)
    covered = len({name for orders in chosen for name in orders})
    say(f"{counted(len(chosen), 'bundle')}, with {covered} of {counted(len(day.orders), 'order')}.")
    return 0
