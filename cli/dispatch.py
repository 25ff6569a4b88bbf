"""Parses a command line and runs its command."""

import argparse
import importlib
from collections.abc import Sequence

from cli.common import say
from model.errors import WaysideError

# A command's module is imported only when it runs, so that each starts quickly.
COMMANDS = {
    "import": "read a sheet and write a day file",
    "bundles": "choose the bundles to offer",
    "plan": "plan a day",
    "check": "list the rules that a plan breaks, and its cost",
    "replay": "live through a day's events, and write what was driven",
    "export": "write a stored day as a day file, or its plan as a document",
    "example": "write one of the built-in days",
    "compile": "compile the planner now, so that the first plan does not wait",
}


def parser_for(name: str) -> argparse.ArgumentParser:
    module = importlib.import_module(f"cli.commands.{name}_command")
    parser = argparse.ArgumentParser(prog=f"wayside {name}", description=COMMANDS[name])
    module.configure(parser)
    parser.set_defaults(run=module.run)
    return parser


def run_command(name: str, words: Sequence[str]) -> int:
    args = parser_for(name).parse_args(words)
    try:
        return int(args.run(args))
    except WaysideError as error:
        say(f"wayside {name}: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
