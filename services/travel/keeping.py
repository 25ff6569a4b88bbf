"""Files that save reading, measuring or asking again."""

from pathlib import Path

from services.files import write_whole
from services.folders import cache_folder


def kept_file(*parts: str) -> Path:
    return cache_folder().joinpath(*parts)


def keep_file(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, content)
