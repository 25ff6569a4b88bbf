"""Flags and output that the commands share."""

import argparse
import sys
from pathlib import Path

from model.day import Day
from model.errors import WaysideError
from services.importing.dayfile import read_day, to_json
from services.planning.job import Settings


def add_out(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, help="write here, not to standard output")


def add_budget(parser: argparse.ArgumentParser, seconds: float) -> None:
    parser.add_argument(
        "--seconds", type=float, default=seconds, help=f"time to think ({seconds:g})"
    )
    parser.add_argument("--iterations", type=int, help="in place of --seconds: repeatable")
    parser.add_argument("--threads", type=int, help="how many cores to use (all)")
    parser.add_argument("--seed", type=int, default=0, help="for the random choices (0)")


def budget(args: argparse.Namespace) -> Settings:
    return Settings(args.seconds, args.iterations, args.threads, args.seed)


def load_day(path: Path) -> Day:
    """Reads a day, and looks up the addresses that have no position."""
    day = read_day(path, say)
    if all(day.located(place.id) for place in day.places):
        return day
    from services.travel.addresses.finder import with_found_addresses  # slow to import

    return with_found_addresses(day)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def write(value: object, out: Path | None) -> None:
    if out is None:
        sys.stdout.buffer.write(to_json(value))
        return
    try:
        out.write_bytes(to_json(value))
    except OSError as error:
        raise WaysideError(f"Cannot write {out}: {error.strerror}") from error
