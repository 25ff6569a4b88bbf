"""Writing files safely."""

import os
import threading
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """A reader, or a crash, meets the old file or the new one, never a part."""
    draft = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
