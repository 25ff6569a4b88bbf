"""Decides what a command line asks for: a command, help, or the window."""

from collections.abc import Callable
from pathlib import Path

from cli.common import say, write
from cli.dispatch import COMMANDS, run_command
from services.installation import VERSION

_DEMO_BUDGET = ["--seconds", "3"]


def start(words: list[str], open_window: Callable[[str | None], int]) -> int:
    first = words[0] if words else None
    if first in COMMANDS:
        return run_command(words[0], words[1:])
    if first == "help" and words[1:] and words[1] in COMMANDS:
        return run_command(words[1], ["--help"])
    if first in ("-h", "--help", "help", "-V", "--version"):
        print(f"Wayside {VERSION}" if first in ("-V", "--version") else _help())
        return 0
    if mistake := _mistake(words):
        say(f"wayside: {mistake} `wayside --help` lists the commands.")
        return 2
    from cli.display import missing_display, missing_libraries

    if reason := missing_display():
        return _without_window(reason, first)
    if missing := missing_libraries():
        say(f"wayside: {missing}")
        return 2
    return open_window(first)


def _help() -> str:
    commands = "\n".join(f"  {name:<9}{text}" for name, text in COMMANDS.items())
    return (
        "usage: wayside [FILE]           open the window, on a day or a sheet\n"
        "       wayside COMMAND ...      see `wayside COMMAND --help`\n"
        "       wayside --version\n\n"
        "Plans deliveries by your own vans and by occasional drivers.\n\n"
        f"commands:\n{commands}"
    )


def _mistake(words: list[str]) -> str | None:
    import difflib
    import os.path

    if not words or os.path.exists(words[0]):
        return "the window opens one file at a time." if words[1:] else None
    if nearest := difflib.get_close_matches(words[0], [*COMMANDS, "--help", "--version"], n=1):
        return f"there is no command or file '{words[0]}'. Did you mean '{nearest[0]}'?"
    return f"there is no command or file '{words[0]}'."


def _without_window(reason: str, path: str | None) -> int:
    if path:
        say(
            f"wayside: the window cannot open, as {reason}. Try `wayside plan` or `wayside import`."
        )
        return 2
    import tempfile

    from services.examples import demo_day

    say(f"The window cannot open, as {reason}. Planning the demo day here instead.")
    with tempfile.TemporaryDirectory() as folder:
        day, plan = Path(folder, "demo.json"), Path(folder, "plan.json")
        write(demo_day(), day)
        status = run_command("plan", [str(day), *_DEMO_BUDGET, "--out", str(plan)])
    say("`wayside --help` lists what else works without a window.")
    return status
