import sqlite3
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.errors import BadInput
from model.events.base import fold
from model.events.desk import Put, Removed, TermsChanged
from model.events.live import DayStarted
from services.store import codec, journal, open_day
from services.store.open_day import OpenDay, read_stored_day, read_stored_steps
from services.store.step import Receipt
from tests.builders import bid, day_with, order


def test_a_reopened_day_is_as_it_was_left(day, path):
    day.record("Rename", TermsChanged(name="Monday"), Removed(orders=("b",)), minute=480)
    day.close()
    with OpenDay.open(path) as again:
        assert again.state == day.state
        last = again.history()[-1]
    assert (last.label, last.source, last.minute) == ("Rename", "desk", 480)
    assert [file.name for file in path.parent.glob("*monday*")] == [path.name]


def test_a_command_can_read_a_day_that_is_open(day, path):
    day.record("Rename", TermsChanged(name="Monday"))
    day.record("Rename again", TermsChanged(name="Tuesday"))
    day.undo()
    assert read_stored_day(path).day.name == "Monday"
    assert [step.label for step in read_stored_steps(path)] == ["Start the day", "Rename"]


def test_undo_takes_back_the_dispatchers_step_and_leaves_a_later_bid(day):
    day.record("Rename", TermsChanged(name="Monday"))
    day.record("Bid", Put(bids=(bid("x", "d", "a", 4),)), source="phone")
    assert day.undo().label == "Rename"
    assert (day.state.day.name, list(day.state.day.bid)) == ("", ["x"])
    assert day.undo() is None
    assert [(s.kind, s.undone) for s in day.history(after=1)] == [
        ("do", True),
        ("do", False),
        ("undo", False),
    ]


def test_redo_outlasts_a_fact_and_a_restart_but_not_a_new_edit(day, path):
    day.record("Rename", TermsChanged(name="Monday"))
    day.undo()
    day.record("Bid", Put(bids=(bid("x", "d", "a", 4),)), source="phone")
    day.close()
    with OpenDay.open(path) as again:
        again.redo()
        assert again.state.day.name == "Monday"
        again.undo()
        again.record("Taxis", TermsChanged(taxi_cost=9))
        assert (again.undo_label, again.redo_label) == ("Taxis", None)


def test_undo_stops_at_a_step_that_changed_a_running_plan(day, path):
    day.record("Rename", TermsChanged(name="Monday"))
    day.record("Start the day", DayStarted(480), source="live")
    assert day.undo() is None
    assert day.record("Taxis", TermsChanged(taxi_cost=9)).minute == 480
    day.close()
    with OpenDay.open(path) as again:
        assert again.undo_numbers() == ([4], [])


@settings(max_examples=25)
@given(st.lists(st.sampled_from(["desk", "phone", "undo", "undo", "redo", "reopen"]), max_size=30))
def test_the_state_is_always_the_fold_of_the_steps_that_stand(moves):
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(journal, "SNAPSHOT_STEPS", 2),
        patch.object(open_day, "_QUICK_UNDOS", 2),
    ):
        day = OpenDay.create(Path(folder, "day.wayside"), day_with({"a": (1, 1)}))
        standing, taken_back = [], []
        for number, move in enumerate(moves):
            own = [step for step in standing if step[1] == "desk"]
            if move == "reopen":
                day.close()
                day = OpenDay.open(day.path)
            elif move == "undo" and day.undo():
                standing.remove(own[-1])
                taken_back.append(own[-1])
            elif move == "redo" and day.redo():
                standing = sorted([*standing, taken_back.pop()])
            elif move in ("desk", "phone"):
                day.record("Add", Put(orders=(order(str(number), place="a"),)), source=move)
                standing.append((number, move))
            assert list(day.state.day.order) == ["a", *(str(number) for number, _ in standing)]
        assert fold(event for step in day.steps() for event in step.events) == day.state
        day.close()


def test_reopening_folds_only_the_steps_since_the_last_snapshot(day, path, monkeypatch):
    monkeypatch.setattr(journal, "SNAPSHOT_STEPS", 10)
    for cost in range(62):
        day.record("Taxis", TermsChanged(taxi_cost=cost))
    with patch.object(codec, "unpack_events", wraps=codec.unpack_events) as unpack:
        assert read_stored_day(path) == day.state
    assert unpack.call_count == 3


def test_an_unreadable_snapshot_costs_nothing(day, path, monkeypatch):
    monkeypatch.setattr(journal, "SNAPSHOT_STEPS", 2)
    day.record("Rename", TermsChanged(name="Monday"))
    day.close()
    with closing(sqlite3.connect(path)) as db, db:
        assert db.execute("UPDATE snapshots SET state = x'00'").rowcount == 1
    assert read_stored_day(path) == day.state


@pytest.mark.parametrize("cost", [-1, float("nan"), 1e300])
def test_a_step_that_could_not_be_read_back_is_refused_whole(day, cost):
    with pytest.raises(BadInput, match="late_cost"):
        day.record("Edit", TermsChanged(name="Monday"), TermsChanged(late_cost=cost))
    assert (day.last_number, day.state.day.name) == (1, "")


def test_threads_that_read_then_record_lose_no_update(day):
    def add_one(_):
        with day.locked() as state:
            day.record("Add", TermsChanged(late_cost=state.day.late_cost + 1))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(add_one, range(40)))
    assert day.state.day.late_cost == 40


def test_a_receipt_outlasts_a_restart(day, path):
    day.record("Bid", source="phone", receipt=Receipt("key", b"thanks"))
    day.close()
    with OpenDay.open(path) as again:
        assert (again.reply_to("key"), again.reply_to("other")) == (b"thanks", None)


def test_a_failing_listener_neither_fails_the_step_nor_silences_others(day, monkeypatch):
    heard, errors = [], []
    monkeypatch.setattr(sys, "excepthook", lambda kind, *_: errors.append(kind))
    day.subscribe(lambda step: 1 / 0)
    day.subscribe(heard.append)
    assert heard == [day.record("Rename", TermsChanged(name="Monday"))]
    assert errors == [ZeroDivisionError]
