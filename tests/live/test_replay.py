import json
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from cli.dispatch import run_command
from model.checker import check
from model.day import Happening
from model.events.base import fold
from model.live_state import Rules
from services.importing.dayfile import to_json
from services.live.example_days import RECORDINGS, built_in_recording
from services.live.replay import replay
from services.live.rerun import Fork, compare
from services.travel.choose import router_for
from tests.builders import day_with, order, van
from tests.live.running import QUICK

YARDSTICK = Path(__file__).parents[3] / "shared" / "yardstick"


def two_orders():
    """The second comes in while the only van is out, and closes before that is back."""
    late = Happening(5, "order", order=order("b", window=(0, 30)))
    points = {"a": (20, 0), "b": (20, 1)}
    return day_with(points, [order("a")], [van(max_trips=2)], events=(late,), taxi_cost=100)


@pytest.fixture
def day_file(tmp_path):
    path = tmp_path / "day.json"
    path.write_bytes(to_json(two_orders()))
    return path


def command(capsys, *words):
    code = run_command("replay", [*map(str, words), "--iterations", "50", "--threads", "1"])
    said = capsys.readouterr()
    return json.loads(said.out) if code == 0 else said.err


def test_the_command_writes_what_was_driven_and_a_stored_day_replays_exactly(day_file, capsys):
    stored = day_file.with_suffix(".wayside")
    plan = command(capsys, day_file, "--record", stored)
    assert (plan["cost"], plan["taxi"]) == (140, ["b"])
    assert command(capsys, stored) == plan
    assert command(capsys, stored, "--rerun") == plan
    assert "day.wayside" in command(capsys, day_file, "--record", stored)


def test_a_bad_rule_is_refused_by_its_flag(day_file, capsys):
    assert "--pool-size" in command(capsys, day_file, "--pool-size", "0")


def test_a_rerun_keeps_the_past_and_is_set_beside_hindsight():
    day = two_orders()
    recording = replay(day, router_for(day), QUICK, Rules())
    fork = Fork(recording.count_at(3), 3, Rules(), {"van": 2})
    found = compare(recording, fork, QUICK, lambda fraction: None, threading.Event())
    assert found.rerun.entries[: fork.count] == recording.entries[: fork.count]
    assert [round(end.plan.cost) for end in found.ends.values()] == [140, 80, 41, 140]


@pytest.mark.parametrize("name", RECORDINGS)
def test_a_built_in_recording_is_a_whole_valid_day_that_seeks_exactly(name):
    recording = built_in_recording(name)
    last = recording.state
    assert last.live.ended
    assert check(last.day, last.plan, router_for(last.day)).valid
    assert last.live.dropoffs.keys() == last.day.order.keys()
    count = recording.count_at(sum(recording.span) / 2)
    events = (event for entry in recording.entries[:count] for event in entry.events)
    assert recording.state_after(count) == fold(events)


@pytest.mark.skipif(not YARDSTICK.exists(), reason="the referee is not beside this checkout")
def test_the_referee_finds_no_look_ahead(tmp_path, capsys):
    day, plan = YARDSTICK.parent / "data/announcements/60-1.json", tmp_path / "plan.json"
    plan.write_text(json.dumps(command(capsys, day)))
    subprocess.run([sys.executable, YARDSTICK / "referee.py", day, plan, "--live"], check=True)
