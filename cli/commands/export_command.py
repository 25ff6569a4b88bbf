"""wayside export"""

import argparse
import sys
from pathlib import Path

from msgspec.structs import replace

from cli.common import add_out, say
from model.errors import BadInput
from model.hindsight import with_hindsight
from model.state import State
from services.exporting.forms import FORMS, day_file, exported, save
from services.importing.dayfile import read_day, read_plan, to_json
from services.store.open_day import SUFFIX, read_stored_day, read_stored_steps
from services.travel.choose import router_for

_BY_SUFFIX = {".xlsx": "xlsx", ".csv": "csv", ".geojson": "geojson", ".gpx": "gpx"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("day", type=Path, help=f"a stored day ({SUFFIX}), or a day file")
    parser.add_argument(
        "--format", choices=["day", *FORMS], help="what to write (by the ending of --out, else day)"
    )
    parser.add_argument("--plan", type=Path, help="a plan file, in place of the day's own plan")
    parser.add_argument("--hindsight", action="store_true", help="--plan covers the events too")
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    suffix = args.out.suffix.lower() if args.out else ""
    if suffix == ".pdf":
        raise BadInput("PDFs are made in the window, under File > Export.")
    form = args.format or _BY_SUFFIX.get(suffix, "day")
    content = _day(args) if form == "day" else _document(form, args)
    if args.out:
        save(args.out, content)
        say(f"Wrote {args.out}")
    elif form == "xlsx" and sys.stdout.isatty():
        raise BadInput("A workbook cannot be shown in a terminal. Name a file with --out.")
    else:
        sys.stdout.buffer.write(content)
    return 0


def _stored(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def _day(args: argparse.Namespace) -> bytes:
    if args.plan:
        raise BadInput(f"A day file holds no plan. Choose a --format from {', '.join(FORMS)}.")
    return (
        day_file(read_stored_steps(args.day)) if _stored(args.day) else to_json(read_day(args.day))
    )


def _document(form: str, args: argparse.Namespace) -> bytes:
    state = read_stored_day(args.day) if _stored(args.day) else State(read_day(args.day))
    if args.plan:
        day = with_hindsight(state.day) if args.hindsight else state.day
        state = replace(state, day=day, plan=read_plan(args.plan))
    if state.plan is None:
        raise BadInput(f"{args.day.name} has no plan. Plan it first, or name a file with --plan.")
    return exported(form, state, router_for(state.day))
