"""Catches what nothing else caught, in any thread, and keeps it in a log."""

import platform
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from types import TracebackType

from model.errors import WaysideError
from services.folders import data_folder

LOG_BYTES = 1_000_000  # beyond this the log is set aside, in place of the one before


@dataclass(frozen=True)
class Incident:
    summary: str
    details: str
    explained: bool  # the summary tells the dispatcher what to do; it is no fault of the program


def log_path() -> Path:
    return data_folder() / "errors.log"


def log_error(error: BaseException) -> Incident:
    heading = (
        f"{time.strftime('%Y-%m-%d %H:%M:%S')}, thread {threading.current_thread().name}\n"
        f"Wayside {_version()}, Python {platform.python_version()}, {platform.platform()}\n"
    )
    details = heading + "".join(traceback.format_exception(error))
    with suppress(OSError):  # the disk may be the very trouble
        log = log_path()
        if log.exists() and log.stat().st_size > LOG_BYTES:
            log.replace(log.with_suffix(".old.log"))
        with log.open("a", encoding="utf-8", errors="replace") as file:
            file.write(details + "\n")
    if isinstance(error, WaysideError):
        return Incident(str(error), details, explained=True)
    return Incident(f"{type(error).__name__}: {error}", details, explained=False)


def watch_for_errors(report: Callable[[Incident], object]) -> Callable[[], None]:
    """`report` is called on the thread that failed. Returns the function that ends the watch."""
    earlier, earlier_in_threads = sys.excepthook, threading.excepthook

    def caught(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, Exception):
            report(log_error(error))
        earlier(kind, error, trace)

    def caught_in_thread(failure: threading.ExceptHookArgs) -> None:
        if isinstance(failure.exc_value, Exception):
            report(log_error(failure.exc_value))
        earlier_in_threads(failure)

    def stop() -> None:
        if sys.excepthook is caught:
            sys.excepthook = earlier
        if threading.excepthook is caught_in_thread:
            threading.excepthook = earlier_in_threads

    sys.excepthook, threading.excepthook = caught, caught_in_thread
    return stop


def _version() -> str:
    try:
        return metadata.version("wayside")
    except metadata.PackageNotFoundError:
        return "from source"
