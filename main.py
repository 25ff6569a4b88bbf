"""Wayside's entry point: the window, or a command."""

import sys

from cli.start import start


def main() -> int:
    if getattr(sys, "frozen", False):
        from multiprocessing import freeze_support

        from services.installation import adopt_compiled_code

        freeze_support()  # a large map is read in a second process, which ends here
        adopt_compiled_code()
    return start(sys.argv[1:], _open_window)


def _open_window(path: str | None) -> int:
    from gui.app import run_window

    return run_window(path)


if __name__ == "__main__":
    sys.exit(main())
