"""Why a day could not be opened or saved, in the dispatcher's words."""

import errno
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from model.errors import WaysideError


class StoreError(WaysideError):
    advice = "{name} could not be read or saved ({detail}). Check the disk, and try again."

    def __init__(self, path: Path, detail: object = "") -> None:
        super().__init__(self.advice.format(name=path.name, folder=path.parent, detail=detail))
        self.path = path


class DiskFull(StoreError):
    advice = (
        "The disk is full, so this was not saved in {name}. Everything before it is safe. "
        "Free some space, and try again."
    )


class ReadOnly(StoreError):
    advice = (
        "{name} cannot be saved: it or its folder, {folder}, is read-only. "
        "Use a folder that you may write to."
    )


class Damaged(StoreError):
    advice = "{name} is damaged, or is not a Wayside day ({detail}). It has been left as it is."


class TooNew(StoreError):
    advice = (
        "{name} was saved by a newer version of Wayside. Update Wayside to open it. "
        "It has been left as it is."
    )


class InUse(StoreError):
    advice = "{name} is already open in another window. Use that window, or close it first."


class Missing(StoreError):
    advice = "There is no {name} in {folder}."


class Taken(StoreError):
    advice = "There is already a {name} in {folder}. Choose another name."


class Closed(StoreError):
    advice = "{name} has been closed."


_BY_SQLITE_CODE = {
    sqlite3.SQLITE_FULL: DiskFull,
    sqlite3.SQLITE_READONLY: ReadOnly,
    sqlite3.SQLITE_CANTOPEN: ReadOnly,
    sqlite3.SQLITE_PERM: ReadOnly,
    sqlite3.SQLITE_CORRUPT: Damaged,
    sqlite3.SQLITE_NOTADB: Damaged,
    sqlite3.SQLITE_BUSY: InUse,
    sqlite3.SQLITE_IOERR: StoreError,
}
_BY_ERRNO = {errno.ENOSPC: DiskFull, errno.EACCES: ReadOnly, errno.EROFS: ReadOnly}


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns trouble with the disk into a StoreError. A bug stays the error that it is."""
    try:
        yield
    except sqlite3.Error as error:
        kind = _BY_SQLITE_CODE.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
        if kind is None:
            raise
        if kind in (StoreError, ReadOnly) and _nearly_full(path):  # SQLite does not always know
            kind = DiskFull
        raise kind(path, error) from error
    except OSError as error:
        raise _BY_ERRNO.get(error.errno or 0, StoreError)(path, error.strerror) from error


def _nearly_full(path: Path) -> bool:
    try:
        return os.access(path.parent, os.W_OK) and shutil.disk_usage(path.parent).free < 100_000
    except OSError:
        return False
