"""Has the planner compiled at launch, in a process of its own so that the window stays quick."""

import subprocess
import threading
import time

from gui.jobs import Jobs, Task
from services.installation import own_command
from services.planning import warmup

POLL_SECONDS = 0.1
_compiling = threading.Event()


def compile_in_background(jobs: Jobs) -> None:
    """If that fails or is stopped, each part still compiles when it is first used."""
    _compiling.set()
    jobs.start("Getting the planner ready", _prepare)


def wait_for_planner(task: Task) -> None:
    """In a job: waits rather than compile the same code a second time."""
    while _compiling.is_set() and not warmup.is_compiled():
        task.report(None, "waiting for the planner to be ready")
        task.stop.wait(POLL_SECONDS)
        task.check()


def _prepare(task: Task) -> None:
    try:
        if not warmup.is_compiled():
            _run_command(task)
    finally:
        _compiling.clear()
    task.check()
    warmup.warm_up()


def _run_command(task: Task) -> None:
    began, stage = time.monotonic(), ["Compiling"]
    with subprocess.Popen(
        own_command("compile"),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        said = (line.strip() for line in process.stderr or () if line.startswith("Compiling"))
        reader = threading.Thread(target=stage.extend, args=(said,), name="compiler's words")
        reader.start()
        while process.poll() is None and not task.stop.wait(POLL_SECONDS):
            task.report(
                None, f"{stage[-1].lower()}, only this once, {time.monotonic() - began:.0f} s"
            )
        process.kill()
        reader.join()
