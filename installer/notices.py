"""Gathers the licences of all that the packaged app contains."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from installer.contents import from_system
from services.installation import ROOT

_LICENCE_FILE = re.compile(r"(?i)(licen[cs]e|copying|notice)[^/]*$")
_QT = """Wayside uses Qt and Qt for Python, unchanged, under the GNU LGPL version 3
(https://www.gnu.org/licenses/lgpl-3.0.html). They are separate libraries in the app's PySide6
folder, which you may replace. Their source is at https://code.qt.io, and the notices for what they
contain are at https://doc.qt.io/qt-6/licenses-used-in-qt.html."""


def write(folder: Path, binaries: Iterable[str]) -> Path:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    libraries = sorted(distributions(project["dependencies"]).items())
    sections = [("Qt", _QT), *_python(), *(_section(library) for _, library in libraries)]
    sections += _system(binaries)
    text = "\n\n".join(f"{'=' * 72}\n{title}\n{'=' * 72}\n{body}" for title, body in sections)
    notices = folder / "THIRD-PARTY-NOTICES.txt"
    notices.write_text(f"Wayside contains the following software.\n\n{text}\n", "utf-8")
    return notices


def distributions(requirements: list[str]) -> dict[str, metadata.Distribution]:
    """Those required, and all that they require in turn."""
    found: dict[str, metadata.Distribution] = {}
    waiting = [*requirements]
    while waiting:
        wanted = Requirement(waiting.pop())
        if wanted.marker is None or wanted.marker.evaluate({"extra": ""}):
            library = metadata.distribution(wanted.name)
            if library.name.lower() not in found:
                found[library.name.lower()] = library
                waiting += library.requires or []
    return found


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace").strip()


def _section(library: metadata.Distribution) -> tuple[str, str]:
    facts = library.metadata
    files = [file for file in library.files or () if _LICENCE_FILE.match(file.name)]
    texts = [_read(Path(file.locate())) for file in files if file.suffix not in (".py", ".pyc")]
    named = [*facts.get_all("License-Expression", []), *facts.get_all("License", [])]
    named += (line for line in facts.get_all("Classifier", []) if line.startswith("License"))
    body = "\n\n".join(dict.fromkeys([*named[:1], *texts]))
    return f"{library.name} {library.version}", body


def _python() -> Iterator[tuple[str, str]]:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (licence := Path(folder, "LICENSE.txt")).is_file():
            yield f"Python {sys.version.split()[0]}", _read(licence)
            return


def _system(binaries: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Debian's notices for libraries taken from it, and the texts that others only name."""
    patterns = [f"*/{Path(source).name}" for source in binaries if from_system(source)]
    if patterns and shutil.which("dpkg-query"):
        owners = subprocess.run(["dpkg-query", "-S", *patterns], capture_output=True, text=True)
        for package in sorted({line.partition(":")[0] for line in owners.stdout.splitlines()}):
            if (notice := Path("/usr/share/doc", package, "copyright")).is_file():
                yield package, _read(notice)
    for name in ("Apache-2.0", "LGPL-3", "GPL-3"):
        if (text := Path("/usr/share/common-licenses", name)).is_file():
            yield f"The text of {name}", _read(text)
