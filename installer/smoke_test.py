"""Drives an installed Wayside by its keyboard, as a dispatcher would. Run it under xvfb-run.

It needs xdotool and any Python, and imports nothing of Wayside's.
"""

import os
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
import urllib.request
import zlib
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

PATIENCE_SECONDS = 180
WINDOW = "– Wayside$"


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout.strip()


def wait(what: str, happened: Callable[[], object], nudge: Callable[[], object] = str) -> None:
    """`nudge` is repeated meanwhile, as a key does nothing while its action is still off."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not happened():
        if time.monotonic() > deadline:
            sys.exit(f"FAILED: {what}")
        nudge()
        time.sleep(1)
    print(f"ok: {what}", flush=True)


def find(title: str) -> str:
    return xdotool("search", "--onlyvisible", "--name", title).partition("\n")[0]


def press(title: str, *keys: str) -> None:
    if window := find(title):
        xdotool("windowfocus", "--sync", window, "sleep", "0.3", "key", "--delay", "300", *keys)


def export(path: Path, *keys: str) -> None:
    wait(f"asked where to save {path.name}", lambda: find("^Export$"), lambda: press(WINDOW, *keys))
    press("^Export$", "ctrl+a")
    xdotool("type", str(path))
    wait(f"{path.name} is written", path.exists, partial(press, "^Export$", "Return"))


def page(port: int) -> bytes:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with suppress(OSError), direct.open(f"http://127.0.0.1:{port}/", timeout=10) as answer:
        return bytes(answer.read())
    return b""


def choose_port(home: Path) -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = int(probe.getsockname()[1])
    (home / "data").mkdir()
    (home / "data" / "settings.ini").write_text(f"[phones]\nport={port}\n")
    return port


def stored(home: Path, text: bytes) -> bool:
    (day,) = (home / "days").glob("*.wayside")
    with closing(sqlite3.connect(f"{day.as_uri()}?mode=ro", uri=True)) as journal:
        steps = journal.execute("SELECT events FROM steps").fetchall()
    return any(text in zlib.decompress(events) for (events,) in steps)


def compiled_code(home: Path) -> set[str]:
    return {file.name for file in (home / "compiled").rglob("*.nbc")}


def drive(home: Path, port: int) -> None:
    wait("the window shows the demo day", lambda: find(WINDOW))
    installed = compiled_code(home)
    press(WINDOW, "F5")
    wait("the day is planned", lambda: stored(home, b"plan_adopted"))
    wait("planning compiled nothing", lambda: installed and compiled_code(home) == installed)
    export(home / "manifests.pdf", "ctrl+p")
    wait("it is a PDF", lambda: (home / "manifests.pdf").read_bytes().startswith(b"%PDF"))
    press(WINDOW, "ctrl+9", "Tab", "space")
    wait("the phone page is served", lambda: b"<html" in page(port))
    press(WINDOW, "F1")
    wait("the manual opens", lambda: find("Wayside manual"))
    press("Wayside manual", "Escape")
    press(WINDOW, "shift+F6")
    offer_rerun = partial(press, WINDOW, "Escape", "Escape", "alt+l", "u")  # only on in a replay
    wait("a day is replayed", lambda: find("^Re-run"), offer_rerun)
    press("^Re-run", "Escape")
    press(WINDOW, "ctrl+q")


def main(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        os.environ.update(WAYSIDE_HOME=folder, WAYSIDE_COMPILED=str(home / "compiled"))
        os.environ["QT_QPA_PLATFORM"] = "xcb"
        port = choose_port(home)
        with subprocess.Popen([program], cwd="/") as app:
            try:
                drive(home, port)
                wait("it quits cleanly", lambda: app.poll() == 0)
            finally:
                app.kill()
                logged = "".join(log.read_text() for log in home.rglob("*.log"))
                print(logged, end="", file=sys.stderr)
        wait("no error was logged", lambda: "Traceback" not in logged)


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else "/usr/bin/wayside")
