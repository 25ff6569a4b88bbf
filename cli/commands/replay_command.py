"""wayside replay"""

import argparse
from pathlib import Path

import msgspec
from msgspec.structs import asdict

from cli.common import add_budget, add_out, budget, load_day, say, write
from model.errors import BadInput
from model.events.live import Replanned
from model.live_state import Rules
from model.plan import Plan
from model.units import counted
from services.live.policies.choose import default_rules
from services.live.recording import Recording
from services.live.replay import replay
from services.live.script import day_with_events
from services.live.stored import read_stored_recording, store_recording
from services.store.errors import Taken
from services.store.open_day import SUFFIX
from services.travel.choose import router_for

_CHOICES = {
    "drivers": ("plan", "hold", "greedy", "none"),
    "announcements": ("plan", "search", "consensus", "ignore"),
    "scope": ("anything", "carriers", "routes"),
    "start": ("late", "cheapest"),
}
_RULES = {
    "scope": (str, "what a re-plan may change"),
    "change_cost": (float, "the price of moving an order to another carrier"),
    "drivers": (str, "the policy for drivers who arrive"),
    "expected_drivers": (int, "how many are expected over the day"),
    "round_minutes": (float, "between auction rounds"),
    "announcements": (str, "the policy for parking announcements"),
    "margin_minutes": (float, "kept in hand when a departure is put off"),
    "start": (str, "which home windows the morning plan uses"),
    "early_percent": (int, "the share of customers, the nearest, served in the morning"),
    "pool_size": (int, "how many plans the consensus pool holds"),
    "wait_minutes": (float, "how long before its last moment a route may be sent off"),
    "agreement": (float, "the share of the pool that must agree on a route"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("day", type=Path, help="a day file with events, or a stored day")
    add_budget(parser, seconds=0.2)
    for name, (kind, meaning) in _RULES.items():
        flag = "--" + name.replace("_", "-")
        parser.add_argument(flag, type=kind, choices=_CHOICES.get(name), help=meaning)
    parser.add_argument(
        "--rerun", action="store_true", help="decide a stored day afresh, not as it was decided"
    )
    parser.add_argument("--record", type=Path, help="keep the run as a stored day, to watch")
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    target = args.record and args.record.with_suffix(SUFFIX)
    if target and target.exists():
        raise Taken(target)
    recording = _recording(args)
    plan = recording.state.plan or Plan()
    if target:
        store_recording(recording, target)
    write(plan, args.out)
    replans = sum(isinstance(e, Replanned) and not e.change.empty for e in recording.events())
    say(f"Cost {plan.cost:.2f} after {counted(replans, 're-plan')}, {len(plan.unserved)} unserved.")
    return 0


def _recording(args: argparse.Namespace) -> Recording:
    given = {name: value for name in _RULES if (value := getattr(args, name)) is not None}
    if args.day.suffix == SUFFIX:
        stored = read_stored_recording(args.day)
        if stored.state.live.started and not (args.rerun or given):
            return stored
        day = day_with_events(stored.events())
    else:
        day = load_day(args.day)
    try:
        rules = msgspec.convert(asdict(default_rules(day)) | given, Rules)
    except msgspec.ValidationError as error:
        problem, _, field = str(error).partition(" - at `$.")
        raise BadInput(f"--{field.strip('`').replace('_', '-')}: {problem}") from error
    settings = budget(args)
    from services.planning.warmup import warm_up

    warm_up()
    return replay(day, router_for(day), settings, rules)
