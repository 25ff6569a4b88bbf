"""This copy of Wayside: a checkout, an installed wheel, or the packaged app."""

import shutil
import sys
from contextlib import suppress
from pathlib import Path

from services.folders import compiled_folder

VERSION = "1.0.0"
ROOT = Path(__file__).resolve().parent.parent
PACKAGED = getattr(sys, "frozen", False)


def own_command(*words: str) -> list[str]:
    """The command line that runs `wayside WORDS` in another process."""
    return [sys.executable, *([] if PACKAGED else [str(ROOT / "main.py")]), *words]


def manual_folder() -> Path:
    shipped = ROOT / "resources" / "manual"
    return shipped if shipped.is_dir() else ROOT / "docs"


def notices_file() -> Path | None:
    """The licences of the libraries inside the packaged app. Other copies contain none."""
    notices = ROOT / "THIRD-PARTY-NOTICES.txt"
    return notices if notices.is_file() else None


def adopt_compiled_code(source: Path = ROOT / "compiled") -> None:
    """Copies what the installer compiled to the user's own cache, which can be added to."""
    for package in source.glob("*-*"):
        target = compiled_folder() / package.name
        if not target.exists():
            with suppress(OSError):  # then it is compiled again on first use
                shutil.copytree(package, target, copy_function=shutil.copyfile)
                target.chmod(0o755)
