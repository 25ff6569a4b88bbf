"""Kills a working process at random moments. Each time, its day must open whole and go on.

python -m benchmarks.kills [--kills 200] [--seed 0]
"""

import argparse
import multiprocessing
import os
import random
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from benchmarks.busy_desk import WORK, town_day
from model.events.base import fold
from model.events.desk import TermsChanged
from model.validation import validate
from services.planning.warmup import warm_up
from services.store.backups import BackupKeeper, backups_of
from services.store.open_day import OpenDay, read_stored_day
from services.store.step import Step

KILLS_PER_DAY = 10  # the next process takes over the survivor's file
# A fork starts with the planner loaded. It is safe on Linux alone.
PROCESSES = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


def work(kind: str, path: Path, acknowledge: Connection) -> None:
    acknowledge.send(None)
    day = OpenDay.open(path) if path.exists() else OpenDay.create(path, town_day(30, 60))
    day.subscribe(acknowledge.send)
    BackupKeeper(day, print)
    WORK[kind](day)


def kill_once(kind: str, path: Path, chance: random.Random) -> tuple[list[Step], bool]:
    """The steps that were acknowledged, and whether the process was still at work."""
    hear, tell = PROCESSES.Pipe(duplex=False)
    process = PROCESSES.Process(target=work, args=(kind, path, tell))
    process.start()
    tell.close()
    heard = []
    with suppress(EOFError):
        heard += (hear.recv() for _ in range(chance.choice([1, 2, 5, 20, 40])))
        moment = time.monotonic() + chance.uniform(0, 0.05)
        while (left := moment - time.monotonic()) > 0:
            if hear.poll(left):
                heard.append(hear.recv())
    process.kill()
    process.join()
    with suppress(EOFError, OSError):  # the last message may be cut short
        while True:
            heard.append(hear.recv())
    assert process.exitcode != 1, "the work failed by itself"
    return [step for step in heard if step], process.exitcode != 0


def check_survivor(path: Path, acknowledged: list[Step]) -> bool:
    """Raises if anything is lost. True if the day has more work in it."""
    if not path.exists():
        assert not acknowledged
        return True
    with OpenDay.open(path) as day:
        history = {step.number: step for step in day.history()}
        standing = {step.number: step for step in day.steps()}
        for step in acknowledged:
            found = history[step.number]
            assert (found.label, found.kind, found.at) == (step.label, step.kind, step.at)
            assert found.undone or step.kind != "do" or standing[step.number] == step
        assert day.state == fold(event for step in standing.values() for event in step.events)
        validate(day.state.day)
        day.record("Go on", TermsChanged(name=f"after {day.last_number} steps"))
    assert read_stored_day(path) == day.state
    for backup in backups_of(path)[:1]:
        read_stored_day(backup.path)
    return not day.state.live.ended


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    chance, kinds = random.Random(args.seed), list(WORK)
    kills, steps, days = Counter(), Counter(), Counter()
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WAYSIDE_HOME"] = folder
        while kills.total() < args.kills:
            kind = kinds[kills.total() % len(kinds)]
            path = Path(folder, f"{kind} {days[kind]}.wayside")
            acknowledged, killed = kill_once(kind, path, chance)
            kills[kind] += killed
            steps[kind] += len(acknowledged)
            goes_on = check_survivor(path, acknowledged)
            days[kind] += not goes_on or kills[kind] % KILLS_PER_DAY == 0
    for kind in kinds:
        print(f"{kind:10} {kills[kind]:4} kills {steps[kind]:6} acknowledged steps")
    print(f"{kills.total()} kills: every day opened with every acknowledged step, and went on.")


if __name__ == "__main__":
    main()
