import itertools
import threading

import pytest

from model.day import Driver
from model.errors import WaysideError
from model.events.base import fold
from model.events.desk import BidsDecided, PlanAdopted, Put, Removed, TermsChanged
from model.plan import TAXI, Carrier, Plan
from model.state import State
from model.validation import validate
from services.dispatching.day_files import next_day, store_day
from services.dispatching.freshness import changes_since_plan
from services.dispatching.proposal import Watch, plan_day
from services.planning.job import Settings
from tests.builders import bid, day_with, order

POINTS = {"near": (3, 4), "far": (-30, 0)}
DAY = day_with(
    POINTS, taxi_cost=8, bids=(bid("wins", "d1", ["far"], 5), bid("loses", "d2", ["far"], 7))
)
PLAN = Plan(cost=13, accepted_bids=("wins",), taxi=("near",))
QUICK = Settings(iterations=100, threads=1)


@pytest.mark.parametrize(
    ("event", "changed"),
    [
        (BidsDecided(("wins",), "accepted"), []),
        (BidsDecided(("loses",), "rejected"), []),
        (Removed(bids=("loses",)), []),
        (TermsChanged(name="Monday"), []),
        (Put(orders=(order("near", pin=TAXI),)), []),
        (BidsDecided(("wins",), "rejected"), ["bids"]),
        (BidsDecided(("loses",), "accepted"), ["bids"]),
        (Removed(bids=("wins",)), ["bids"]),
        (Put(bids=(bid("new", "d3", ["near"], 1),)), ["bids"]),
        (Put(orders=(order("near", pin=Carrier("vehicle", "van")),)), ["orders"]),
        (Removed(vehicles=("van",)), ["vans"]),
        (TermsChanged(taxi_cost=9), ["costs and terms"]),
    ],
)
def test_only_what_the_plan_did_not_foresee_outdates_it(event, changed):
    assert changes_since_plan(fold([PlanAdopted(PLAN), event], State(DAY))) == changed


def meddling(stored, change):
    """Changes the day at every report of progress."""
    numbers = itertools.count(1)
    return Watch(lambda *_: stored.record("Meanwhile", change(next(numbers))), threading.Event())


def test_no_plan_is_adopted_for_a_day_that_keeps_changing():
    with store_day(DAY) as stored:
        with pytest.raises(WaysideError, match="kept changing"):
            plan_day(stored, QUICK, meddling(stored, lambda n: Put(orders=(order("near", n + 1),))))
        assert stored.state.plan is None


def test_a_stream_of_new_bids_does_not_hold_up_the_plan():
    with store_day(DAY) as stored:
        watch = meddling(stored, lambda n: Put(bids=(bid(f"b{n}", f"e{n}", ["near"], 50),)))
        assert plan_day(stored, QUICK, watch) == stored.state.plan == PLAN


def test_the_next_day_keeps_the_fleet_and_real_drivers_only():
    drivers = Driver("real"), Driver("made up", home="far", simulated=True)
    following = next_day(fold([Put(drivers=drivers)], State(DAY)).day)
    validate(following)
    assert (following.vehicles, following.drivers) == (DAY.vehicles, drivers[:1])
    assert ([place.id for place in following.places], following.orders) == (["store"], ())


def test_a_new_day_never_takes_the_file_of_its_namesake():
    with store_day(DAY) as first, store_day(DAY) as second:
        assert (first.path.name, second.path.name) == ("Day.wayside", "Day (2).wayside")
