"""Wayside's entry point: the window, or a command."""

import sys

from cli.dispatch import COMMANDS, run_command


def main() -> int:
    words = sys.argv[1:]
    if words and words[0] in COMMANDS:
        return run_command(words[0], words[1:])
    from gui.app import run_window

    return run_window(words[0] if words else None)


if __name__ == "__main__":
    sys.exit(main())
