import time

import pytest

from model.events.desk import TermsChanged
from services.store.backups import BackupKeeper, back_up, backups_of, restore
from services.store.errors import Damaged
from services.store.open_day import OpenDay, read_stored_day

NOON = 1_800_000_000  # on the hour


def test_a_restored_backup_is_a_new_day_with_its_history(day, path):
    day.record("Rename", TermsChanged(name="Monday"))
    backup = back_up(path)
    day.record("Rename again", TermsChanged(name="Tuesday"))
    first, second = restore(backup), restore(backup)
    assert (first.stem, second.stem) == ("monday restored", "monday restored 2")
    with OpenDay.open(first) as restored:
        assert (restored.state.day.name, restored.undo_label) == ("Monday", "Rename")
    assert read_stored_day(path).day.name == "Tuesday"


def test_the_newest_five_and_the_first_of_each_hour_are_kept(day, path):
    for minute in range(0, 180, 15):
        back_up(path, NOON + 60 * minute)
    kept = [(backup.at - NOON) // 60 for backup in backups_of(path)]
    assert kept == [165, 150, 135, 120, 105, 60, 0]


def test_backups_of_any_day_go_after_a_month(day, path):
    back_up(path, time.time() - 31 * 86_400)
    with OpenDay.create(path.with_name("friday.wayside")) as other:
        back_up(other.path)
    assert [backup.day_name for backup in backups_of()] == ["friday"]


def test_a_damaged_day_is_not_backed_up(day, path):
    good = back_up(path, NOON)
    day.close()
    path.write_bytes(path.read_bytes().replace(b"Start the day", b"Start the dog"))
    with pytest.raises(Damaged, match="monday"):
        back_up(path, NOON + 60)
    assert backups_of(path) == [good]


def test_the_keeper_saves_the_last_step_and_skips_an_unchanged_day(day, path):
    failures = []
    keeper = BackupKeeper(day, failures.append)
    day.record("Rename", TermsChanged(name="Monday"))
    keeper.stop()
    made = backups_of(path)
    assert read_stored_day(made[0].path) == day.state
    BackupKeeper(day, failures.append).stop()
    assert (backups_of(path), failures) == (made, [])
