"""Days that earlier versions stored must open for ever. See fixtures/make_day.py."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from model.events.base import fold
from model.events.desk import TermsChanged
from services.store import codec, schema
from services.store.open_day import OpenDay, read_stored_day, read_stored_steps

RELEASED = sorted((Path(__file__).parent / "fixtures").glob("*.wayside"))


def version_of(path):
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


def test_each_schema_version_has_a_fixture():
    assert set(map(version_of, RELEASED)) == set(range(1, schema.VERSION + 1))


def test_each_kind_of_event_is_in_a_fixture():
    stored = {type(e) for path in RELEASED for step in read_stored_steps(path) for e in step.events}
    assert set(codec.event_kinds().values()) - stored == set()


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.stem)
def test_a_released_day_opens_as_it_was_left_and_takes_new_steps(released, path):
    shutil.copyfile(released, path)
    with OpenDay.open(path) as opened:
        state = opened.state
        assert state == fold(event for step in opened.steps() for event in step.events)
        assert opened.reply_to("request 4") == b"{}"
        opened.record("Rename", TermsChanged(name="Monday"))
    day, live = state.day, state.live
    assert (list(day.order), day.taxi_cost, day.late_cost) == (["a", "b", "w"], 20, 0)
    assert [(bid.id, bid.status) for bid in day.bids] == [("b1", "accepted")]
    assert [stop.start for stop in state.plan.routes[0].stops] == [480, 495]
    assert (live.report("a").done, live.report("b").note, live.ended) == (True, "Nobody in", True)
    assert (live.cancelled, state.portal.links["token"].status) == ({"w"}, "active")
    assert codec.unpack_state(codec.pack_state(state)) == state
    assert read_stored_day(path).day.name == "Monday"
