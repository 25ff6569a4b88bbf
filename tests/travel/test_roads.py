import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from model.errors import BadInput
from services.travel.choose import router_for
from services.travel.maps import library
from services.travel.measured import Survey
from services.travel.reach import cut_off_places
from services.travel.roads.links import steps_km
from services.travel.roads.network import Network
from tests.travel.streets import BLOCKS, STREETS, Sketch

NO_RIGHT = {"restriction": "no_right_turn"}


@pytest.fixture
def sketch(tmp_path):
    numbers = itertools.count()

    def draw(changed=None, **more):
        more.setdefault("ways", STREETS | (changed or {}))
        return Sketch(tmp_path / f"{next(numbers)}.osm.pbf", **more)

    return draw


def test_distances_follow_the_streets_from_the_middle_of_one_to_the_middle_of_another(sketch):
    town = sketch()
    assert [town.km(trip) for trip in ("16", "61", "14", "34")] == [0.33, 0.33, 1.17, 2.0]


@pytest.mark.parametrize("tags", [{"oneway": "yes"}, {"junction": "roundabout"}])
def test_a_one_way_street_is_driven_one_way(sketch, tags):
    town = sketch({"AB": tags})
    assert (town.km("16"), town.km("61")) == (0.33, 3.67)


@pytest.mark.parametrize("tags", [{"oneway:bicycle": "no"}, {"cycleway": "opposite_lane"}])
def test_a_bicycle_may_be_let_against_a_one_way_street(sketch, tags):
    assert sketch({"AB": {"oneway": "-1"}}).km("16", "bicycle") == 3.67
    assert sketch({"AB": {"oneway": "-1", **tags}}).km("16", "bicycle") == 0.33


@pytest.mark.parametrize(
    ("tags", "car", "bicycle"),
    [
        ({"access": "no"}, False, False),
        ({"access": "no", "motorcar": "yes"}, True, False),
        ({"motor_vehicle": "no"}, False, True),
        ({"access": "private"}, False, False),
        ({"highway": "cycleway"}, False, True),
        ({"highway": "motorway", "oneway": "no"}, True, False),
        ({"maxheight": "1.8"}, False, True),
        ({"highway": "construction"}, False, False),
    ],
)
def test_access_decides_who_may_pass_through(sketch, tags, car, bicycle):
    town = sketch({"AB": tags})
    assert (town.km("32") == 1.83, town.km("32", "bicycle") == 1.83) == (car, bicycle)


def test_a_street_for_access_only_still_serves_its_own_doors(sketch):
    assert sketch({"AB": {"access": "destination"}}).leg("31") == sketch().leg("31")


def test_a_bollard_stops_cars_and_not_bicycles(sketch):
    ways = {("A6B" if name == "AB" else name): None for name in STREETS}
    town = sketch(ways=ways, nodes={"6": {"barrier": "bollard"}})
    assert (town.km("12"), town.km("12", "bicycle")) == (3.67, 1.0)


@pytest.mark.parametrize(("limit", "kmh"), [("50", 40), ("20 mph", 25.7), ("DE:rural", 72)])
def test_speed_limits_set_a_cars_time(sketch, limit, kmh):
    town = sketch({"AB": {"maxspeed": limit}})
    assert town.leg("16")[1] == pytest.approx(20 / kmh, rel=0.01)
    assert town.leg("16", "bicycle")[1] == pytest.approx(20 / 15, rel=0.01)


def test_the_quicker_way_wins_over_the_shorter(sketch):
    assert sketch({"AB": {"maxspeed": "5"}}).km("32") == 2.83


@pytest.mark.parametrize("rule", [("AB", "B", "BE", NO_RIGHT), ("AB", "B", "BC", "only")])
def test_a_forbidden_turn_is_not_taken(sketch, rule):
    tags = {"restriction": "only_straight_on"} if rule[3] == "only" else rule[3]
    town = sketch(rules=[(*rule[:3], tags)])
    assert (town.km("14"), town.km("41"), town.km("12")) == (2.83, 1.17, 1.0)


def test_a_restriction_may_spare_bicycles(sketch):
    town = sketch(rules=[("AB", "B", "BE", NO_RIGHT | {"except": "psv;bicycle"})])
    assert (town.km("14"), town.km("14", "bicycle")) == (2.83, 1.17)


def test_a_restriction_over_a_street_binds_only_those_who_come_its_way(sketch):
    town = sketch(rules=[("AD", "AB", "BE", NO_RIGHT)], ways=STREETS | {"DE": {"access": "no"}})
    assert (town.km("14"), town.km("36"), town.km("32")) == (1.17, 1.17, 1.83)
    assert town.km("34") > 2.0


@settings(max_examples=25)
@given(data=st.data())
def test_rows_columns_and_drawn_paths_agree_on_any_streets(tmp_path_factory, data):
    oneway = st.sampled_from(["no", "no", "yes", "-1"])
    ways = {
        n: {"oneway": data.draw(oneway), "maxspeed": str(31 + i * i)} for i, n in enumerate(STREETS)
    }
    turns = [("AB", "B", "BE"), ("AD", "AB", "BE"), ("AB", "BE", "EF"), ("BC", "BE", "DE")]
    kinds = st.sampled_from(["no_u_turn", "only_left_turn", "none"])
    rules = [(*turn, {"restriction": data.draw(kinds)}) for turn in turns]
    town = Sketch(tmp_path_factory.mktemp("map") / "town.osm.pbf", ways, rules=rules)
    network = Network(library.open_atlas(str(town.path)), "car")
    points = [town.at[name] for name in "123456"]
    whole = network.tables(points, points)
    for column, target in enumerate(points):
        assert network.tables(points, [target])[:, :, 0] == pytest.approx(whole[:, :, column])
        for row, origin in enumerate(points):
            path = network.path(origin, target)
            km = np.hypot(*steps_km(path[:-1], path[1:]).T).sum() if len(path) else math.inf
            assert km == pytest.approx(whole[0, row, column], abs=1e-4)


def test_a_route_is_drawn_round_the_corner(sketch):
    town = sketch()
    bends = router_for(town.day("14")).bends("1", "4")
    assert bends == pytest.approx(np.array([town.at[name] for name in "1B4"]), abs=1e-6)


def test_places_that_no_road_reaches_are_named(sketch):
    far = BLOCKS + "\n\n\nG 7   H" + "\n" * 9 + "8"
    town = sketch({"GH": None}, picture=far)
    day = town.day("1478", addresses=["Still to find"])
    router = router_for(day)
    assert [place.id for place in cut_off_places(day, router)] == ["7", "8"]
    assert np.isinf(router.tables(["1"], ["4", "7", "8", "Still to find"])[0]).tolist() == [
        [False, True, True, True]
    ]


def test_a_door_in_a_cut_off_yard_is_served_from_the_street_beside_it(sketch):
    assert sketch({"GH": None}, picture=BLOCKS + "G 7 H").km("57") == 0


class Counting:
    def __init__(self, town):
        self.network, self.cells = Network(library.open_atlas(str(town.path)), "car"), 0

    def tables(self, origins, targets):
        self.cells += len(origins) * len(targets)
        return self.network.tables(origins, targets)


def test_a_new_place_costs_one_row_and_one_column_however_many_threads_ask(sketch):
    town = sketch()
    points, survey = [town.at[name] for name in "123456"], Survey(counting := Counting(town))
    survey.sheet(points[:5])
    survey.sheet([town.at["A"]])  # a small day in between does not push the large one out
    counting.cells = 0
    with ThreadPoolExecutor(4) as pool:
        sheets = list(pool.map(survey.sheet, [points] * 4))
    assert counting.cells == 6 + 5
    assert sheets[0].cells == pytest.approx(counting.network.tables(points, points))


def test_a_large_table_outlives_a_restart(sketch, tmp_path):
    counting, points = Counting(sketch()), [(1, 1 + step * 1e-5) for step in range(200)]
    first, second = (Survey(counting, tmp_path / "cells").sheet(points) for _ in range(2))
    assert counting.cells == 200**2
    assert (first.cells == second.cells).all()


def test_a_changed_map_is_read_again(tmp_path):
    assert Sketch(tmp_path / "town.osm.pbf").km("61") == 0.33
    assert Sketch(tmp_path / "town.osm.pbf", STREETS | {"AB": {"oneway": "yes"}}).km("61") == 3.67


def test_a_large_map_is_read_apart_and_a_damaged_copy_is_made_again(sketch, home, monkeypatch):
    monkeypatch.setattr(library, "LARGE_BYTES", 0)
    name = str(sketch().path)
    assert len(library.open_atlas(name).way_ids) == 7
    [kept] = home.glob("cache/maps/*.atlas")
    kept.write_bytes(b"damaged")
    library._open.cache_clear()
    assert len(library.open_atlas(name).way_ids) == 7


@pytest.mark.parametrize(("kept_bytes", "message"), [(None, "is missing"), (90, "cannot be read")])
def test_a_missing_or_broken_map_is_named(sketch, kept_bytes, message):
    town = sketch()
    whole = town.path.read_bytes()
    town.path.write_bytes(whole[:kept_bytes]) if kept_bytes else town.path.unlink()
    with pytest.raises(BadInput, match=f"{town.path.name} {message}"):
        town.km("16")


def test_lakes_and_the_sea_right_of_the_coast_are_water(sketch):
    lake, coast = ({"highway": "", "natural": kind} for kind in ("water", "coastline"))
    town = sketch({"A13A": lake, "E4B": coast})
    water = shapely.GeometryCollection(library.open_atlas(str(town.path)).water)
    wet = [shapely.intersects_xy(water, town.at[n][1] + 1e-4, town.at[n][0] - 1e-4) for n in "A26"]
    assert wet == [True, True, False]
