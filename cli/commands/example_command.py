"""wayside example"""

import argparse

from cli.common import add_out, say, write
from model.units import counted
from services.examples import EXAMPLES


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", choices=EXAMPLES, metavar="NAME", help="leave out to list the examples"
    )
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    if args.name is None:
        for example in EXAMPLES.values():
            print(f"{example.name:<12}{example.title}. {example.summary}")
        return 0
    example = EXAMPLES[args.name]
    day = example.build()
    write(day, args.out)
    say(f"{example.title}: {counted(len(day.orders), 'order')}.")
    return 0
