import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from model.day import Day, Place, Travel
from services.travel.choose import router_for
from services.travel.projection import Projection, positions


@given(lat=st.floats(-80, 80), lon=st.floats(-179.9, 179.9), centre=st.floats(-180, 180))
def test_the_map_and_the_earth_convert_both_ways(lat, lon, centre):
    projection = Projection((47, centre))
    assert projection.to_earth(*projection.to_map(lat, lon)) == pytest.approx((lat, lon), abs=1e-6)


def test_the_map_is_in_kilometres_even_across_the_date_line():
    places = (Place("a", lat=-17, lon=179.98), Place("b", lat=-17.03, lon=-179.97))
    day = Day("day/1", Travel("earth", detour=1), (*places, Place("c", address="Oak 1")))
    a, b, c = positions(day)
    assert math.dist(a, b) == pytest.approx(router_for(day).leg("a", "b")[0], rel=0.01)
    assert np.isnan(c).all()


def test_a_day_with_only_a_table_is_laid_out_by_its_distances():
    table = ((0, 3, 5), (3, 0, 4), (5, 4, 0))
    points = positions(Day("day/1", Travel("matrix", distance=table), tuple(map(Place, "abc"))))
    assert np.linalg.norm(points[:, None] - points, axis=2) == pytest.approx(np.array(table))
