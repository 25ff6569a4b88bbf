import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from model.events.desk import Put, TermsChanged
from services.store import errors, open_day
from services.store.open_day import OpenDay, read_stored_day
from tests.builders import order

ROOT = Path(__file__).parents[2]


def edit(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(statement)


def assert_refused_and_untouched(path, error, words):
    before = path.read_bytes()
    with pytest.raises(error, match=words):
        OpenDay.open(path)
    assert path.read_bytes() == before


def test_a_full_disk_refuses_the_step_and_the_day_goes_on_when_there_is_room(day, path):
    big = Put(orders=(order("c", place="a", notes=random.Random(0).randbytes(5000).hex()),))
    day._journal.db.execute("PRAGMA max_page_count = 1")  # SQLite's own way to run out of room
    with pytest.raises(errors.DiskFull, match="disk is full"):
        day.record("Add", big)
    assert "c" not in day.state.day.order
    assert day.undo_label is None
    day._journal.db.execute("PRAGMA max_page_count = 100000")
    day.record("Add", big)
    assert "c" in read_stored_day(path).day.order


@pytest.mark.skipif(os.name != "posix", reason="folders are made read-only with chmod")
def test_a_day_in_a_read_only_folder_can_be_read_but_not_opened_or_created(day, path):
    script = """
import os, sys, pathlib
from services.store.open_day import *
path = pathlib.Path(sys.argv[1])
read_stored_day(path)  # imports all that it needs
if os.geteuid() == 0:  # nothing is read-only to root
    os.setuid(65534)
print(len(read_stored_day(path).day.orders))
for attempt, target in (OpenDay.open, path), (OpenDay.create, path.with_name("new.wayside")):
    try:
        attempt(target)
    except ReadOnly as error:
        print(error)
"""
    day.close()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        copy.write_bytes(path.read_bytes())
        copy.chmod(0o666)
        copy.parent.chmod(0o555)
        said = subprocess.check_output([sys.executable, "-c", script, copy], cwd=ROOT, text=True)
        assert copy.read_bytes() == path.read_bytes()
    assert said.startswith("2\n")
    assert said.count("is read-only") == 2


@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(b"order,address\n" * 100),
        lambda path: path.write_bytes(path.read_bytes()[:9000]),
        lambda path: edit(path, "UPDATE steps SET label = 'other'"),
        lambda path: edit(path, "DELETE FROM steps WHERE number = 1"),
        lambda path: edit(path, "DROP TABLE steps"),
        lambda path: edit(path, "PRAGMA application_id = 7"),
    ],
    ids=["empty", "text", "cut short", "altered", "step lost", "table lost", "another program's"],
)
def test_a_damaged_file_is_refused_and_untouched(day, path, spoil):
    day.record("Rename", TermsChanged(name="Monday"))
    day.close()
    spoil(path)
    assert_refused_and_untouched(path, errors.Damaged, "monday.wayside is damaged")


def test_a_changed_byte_is_refused_or_harmless_and_never_misread(day, path):
    day.record("Rename", TermsChanged(name="Monday"))
    day.close()
    whole, chance, refused = path.read_bytes(), random.Random(1), 0
    for spot in chance.sample([at for at, byte in enumerate(whole) if byte], 200):
        path.write_bytes(whole[:spot] + bytes([chance.randrange(256)]) + whole[spot + 1 :])
        try:
            with OpenDay.open(path) as opened:
                assert opened.state == day.state
        except errors.StoreError:
            refused += 1
    assert refused > 50


def test_a_newer_schema_is_refused_and_untouched(day, path):
    day.close()
    edit(path, "PRAGMA user_version = 99")
    assert_refused_and_untouched(path, errors.TooNew, "newer version")


def test_an_unknown_kind_of_event_means_a_newer_version(day, path, monkeypatch):
    packed = zlib.compress(b'[{"event": "drone_launched"}]')
    monkeypatch.setattr(open_day, "pack_events", lambda events: (packed, ()))
    day.record("Launch")
    day.close()
    assert_refused_and_untouched(path, errors.TooNew, "newer version")


def test_a_day_opens_in_one_window_at_a_time(day, path):
    with pytest.raises(errors.InUse, match="another window"):
        OpenDay.open(path)
    script = "from services.store.open_day import *; OpenDay.open(Path(sys.argv[1]))"
    other = subprocess.run([sys.executable, "-c", script, path], cwd=ROOT, capture_output=True)
    assert b"already open in another window" in other.stderr
    day.record("Rename", TermsChanged(name="Monday"))
    day.close()
    with OpenDay.open(path) as again:
        assert again.state.day.name == "Monday"


def test_a_new_day_never_replaces_a_file(path):
    path.write_text("precious")
    with pytest.raises(errors.Taken):
        OpenDay.create(path)
    assert path.read_text() == "precious"


def test_a_day_killed_while_being_opened_or_closed_is_rolled_back(day, path):
    day.close()
    crashed = path.with_name("crashed.wayside")
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA cache_size = 1")  # so that half-made changes reach the file
        db.execute("UPDATE steps SET events = zeroblob(200000)")
        for ending in ("", "-journal"):
            Path(f"{crashed}{ending}").write_bytes(Path(f"{path}{ending}").read_bytes())
    with OpenDay.open(crashed) as again:
        assert again.state == day.state
