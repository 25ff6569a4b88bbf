import math
from itertools import pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from model.day import Bundle, Driver, Site
from model.errors import BadInput
from model.events.base import fold
from model.state import State
from model.validation import validate
from services.auction.simulation import bids_from, simulate_bids
from services.auction.trip import trip_for
from services.travel.choose import router_for
from tests.builders import bid, day_with, order

POINTS = {"a": (3, 0), "b": (3, 4), "home": (6, 0)}  # b is 4 out of the way home


def price(orders, day=None, **traits):
    day = day or day_with(POINTS)
    driver = Driver("d1", home="home", **{"max_detour": 10, **traits})
    return next((b.price for b in bids_from(day, router_for(day), [driver], [orders])), None)


def test_a_bid_is_detour_and_orders_times_willingness():
    assert price("a") == 1.5
    assert price("b") == 2 * 4 + 1.5
    assert price("ab", willingness=0.5) == (2 * 6 + 2 * 1.5) / 2


def test_waiting_between_windows_is_charged_and_never_negative():
    def timed(second):
        return day_with(POINTS, [order("a", window=(0, 60)), order("b", window=second)])

    assert price("ab", timed((150, 200))) == 15 + 2 * 1.5
    assert price("ab", timed((0, 200))) == 15


@pytest.mark.parametrize(
    "traits", [{"max_detour": 3.9}, {"capacity": (0.5,)}, {"available": (0, 9)}]
)
def test_a_driver_does_not_bid_beyond_their_limits(traits):
    assert price("b", **traits) is None


def test_a_driver_bids_only_with_the_skill_and_without_a_ban():
    day = day_with(POINTS, [order("a", skills=("cold",)), order("b", forbidden=("d1",))])
    assert price("a", day) is None
    assert price("a", day, skills=("cold",)) == 1.5
    assert price("b", day) is None


def test_a_driver_sets_off_from_the_depot_that_has_the_order():
    depots = (Site("store", "store"), Site("north", "b"))
    day = day_with(POINTS, [order("a", depots=("north",))], depots=depots)
    assert price("a", day) == 2 * (4 + 3 - 5) + 1.5


@settings(max_examples=60)
@given(st.lists(st.tuples(*[st.integers(-5, 5)] * 2, st.integers(0, 25)), min_size=1, max_size=6))
def test_the_detour_is_that_of_the_best_on_time_sequence(stops):
    points = {f"o{n}": (x, y) for n, (x, y, _) in enumerate(stops)}
    opens = {f"o{n}": minute for n, (*_, minute) in enumerate(stops)}
    orders = [order(name, window=(opens[name], opens[name] + 25)) for name in points]
    at = {**points, "store": (0, 0), "home": (6, 0)}

    def length(sequence):
        clock = 0
        for here, name in pairwise(("store", *sequence)):
            clock = max(clock + math.dist(at[here], at[name]), opens[name])
            if clock > opens[name] + 25 + 1e-6:
                return math.inf
        return sum(math.dist(at[a], at[b]) for a, b in pairwise(("store", *sequence, "home")))

    detour = min(map(length, permutations(points))) - 6
    asked = price(list(points), day_with({**points, "home": (6, 0)}, orders), max_detour=30)
    expected = pytest.approx(2 * detour + 1.5 * len(points), abs=0.006)
    assert asked == (expected if detour <= 30 + 1e-6 else None)


def simulated(day):
    return fold(simulate_bids(day, router_for(day)), State(day)).day


def test_a_day_without_simulated_drivers_gets_some_and_no_real_driver_is_made_to_bid():
    points = {f"o{n}": (n % 4, n // 4) for n in range(12)}
    bundles = tuple(Bundle(name, (name,)) for name in points)
    day = simulated(day_with(points, bundles=bundles, drivers=(Driver("real", home="o1"),)))
    validate(day)
    assert len(day.drivers) == 1 + 6
    assert day.bids
    assert all(b.simulated and day.driver[b.driver].simulated for b in day.bids)


def test_simulating_again_replaces_only_the_open_simulated_bids():
    drivers = (Driver("d1", home="home", simulated=True),)
    real = bid("x", "real", "a", 2)
    day = simulated(
        day_with(POINTS, bundles=(Bundle("B1", ("a",)),), drivers=drivers, bids=(real,))
    )
    assert [b.driver for b in simulated(day).bids] == ["real", "d1"]
    rejected = replace(day, bids=(real, replace(day.bids[1], status="rejected")))
    assert simulated(rejected).bids == rejected.bids


def test_simulating_needs_bundles():
    with pytest.raises(BadInput, match="Offer bundles first"):
        simulated(day_with(POINTS))


def test_a_winner_drives_towards_home_unless_the_windows_say_otherwise():
    day = day_with({**POINTS, "home": (3, -9)}, drivers=(Driver("d1", home="home"),))
    trip = trip_for(day, router_for(day), ["a", "b"], "d1")
    assert [(call.order, call.start) for call in trip.calls] == [("b", 5), ("a", 9)]
    day = replace(day, orders=(order("a", window=(20, 21)), order("b", window=(22, 99))))
    trip = trip_for(day, router_for(day), ["a", "b"], "d1")
    assert (trip.depart, trip.on_time, trip.calls[0].order) == (17, True, "a")
    assert not trip_for(day, router_for(day), ["a", "b"], "d1", now=50).on_time
