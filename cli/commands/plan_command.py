"""wayside plan"""

import argparse
from dataclasses import replace
from pathlib import Path

from cli.common import add_budget, add_out, budget, load_day, say, write
from cli.progress import describe, plan_aloud
from model.hindsight import with_hindsight
from services.planning.job import Job
from services.planning.methods.registry import METHODS
from services.travel.choose import router_for


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("day", type=Path, help="a day file, or a Solomon, VRPLIB or VROOM file")
    parser.add_argument("--method", choices=METHODS, default="search", help="how to plan (search)")
    parser.add_argument("--robust", action="store_true", help="least expected cost in traffic")
    parser.add_argument("--hindsight", action="store_true", help="know every event from the start")
    add_budget(parser, seconds=10)
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    settings = replace(budget(args), method=args.method, robust=args.robust)
    day = load_day(args.day)
    if args.hindsight:
        day = with_hindsight(day)
    plan = plan_aloud(Job(day, router_for(day), settings))
    write(plan, args.out)
    say(describe(plan))
    return 0
