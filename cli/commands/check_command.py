"""wayside check"""

import argparse
from dataclasses import asdict
from pathlib import Path

from cli.common import add_out, load_day, say, write
from model.checker import check
from model.hindsight import with_hindsight
from model.units import counted
from services.importing.dayfile import read_plan
from services.travel.choose import router_for


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("day", type=Path)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--hindsight", action="store_true", help="count the day's events too")
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    day, plan = load_day(args.day), read_plan(args.plan)
    if args.hindsight:
        day = with_hindsight(day)
    verdict = check(day, plan, router_for(day))
    report = {
        "valid": verdict.valid,
        "cost": verdict.costs.total,
        "costs": asdict(verdict.costs),
        "violations": [asdict(violation) for violation in verdict.violations],
    }
    write(report, args.out)
    for violation in verdict.violations:
        say(violation.message)
    state = "Valid" if verdict.valid else counted(len(verdict.violations), "broken rule")
    say(f"{state}. Cost {verdict.costs.total:.2f}, {len(plan.unserved)} unserved.")
    return 0 if verdict.valid else 1
