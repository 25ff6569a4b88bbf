"""The SQLite file: appends steps and reads them back. One thread may use it at a time."""

import sqlite3
import zlib
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

import msgspec
from sqlite_utils import Database

from model.events.base import fold
from model.state import State
from services.store import codec, schema
from services.store.errors import Damaged, InUse, Missing, TooNew, explained
from services.store.step import Receipt, Step

SNAPSHOT_STEPS = 200  # the most steps that reopening has to fold
SNAPSHOTS_KEPT = 4
_HEADING = "number, label, source, at, minute, kind, target"


class Journal:
    def __init__(self, path: Path, mode: str) -> None:
        """`mode` is SQLite's: ro, rw or rwc."""
        self.path = path
        if mode != "rwc" and not path.is_file():
            raise Missing(path)
        if mode == "ro" and Path(f"{path}-journal").exists():
            mode = "rw"  # a crash cut its opening or closing short, which SQLite must roll back
        with explained(path):
            address = f"{path.absolute().as_uri()}?mode={mode}"
            connection = sqlite3.connect(address, uri=True, check_same_thread=False)
            self.db = Database(connection, execute_plugins=False)

    def verify(self) -> None:
        """Raises unless this is a whole day that this version can read."""
        with explained(self.path):
            try:
                if self._one("PRAGMA application_id") != schema.APPLICATION_ID:
                    raise Damaged(self.path, "it has no journal")
                if self._one("PRAGMA user_version") > schema.VERSION:
                    raise TooNew(self.path)
                if self._one("PRAGMA integrity_check(1)") != "ok":
                    raise Damaged(self.path, "some of its pages are broken")
                self._verify_steps()
            except (sqlite3.OperationalError, UnicodeError) as error:
                if getattr(error, "sqlite_errorcode", 0) > sqlite3.SQLITE_ERROR:
                    raise
                raise Damaged(self.path, "its journal cannot be read") from error

    def _verify_steps(self) -> None:
        self.db.execute("SELECT request, reply FROM steps LIMIT 0")
        self.db.execute("SELECT number, shape, state FROM snapshots LIMIT 0")
        rows = self.db.execute(f"SELECT {_HEADING}, events, checksum FROM steps ORDER BY number")
        for expected, (*heading, packed, checksum) in enumerate(rows, 1):
            whole = isinstance(packed, bytes) and _checksum(heading, packed) == checksum
            if heading[0] != expected or not whole:
                raise Damaged(self.path, f"step {expected} is not as it was saved")

    def start_writing(self) -> None:
        with explained(self.path):
            self.db.execute("PRAGMA synchronous = FULL")
            self.db.execute("PRAGMA fullfsync = ON")  # macOS otherwise stops at the drive's cache
            self.db.enable_wal()
            if self._one("PRAGMA user_version") < schema.VERSION:
                schema.migrations.apply(self.db)

    def stop_writing(self) -> None:
        """Leaves one plain file, which can be copied, and read in a read-only folder."""
        with suppress(sqlite3.Error):  # if it cannot be done, the next opening reads the log
            self.db.execute("PRAGMA busy_timeout = 0")
            self.db.disable_wal()

    def close(self) -> None:
        self.db.close()

    def append(self, step: Step, packed: bytes, state: State, receipt: Receipt | None) -> None:
        """On the disk when it returns. `state` is the day after the step."""
        heading = [getattr(step, column) for column in _HEADING.split(", ")]
        request, reply = (receipt.request, receipt.reply) if receipt else (None, None)
        with explained(self.path), self.db.atomic():
            if self.last_number() != step.number - 1:
                raise InUse(self.path)
            self.db.execute(
                f"INSERT INTO steps ({_HEADING}, events, checksum, request, reply) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                [*heading, packed, _checksum(heading, packed), request, reply],
            )
            if step.target is not None:
                self.db.execute("DELETE FROM snapshots WHERE number >= ?", [step.target])
            if step.number - self._one("SELECT max(number) FROM snapshots") >= SNAPSHOT_STEPS:
                self._snapshot(step.number, state)

    def _snapshot(self, number: int, state: State) -> None:
        row = [number, codec.state_shape(), codec.pack_state(state)]
        self.db.execute("INSERT INTO snapshots (number, shape, state) VALUES (?, ?, ?)", row)
        newest = "SELECT number FROM snapshots ORDER BY number DESC LIMIT ?"
        self.db.execute(f"DELETE FROM snapshots WHERE number NOT IN ({newest})", [SNAPSHOTS_KEPT])

    def last_number(self) -> int:
        return self._one("SELECT max(number) FROM steps")

    def reply_to(self, request: str) -> bytes | None:
        with explained(self.path):
            row = self.db.execute("SELECT reply FROM steps WHERE request = ?", [request]).fetchone()
        return row and row[0]

    def steps(self, after: int, until: int, events: bool = True) -> Iterator[Step]:
        """The entries numbered from `after` + 1 to `until`."""
        columns = f"{_HEADING}, {'events' if events else 'NULL'}"
        query = f"SELECT {columns} FROM steps WHERE number > ? AND number <= ? ORDER BY number"
        with explained(self.path):
            for *heading, kind, target, packed in self.db.execute(query, [after, until]):
                try:
                    found = codec.unpack_events(packed) if events else ()
                except msgspec.ValidationError as error:  # it is whole, yet not understood
                    raise TooNew(self.path) from error
                number, label, source, at, minute = heading
                yield Step(number, label, source, at, minute, found, kind, target)

    def state_at(self, number: int, undone: Collection[int]) -> State:
        start, state = self._snapshot_before(number)
        return self.fold_onto(state, start, number, undone)

    def fold_onto(self, state: State, after: int, until: int, undone: Collection[int]) -> State:
        standing = (step for step in self.steps(after, until) if step.number not in undone)
        return fold((event for step in standing for event in step.events), state)

    def _snapshot_before(self, number: int) -> tuple[int, State]:
        query = "SELECT number, state FROM snapshots WHERE number <= ? AND shape = ?"
        with explained(self.path):
            rows = self.db.execute(f"{query} ORDER BY number DESC", [number, codec.state_shape()])
            for start, packed in rows:
                if state := codec.unpack_state(packed):
                    return start, state
        return 0, State()

    def _one(self, query: str) -> int:
        return self.db.execute(query).fetchone()[0] or 0


def _checksum(heading: list[object], packed: bytes) -> int:
    return zlib.crc32(packed, zlib.crc32(msgspec.msgpack.encode(heading)))
