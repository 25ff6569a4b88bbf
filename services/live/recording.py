"""A day's steps in memory, to be written to or looked back on."""

import gzip
from bisect import bisect_right
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path

import msgspec
from msgspec.structs import replace

from model.events.base import Event, fold
from model.state import State
from services.store.codec import pack_events, unpack_events
from services.store.step import Step

CHECKPOINT_EVENTS = 100  # a seek folds about this many at most


@dataclass(frozen=True, slots=True)
class Entry:
    minute: float
    label: str
    source: str
    events: tuple[Event, ...]


class Recording:
    """The state after any number of entries, quickly. Nothing is ever decided again."""

    def __init__(self, state: State | None = None) -> None:
        self.state = state or State()
        self.entries: list[Entry] = []
        self.first = 0  # how many entries it takes to start the day
        self._checkpoints = [(0, self.state)]
        self._unsaved = 0

    def locked(self) -> AbstractContextManager[State]:
        return nullcontext(self.state)

    def record(self, label: str, *events: Event, source: str, minute: float | None) -> None:
        before, self.state = self.state, fold(events, self.state)
        starts = self.state.live.started and not before.live.started
        earliest = self.entries[-1].minute if self.entries and not starts else 0.0
        minute = max(earliest, self.state.live.now if minute is None else minute)
        self.entries.append(Entry(minute, label, source, events))
        if starts:
            self.first = len(self.entries)
        self._unsaved += len(events)
        if starts or self._unsaved >= CHECKPOINT_EVENTS:
            self._checkpoints.append((len(self.entries), _light(self.state)))
            self._unsaved = 0

    @property
    def span(self) -> tuple[float, float]:
        return self.entries[self.first - 1].minute, self.entries[-1].minute

    def count_at(self, minute: float) -> int:
        """How many entries have happened by this minute."""
        return bisect_right(self.entries, minute, lo=self.first, key=lambda entry: entry.minute)

    def state_after(self, count: int) -> State:
        index = bisect_right(self._checkpoints, count, key=lambda saved: saved[0]) - 1
        done, state = self._checkpoints[index]
        return fold((e for entry in self.entries[done:count] for e in entry.events), _light(state))

    def events(self) -> Iterable[Event]:
        return (event for entry in self.entries for event in entry.events)


def _light(state: State) -> State:
    """Without the day's indexes, which would make each checkpoint as large as the day."""
    planned = state.planned_for and replace(state.planned_for)
    return replace(state, day=replace(state.day), planned_for=planned)


def recording_of(steps: Iterable[Step]) -> Recording:
    recording = Recording()
    for step in steps:
        recording.record(step.label, *step.events, source=step.source, minute=step.minute)
    return recording


def write_recording(recording: Recording, path: Path) -> None:
    """As the built-in recordings are kept."""
    heads = [(e.minute, e.label, e.source, len(e.events)) for e in recording.entries]
    packed = pack_events([*recording.events()])[0]
    path.write_bytes(gzip.compress(msgspec.msgpack.encode((heads, packed)), mtime=0))


def read_recording(path: Path) -> Recording:
    heads, packed = msgspec.msgpack.decode(gzip.decompress(path.read_bytes()))
    events, recording, done = unpack_events(packed), Recording(), 0
    for minute, label, source, count in heads:
        recording.record(label, *events[done : done + count], source=source, minute=minute)
        done += count
    return recording
