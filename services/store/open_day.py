"""The day that is being worked on. Every change to it is a step recorded here."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal, Self

from model.day import Day
from model.events.base import Event, fold
from model.events.desk import DayLoaded
from model.state import State
from services.store.codec import pack_events
from services.store.errors import Closed, Missing, ReadOnly, Taken, explained
from services.store.journal import Journal
from services.store.lock import DayLock
from services.store.step import DESK, Receipt, Step
from services.store.undo_stack import UndoStack

SUFFIX = ".wayside"
_QUICK_UNDOS = 10  # states held in memory; older ones are folded from the file
_PAGE_STEPS = 20


class OpenDay:
    """Get one from `create` or `open`. Any thread may call any method.

    What cannot be done raises a StoreError, and changes nothing.
    """

    def __init__(self, path: Path, lock: DayLock) -> None:
        self.path = path
        self.closed = False
        self._day_lock = lock
        self._guard = threading.RLock()
        self._listeners: list[Callable[[Step], object]] = []
        self._state_before: dict[int, State] = {}
        self.state, self.last_number, self._stack = _read(path)
        self._journal = Journal(path, "rw")
        with ExitStack() as on_failure:
            on_failure.callback(self._journal.close)
            self._journal.start_writing()
            on_failure.pop_all()

    @classmethod
    def create(cls, path: Path, day: Day | None = None) -> Self:
        """A new file, never in place of another. Undo does not take back the opening `day`."""
        with explained(path):
            path.parent.mkdir(parents=True, exist_ok=True)
        return cls._under_lock(path, lambda: _write_new(path, day))

    @classmethod
    def open(cls, path: Path) -> Self:
        if not path.is_file():
            raise Missing(path)
        if not os.access(path, os.W_OK):
            raise ReadOnly(path)
        return cls._under_lock(path, lambda: None)

    @classmethod
    def _under_lock(cls, path: Path, prepare: Callable[[], None]) -> Self:
        with ExitStack() as on_failure:
            lock = DayLock(path.resolve())
            on_failure.callback(lock.release)
            prepare()
            opened = cls(path, lock)
            on_failure.pop_all()
        return opened

    def close(self) -> None:
        with self._guard:
            if not self.closed:
                self.closed = True
                self._journal.stop_writing()
                self._journal.close()
                self._day_lock.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def subscribe(self, listener: Callable[[Step], object]) -> Callable[[], None]:
        """Calls it after each step, undo and redo, on the thread that made it.

        Returns the function that ends the subscription.
        """
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    @contextmanager
    def locked(self) -> Iterator[State]:
        """Read, decide and record with no other thread in between. Keep it short."""
        with self._guard:
            if self.closed:
                raise Closed(self.path)
            yield self.state

    def record(
        self,
        label: str,
        *events: Event,
        source: str = DESK,
        minute: float | None = None,
        receipt: Receipt | None = None,
    ) -> Step:
        """Saves the events as one step: all or none, and on the disk when this returns."""
        packed, events = pack_events(events)
        with self.locked() as before:
            step = replace(self._next_step(label, source, minute), events=events)
            self._append(step, packed, fold(events, before), receipt)
            if step.undoable:
                self._state_before[step.number] = before
                if len(self._state_before) > _QUICK_UNDOS:
                    del self._state_before[min(self._state_before)]
        self._announce(step)
        return step

    def reply_to(self, request: str) -> bytes | None:
        """The reply of the receipt that was recorded for this request, if any."""
        with self.locked():
            return self._journal.reply_to(request)

    def undo(self) -> Step | None:
        """Takes back the dispatcher's last step. Facts that came after it stay."""
        return self._turn("undo", self._stack.undoable)

    def redo(self) -> Step | None:
        return self._turn("redo", self._stack.redoable)

    @property
    def undo_label(self) -> str | None:
        """None when there is nothing to undo."""
        return next((step.label for step in self._stack.undoable[-1:]), None)

    @property
    def redo_label(self) -> str | None:
        return next((step.label for step in self._stack.redoable[-1:]), None)

    def undo_numbers(self) -> tuple[list[int], list[int]]:
        """The steps that can be undone, and those that can be redone; the next of each is last."""
        with self._guard:
            stack = self._stack
            return [s.number for s in stack.undoable], [s.number for s in stack.redoable]

    def history(self, after: int = 0) -> list[Step]:
        """Every entry past number `after`, oldest first, undo and redo too, without its events."""
        with self.locked():
            steps = self._journal.steps(after, self.last_number, events=False)
            return [replace(s, undone=True) if s.number in self._stack.undone else s for s in steps]

    def steps(self, after: int = 0) -> Iterator[Step]:
        """The steps that stand, oldest first, with their events. Their fold is `state`."""
        with self.locked():
            last, undone = self.last_number, set(self._stack.undone)
        for start in range(after, last, _PAGE_STEPS):
            with self.locked():
                page = list(self._journal.steps(start, min(start + _PAGE_STEPS, last)))
            yield from (step for step in page if step.kind == "do" and step.number not in undone)

    def _turn(self, kind: Literal["undo", "redo"], steps: list[Step]) -> Step | None:
        with self.locked():
            if not steps:
                return None
            target, label = steps[-1].number, steps[-1].label
            undone = self._stack.undone ^ {target}
            before = self._state_before.get(target) or self._journal.state_at(target - 1, undone)
            after = self._journal.fold_onto(before, target - 1, self.last_number, undone)
            step = replace(self._next_step(label, DESK, None), kind=kind, target=target)
            self._append(step, pack_events(())[0], after, None)
            self._state_before = {n: s for n, s in self._state_before.items() if n <= target}
        self._announce(step)
        return step

    def _next_step(self, label: str, source: str, minute: float | None) -> Step:
        if minute is None and self.state.live.running:
            minute = self.state.live.minute(time.time())
        stamp = None if minute is None else float(minute) + 0.0  # SQLite drops the sign of -0.0
        return Step(self.last_number + 1, label, source, time.time(), stamp)

    def _append(self, step: Step, packed: bytes, state: State, receipt: Receipt | None) -> None:
        self._journal.append(step, packed, state, receipt)
        self.state, self.last_number = state, step.number
        self._stack.note(step)

    def _announce(self, step: Step) -> None:
        for listener in tuple(self._listeners):
            try:
                listener(step)
            except Exception:  # the step is saved, so its maker must not be told that it failed
                sys.excepthook(*sys.exc_info())


def read_stored_day(path: Path) -> State:
    """Changes nothing, and works while a window has the day open."""
    return _read(path)[0]


def read_stored_steps(path: Path) -> list[Step]:
    """The steps that stand, with their events. Works while a window has the day open."""
    with _reading(path) as (journal, last, stack):
        steps = journal.steps(0, last)
        return [step for step in steps if step.kind == "do" and step.number not in stack.undone]


def _read(path: Path) -> tuple[State, int, UndoStack]:
    with _reading(path) as (journal, last, stack):
        return journal.state_at(last, stack.undone), last, stack


@contextmanager
def _reading(path: Path) -> Iterator[tuple[Journal, int, UndoStack]]:
    with closing(Journal(path, "ro")) as journal, explained(path):
        journal.db.execute("BEGIN")  # one view of the file, whatever is written meanwhile
        journal.verify()
        last = journal.last_number()
        yield journal, last, UndoStack(journal.steps(0, last, events=False))


def _write_new(path: Path, day: Day | None) -> None:
    """Built under another name, so that a crash leaves a whole day or none."""
    if path.exists():
        raise Taken(path)
    draft = path.with_name(f".{path.name}.new")
    with explained(path):
        if (log := Path(f"{path}-wal")).exists():  # of a day that crashed and was then moved away
            log.replace(f"{log}.{time.time():.0f}")
        for ending in ("", "-wal", "-shm", "-journal"):
            Path(f"{draft}{ending}").unlink(missing_ok=True)
        with closing(Journal(draft, "rwc")) as journal:
            journal.path = path  # the name that the dispatcher knows, for messages
            journal.start_writing()
            if day is not None:
                packed, events = pack_events([DayLoaded(day)])
                step = Step(1, "Start the day", "file", time.time(), None)
                journal.append(step, packed, fold(events), None)
            journal.db.disable_wal()
        draft.replace(path)
