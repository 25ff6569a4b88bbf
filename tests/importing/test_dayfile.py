import gzip
import json

import pytest

from model.errors import BadInput
from services.importing.dayfile import read_day, read_plan, to_json
from tests.builders import day_with

DAY = day_with({"a": (3, 4)}, name="Café Müller")
TEXT = to_json(DAY).decode()
SOLOMON = (
    "T1\n\nVEHICLE\nNUMBER CAPACITY\n 2 50\n\nCUSTOMER\nCUST NO. X Y DEMAND READY DUE SERVICE\n"
    "0 0 0 0 0 200 0\n1 1 1 10 30 60 5\n"
)
VRPLIB = (
    "NAME : t\nDIMENSION : 3\nCAPACITY : 9\nCOLOUR : red\nEDGE_WEIGHT_FORMAT : LOWER_ROW\n"
    "EDGE_WEIGHT_SECTION\n1\n2 3\nDEMAND_SECTION\n1 4\n2 0\n3 5\nDEPOT_SECTION\n2\n-1\nEOF\n"
)
VROOM = {
    "vehicles": [{"id": 1, "start_index": 0, "capacity": [4], "speed_factor": 2}],
    "jobs": [{"id": 7, "location_index": 1, "delivery": [2], "time_windows": [[600, 1200]]}],
    "matrices": {"car": {"durations": [[0, 120], [180, 0]]}},
}


@pytest.fixture
def load(tmp_path):
    def run(content, told=None):
        path = tmp_path / "day.json"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_day(path, ([] if told is None else told).append)

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_common_encoding_is_read_packed_or_not(load, encoding):
    assert load(TEXT.encode(encoding)) == load(gzip.compress(TEXT.encode(encoding))) == DAY


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"load"', '"laod"', "orders[0] (id 'a'): unknown key 'laod'. Did you mean 'load'?"),
        ('"load":[1]', '"load":[-1]', "orders[0].load[0] (id 'a'): -1 is negative"),
        ('"x":3', '"x":NaN', "places[1].x (id 'a'): NaN is not a finite number"),
        ('"x":3', '"x":1e999', "1e999 is not a finite number"),
        ('"x":3', '"x":1e12', "it must be at most 1,000,000,000"),
        ('"id":"van"', '"id":5', "vehicles[0].id (id 5): it must be text in quotes, not 5"),
        ('"fleet"', '"flet"', "Did you mean 'fleet'?"),
        ('"load":[1],', "", "the key 'load' is missing"),
        ('"place":"a"', '"place":"a","window":[1]', "it takes 2 entries, and has 1"),
        ("day/1", "day/2", "from a newer Wayside"),
        ("day/1", "plan/1", "it is a plan file"),
        ('"x":3', '"x":' + "[" * 5000, "nested deeper than the limit"),
        ('"x":3', '"x":3,', "not valid JSON at line 1"),
    ],
    ids=range(13),
)
def test_a_fault_is_named_in_plain_words(load, old, new, said):
    with pytest.raises(BadInput) as error:
        load(TEXT.replace(old, new))
    assert str(error.value).startswith("day.json: ") and said in str(error.value)


def test_size_is_limited_before_and_after_unpacking(load, monkeypatch):
    monkeypatch.setattr("services.importing.dayfile.DAY_FILE_BYTES", 1000)
    for content in (b" " * 2000, gzip.compress(b" " * 2000)):
        with pytest.raises(BadInput, match="larger than the limit"):
            load(content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(BadInput, match=r"plan\.json: cannot be read"):
        read_plan(tmp_path / "plan.json")


def test_a_relative_map_is_found_beside_the_day_file(load, tmp_path):
    (tmp_path / "town.osm.pbf").touch()
    day = {"format": "day/1", "travel": {"kind": "roads", "map": "town.osm.pbf"}, "places": []}
    assert load(json.dumps(day)).travel.map == str(tmp_path / "town.osm.pbf")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_solomon_distances_are_cut_to_tenths(load, line_end):
    day = load(SOLOMON.replace("\n", line_end))
    assert day.travel.distance == ((0, 1.4), (1.4, 0))
    assert (day.vehicles[0].count, day.vehicles[0].shift) == (2, (0, 200))
    assert (day.orders[0].load, day.orders[0].door.window) == ((10,), (30, 60))


def test_vrplib_takes_a_triangular_table_and_names_what_it_ignores(load):
    day = load(VRPLIB, told := [])
    assert day.travel.distance == ((0, 1, 2), (1, 0, 3), (2, 3, 0))
    assert (day.depots[0].place, [order.load for order in day.orders]) == ("p1", [(4,), (5,)])
    assert told == ["Not honoured: COLOUR."]


def test_vroom_seconds_become_minutes_and_ignored_keys_are_named(load):
    day = load(json.dumps(VROOM), told := [])
    assert (day.travel.distance[0][1], day.travel.time[1][0]) == (120, 3)
    assert (day.order["7"].door.window, day.vehicles[0].end_place) == ((10, 20), None)
    assert told == ["Not honoured: vehicles.speed_factor."]


def test_a_fault_in_a_vroom_matrix_is_named(load):
    with pytest.raises(BadInput, match=r"matrices\.car\.durations\[0\]\[1\]: -120 is negative"):
        load(json.dumps(VROOM).replace("120]", "-120]"))
