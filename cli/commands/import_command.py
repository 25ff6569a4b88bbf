"""wayside import"""

import argparse
import difflib
import sys
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from cli.common import add_out, say, write
from model.day import Day, Travel, empty_day
from model.errors import BadInput
from model.units import counted
from services.importing.dayfile import holds_day, naming, read_day
from services.importing.sheets.choices import Choices, Question
from services.importing.sheets.columns import titles
from services.importing.sheets.fields import FIELDS, IGNORED, UNUSED
from services.importing.sheets.files import read_sheets
from services.importing.sheets.layouts import likeliest, proposed, remember
from services.importing.sheets.reading import missing_columns, read_rows
from services.importing.sheets.sheet import Sheet, column_letter

# Each answers the question of the same name.
_ANSWER_FLAGS: dict[str, tuple[tuple[str, ...] | None, str]] = {
    "date": (None, "which date's rows to take, or 'all'"),
    "date-order": (("dmy", "mdy"), "how a date like 02/03 is written"),
    "decimal": (("point", "comma"), "the decimal mark, for numbers like 1,250"),
    "times": (("hhmm", "minutes"), "what a time like 930 means"),
    "coordinates": (("lat-lon", "lon-lat"), "lon-lat if the sheet has them swapped"),
    "far": (("skip", "keep"), "what to do with positions far from the rest (skip)"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="CSV, TSV, XLSX, XLS or ODS; or a Solomon, VRPLIB or VROOM file")
    add("--into", type=Path, metavar="DAY", help="start from this day file, not an empty day")
    add(
        "--map", type=Path, metavar="FILE", help="an OpenStreetMap extract, for roads and addresses"
    )
    add("--kind", choices=[*FIELDS], help="what the rows are (guessed)")
    add("--sheet", metavar="NAME", help="which sheet of a workbook, by name or number")
    add("--encoding", help="of a text file, like cp1252 (detected)")
    add("--separator", type=_separator, help="one character, or 'tab' (detected)")
    add("--header-row", type=int, metavar="N", help="the header's row; 0 if none (guessed)")
    add(
        "--column",
        action="append",
        default=[],
        metavar="COLUMN=FIELD",
        help="what a column (header, letter or number) holds: a field, 'unused' or 'ignore'",
    )
    for key, (options, text) in _ANSWER_FLAGS.items():
        add(f"--{key}", dest=key, choices=options, help=text)
    add("--remember", action="store_true", help="use these choices for sheets laid out alike")
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    if not holds_day(args.file):
        day = _import_sheet(args, read_day(args.into, say) if args.into else empty_day())
        day = _located(_on_map(day, args.map) if args.map else day)
    elif args.into or args.map:
        raise BadInput(f"{args.file.name} is a whole day. --into and --map are for sheets")
    else:
        day = read_day(args.file, say)
        say(f"{counted(len(day.orders), 'order')}.")
    write(day, args.out)
    return 0


def _import_sheet(args: argparse.Namespace, day: Day) -> Day:
    sheets = read_sheets(args.file, args.encoding, args.separator)
    with naming(args.file):
        sheet = _chosen_sheet(sheets, args.sheet, args.kind)
        choices = _choices(sheet, args)
        if lacking := missing_columns(choices):
            found = ", ".join(titles(sheet, choices.header_row)[:30])
            raise BadInput(f"{lacking} Say which does with --column. The columns are: {found}")
        reading = read_rows(sheet, choices, day, _progress if len(sheet.rows) > 10_000 else None)
        if reading.open_questions:
            raise BadInput(" ".join(map(_as_flags, reading.open_questions)))
        for line in (*reading.remarks, *reading.problems):
            say(str(line))
        if not reading.places and any(problem.mendable for problem in reading.problems):
            raise BadInput("not one row could be read")
    if args.remember:
        remember(sheet, choices)
    say(reading.summary)
    return reading.applied_to(day)


def _on_map(day: Day, extract: Path) -> Day:
    if not extract.is_file():
        raise BadInput(f"--map: there is no file {extract}")
    if not day.travel.on_earth:
        raise BadInput("--map needs addresses, or latitudes and longitudes")
    travel = Travel("roads", map=str(extract.resolve()), profile=day.travel.profile)
    return structs.replace(day, travel=travel)


def _located(day: Day) -> Day:
    """With the addresses that are remembered, or are found for certain on the day's map."""
    if waiting := [place.id for place in day.places if not day.located(place.id)]:
        from services.travel.addresses.finder import with_found_addresses

        day = with_found_addresses(day)
        lost = sum(not day.located(name) for name in waiting)
        say(f"Found {len(waiting) - lost:,} of them. {lost:,} still without a position.")
    return day


def _progress(share: float) -> None:
    if sys.stderr.isatty():
        print(f"Reading: {share:.0%}", end="\r", file=sys.stderr, flush=True)


def _separator(word: str) -> str:
    sign = "\t" if word in ("tab", "\\t") else word
    if len(sign) != 1 or sign in '"\r\n ':
        raise argparse.ArgumentTypeError("give one character, or 'tab'")
    return sign


def _as_flags(question: Question) -> str:
    flags = [f"--{question.key} {key} for {label}" for key, label in question.options.items()]
    return f"{question.text} Give {'; or '.join(flags[:15])}."


def _chosen_sheet(sheets: list[Sheet], wanted: str | None, kind: str | None) -> Sheet:
    names = ", ".join(f"'{sheet.name}'" for sheet in sheets)
    if wanted is None:
        usable = likeliest(sheets, kind)
        if len(usable) > 1:
            raise BadInput(f"it has the sheets {names}. Choose one with --sheet")
        if len(sheets) > 1:
            say(f"Reading '{usable[0].name}', of the sheets {names}.")
        return usable[0]
    known = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    known |= {sheet.name.casefold(): sheet for sheet in sheets}
    if wanted.casefold() not in known:
        raise BadInput(f"it has no sheet '{wanted}', only {names}")
    return known[wanted.casefold()]


def _choices(sheet: Sheet, args: argparse.Namespace) -> Choices:
    if not 0 <= (args.header_row or 0) <= len(sheet.rows):
        raise BadInput(f"--header-row must be from 0 to {len(sheet.rows)}")
    choices, remembered = proposed(sheet, args.kind, args.header_row)
    if remembered:
        say("Using the columns remembered for this layout.")
    for flag in args.column:
        title, _, word = flag.rpartition("=")
        column, key = _column(title, titles(sheet, choices.header_row)), _field(word, choices.kind)
        choices = choices.with_column(column, key)
    answers = {key: getattr(args, key) for key in _ANSWER_FLAGS if getattr(args, key)}
    return replace(choices, answers=choices.answers | answers)


def _column(wanted: str, headers: list[str]) -> int:
    known = {str(n + 1): n for n in range(len(headers))}
    known |= {column_letter(n).lower(): n for n in range(len(headers))}
    known |= {header.casefold(): n for n, header in enumerate(headers)}
    if wanted.casefold() not in known:
        raise BadInput(f"--column: there is no column '{wanted}', only {', '.join(headers)}")
    return known[wanted.casefold()]


def _field(word: str, kind: str) -> str:
    keys = [*FIELDS[kind], "unused", IGNORED]
    if word not in keys:
        nearest = difflib.get_close_matches(word, keys, n=1) or keys
        raise BadInput(f"--column: {kind} have no field '{word}'. Try {', '.join(nearest)}")
    return UNUSED if word == "unused" else word
