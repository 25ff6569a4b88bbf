"""Sets Wayside up in .venv when needed, and runs it. Needs nothing but Python.

python run.py             opens the window
python run.py test ...    runs the tests; further words go to pytest
python run.py WORDS ...   runs `wayside WORDS ...`
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def make_environment() -> None:
    if PYTHON.exists() and any(PYTHON.parent.glob("pip*")):
        return
    say(f"Making a Python environment in {VENV}")
    for stamp in VENV.glob("installed-*"):
        stamp.unlink()
    try:
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError, SystemExit) as error:
        sys.exit(f"That failed ({error}). On Debian or Ubuntu: sudo apt install python3-venv")


def install(extra: str) -> None:
    """Does nothing if these very requirements are installed already."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    digest = hashlib.sha256(wanted + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'app'}"
    if stamp.exists() and stamp.read_text() == digest:
        return
    say("Installing the libraries. This takes a few minutes, and happens once.")
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    project = ["-c", "constraints.txt", "-e", f".[{extra}]" if extra else "."]
    if subprocess.call(pip + project, cwd=ROOT, stdout=sys.stderr):
        sys.exit("Installing failed, as told above. Check the network, and run this again.")
    for done in {stamp, VENV / "installed-app"}:
        done.write_text(digest)


def main(words: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Wayside needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    testing = words[:1] == ["test"]
    make_environment()
    install("test" if testing else "")
    if testing:
        return subprocess.call([str(PYTHON), "-m", "pytest", *words[1:]], cwd=ROOT)
    return subprocess.call([str(PYTHON), str(ROOT / "main.py"), *words])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
