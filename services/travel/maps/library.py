"""Opens a map by the name that a day gives it. Each extract is read once, then kept on disk."""

import hashlib
import multiprocessing
import pickle
import threading
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from model.errors import BadInput, WaysideError
from services.travel.keeping import keep_file, kept_file
from services.travel.maps.atlas import Atlas

DEMO_TOWN = "example:town"
EDITION = 1  # raise it when reading or routing changes, so that what is on disk is made again
LARGE_BYTES = 3_000_000

_opening = threading.Lock()


def fingerprint(name: str) -> str:
    """Changes when the map does."""
    if name == DEMO_TOWN:
        return "town"
    try:
        path = Path(name).expanduser().resolve()
        stat = path.stat()
    except (OSError, ValueError, RuntimeError) as error:
        raise BadInput(
            f"The map {name} is missing. Put it back, or choose another in Map settings."
        ) from error
    identity = f"{EDITION} {path} {stat.st_size} {stat.st_mtime_ns}"
    return hashlib.sha256(identity.encode(errors="replace")).hexdigest()[:20]


def open_atlas(name: str) -> Atlas:
    """Slow the first time, so the window calls it from a background job."""
    with _opening:
        return _open(name, fingerprint(name))


@lru_cache(maxsize=2)
def _open(name: str, mark: str) -> Atlas:
    if name == DEMO_TOWN:
        from services.travel.maps.town import generated_town

        return generated_town()
    path, kept = Path(name).expanduser(), kept_file("maps", f"{mark}.atlas")
    if not kept.exists() and path.stat().st_size > LARGE_BYTES:
        # osmium holds the GIL for long spells on a large file, which would freeze the window.
        context = multiprocessing.get_context("spawn")
        reader = context.Process(target=_read_quietly, args=(path, kept), daemon=True)
        reader.start()
        reader.join()
    with suppress(Exception):  # however a kept copy is damaged, the extract can be read again
        return pickle.loads(kept.read_bytes())
    return _read(path, kept)


def _read(path: Path, kept: Path) -> Atlas:
    from services.travel.maps.extract import read_extract

    atlas = read_extract(path)
    with suppress(OSError):
        keep_file(kept, pickle.dumps(atlas))
    return atlas


def _read_quietly(path: Path, kept: Path) -> None:
    with suppress(WaysideError):  # the caller meets it again, and reports it
        _read(path, kept)
