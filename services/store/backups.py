"""Rolling copies of each day, kept apart from the day's own folder."""

import hashlib
import itertools
import os
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from services.folders import data_folder, days_folder
from services.store.errors import StoreError, explained
from services.store.journal import Journal
from services.store.open_day import SUFFIX, OpenDay

EVERY_SECONDS = 120
NEWEST_KEPT = 5
HOURS_KEPT = 12  # beyond the newest, the first copy of each of this many hours
DAYS_KEPT = 30


@dataclass(frozen=True, order=True)
class Backup:
    at: int  # seconds since 1970
    steps: int
    path: Path

    @property
    def day_name(self) -> str:
        return self.path.parent.name.rpartition("-")[0]


def backups_of(day: Path | None = None) -> list[Backup]:
    """Newest first. With no day given, those of every day."""
    found = _folder(day).glob(f"*{SUFFIX}") if day else _root().glob(f"*/*{SUFFIX}")
    named = ((*path.stem.partition("-")[::2], path) for path in found)
    backups = (Backup(int(at), int(n), path) for at, n, path in named if _digits(at, n))
    return sorted(backups, reverse=True)


def back_up(day: Path, now: float | None = None) -> Backup:
    """Works while the day is being written. A damaged day never displaces a good copy."""
    at = int(time.time() if now is None else now)
    folder = _folder(day)
    with explained(day):
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / "draft"
        steps = _copy(day, draft)
        backup = Backup(at, steps, draft.replace(folder / f"{at}-{steps}{SUFFIX}"))
    _prune(day, at)
    return backup


def restore(backup: Backup) -> Path:
    """Makes a new day of the backup, in the days' folder. No file is replaced."""
    name = f"{backup.day_name} restored"
    names = itertools.chain([name], (f"{name} {number}" for number in itertools.count(2)))
    with explained(backup.path):
        paths = (days_folder() / f"{each}{SUFFIX}" for each in names)
        target = next(p for p in paths if not p.exists() and not Path(f"{p}-wal").exists())
        draft = target.with_name(f".{target.name}.new")
        _copy(backup.path, draft)
        return draft.replace(target)


class BackupKeeper:
    """Backs an open day up from a thread of its own: at once, as it changes, and at the end."""

    def __init__(self, day: OpenDay, on_failure: Callable[[StoreError], object]) -> None:
        self._day, self._on_failure = day, on_failure
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="backups")
        self._thread.daemon = True  # a copy cut short is only a draft
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        self._catch_up()
        while not self._stopping.wait(EVERY_SECONDS):
            self._catch_up()
        self._catch_up()

    def _catch_up(self) -> None:
        saved = next((backup.steps for backup in backups_of(self._day.path)), 0)
        if self._day.last_number not in (0, saved):
            try:
                back_up(self._day.path)
            except StoreError as error:
                self._on_failure(error)


def _copy(source: Path, draft: Path) -> int:
    """A verified copy, flushed to the disk. Returns how many steps it holds."""
    for leftover in (draft, Path(f"{draft}-journal")):
        leftover.unlink(missing_ok=True)
    try:
        with closing(Journal(source, "ro")) as journal:
            journal.db.execute("VACUUM INTO ?", [str(draft)])
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        with closing(Journal(draft, "ro")) as journal:
            journal.path = source  # the name that the dispatcher knows, for messages
            journal.verify()
            return journal.last_number()
    except BaseException:
        draft.unlink(missing_ok=True)
        raise


def _prune(day: Path, now: int) -> None:
    backups = backups_of(day)
    first_of_hour = {backup.at // 3600: backup for backup in backups}
    kept = {*backups[:NEWEST_KEPT], *itertools.islice(first_of_hour.values(), HOURS_KEPT)}
    stale = {backup for backup in backups_of() if backup.at < now - DAYS_KEPT * 86_400}
    for backup in stale | (set(backups) - kept):
        with suppress(OSError):
            backup.path.unlink()
            backup.path.parent.rmdir()  # succeeds only after its last copy


def _digits(*words: str) -> bool:
    return all(word.isdecimal() for word in words)


def _root() -> Path:
    return data_folder() / "backups"


def _folder(day: Path) -> Path:
    """Days of one name in two folders are told apart by a hash of the path."""
    return _root() / f"{day.stem}-{hashlib.sha256(os.fsencode(day.resolve())).hexdigest()[:8]}"
