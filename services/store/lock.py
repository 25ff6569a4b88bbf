"""Keeps a day to one window at a time."""

import sqlite3
from contextlib import suppress
from pathlib import Path

from services.store.errors import explained


class DayLock:
    """SQLite's own lock on an empty file: it works on every system, and dies with the process."""

    def __init__(self, day: Path) -> None:
        self._path = day.with_name(f".{day.name}.lock")
        with explained(day):
            self._holder = sqlite3.connect(self._path, timeout=0, check_same_thread=False)
            try:
                self._holder.execute("PRAGMA journal_mode = OFF")
                self._holder.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error:
                self._holder.close()
                raise

    def release(self) -> None:
        self._holder.close()
        with suppress(OSError):
            self._path.unlink()
