"""Where Wayside keeps things for each user. WAYSIDE_HOME moves them all into one folder."""

import os
from pathlib import Path

import platformdirs


def _folder(name: str, default: Path) -> Path:
    home = os.environ.get("WAYSIDE_HOME")
    folder = Path(home, name) if home else default
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def data_folder() -> Path:
    """Settings, logs and what is remembered from day to day."""
    return _folder("data", platformdirs.user_data_path("Wayside", appauthor=False))


def days_folder() -> Path:
    return _folder("days", platformdirs.user_documents_path() / "Wayside")


def cache_folder() -> Path:
    """What can be made again."""
    return _folder("cache", platformdirs.user_cache_path("Wayside", appauthor=False))


def compiled_folder() -> Path:
    """Compiled code is the same whatever the home, so it has a setting of its own."""
    default = platformdirs.user_cache_path("Wayside", appauthor=False) / "compiled"
    return Path(os.environ.get("WAYSIDE_COMPILED", default))
