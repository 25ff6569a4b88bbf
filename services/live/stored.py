"""Between recordings and stored days."""

from pathlib import Path

from services.live.recording import Recording, recording_of
from services.store.open_day import OpenDay, read_stored_steps


def read_stored_recording(path: Path) -> Recording:
    return recording_of(read_stored_steps(path))


def store_recording(recording: Recording, path: Path) -> None:
    with OpenDay.create(path) as day:
        for number, entry in enumerate(recording.entries, 1):
            minute = entry.minute if number >= recording.first else None
            day.record(entry.label, *entry.events, source=entry.source, minute=minute)
