"""Files that save reading, measuring or asking again."""

import os
import threading
from pathlib import Path

from services.folders import cache_folder


def kept_file(*parts: str) -> Path:
    return cache_folder().joinpath(*parts)


def write_whole(path: Path, content: bytes) -> None:
    """A reader, or a crash, meets the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}-{threading.get_ident()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
