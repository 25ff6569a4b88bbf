import threading

import pytest
from msgspec.structs import replace

from model.checker import check
from model.day import Traffic, Visit
from model.plan import Carrier
from services.examples.registry import EXAMPLES
from services.planning.job import Job, Settings
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.network import Network, Solution
from services.planning.planner import solve
from services.planning.traffic.replications import Replications
from services.planning.traffic.simulation import Simulation
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

ROUGH = Traffic(1, 1)
FORK = {"a": (10, 0), "b": (10, 10)}


def planned(day, robust=True, iterations=1000, **more):
    job = Job(
        day, router_for(day), Settings(iterations=iterations, threads=1, robust=robust), **more
    )
    plan = solve(job)
    assert check(day, plan, job.router).violations == []
    return plan


def mean_cost(day, plan):
    return Simulation(day, plan, router_for(day)).run(scenarios=2000).mean_cost


def tight_day(miss_cost=500, **more):
    """One van serves both with a minute to spare at `b`; a van of its own has seven."""
    orders = [order("a", window=(0, 20)), order("b", window=(0, 21), miss_cost=miss_cost)]
    return day_with(FORK, orders, [van(count=2)], traffic=ROUGH, **more)


@pytest.mark.parametrize(("miss_cost", "routes"), [(500, 2), (1, 1)])
def test_a_second_van_goes_out_only_if_the_risk_is_worth_it(miss_cost, routes):
    assert len(planned(tight_day(miss_cost)).routes) == routes


def test_a_risky_order_goes_to_a_bid_that_the_plain_plan_turns_down():
    day = tight_day(bids=(bid("1", "d", "b", 40),))
    assert planned(day, robust=False).accepted_bids == ()
    assert planned(day).accepted_bids == ("1",)


def test_a_pin_outweighs_the_risk():
    day = tight_day()
    pinned = tuple(replace(o, pin=Carrier("vehicle", "van", 1)) for o in day.orders)
    assert [route.unit for route in planned(replace(day, orders=pinned)).routes] == [1]


def test_a_roaming_order_is_met_where_there_is_time_to_spare():
    roaming = order(
        "x", dropoff=(Visit("a", (0, 10)), Visit("b", (0, 12)), Visit("c")), miss_cost=500
    )
    day = day_with({"a": (10, 0), "b": (0, 9), "c": (0, -9.5)}, [roaming], traffic=ROUGH)
    assert mean_cost(day, planned(day)) < 20


def test_the_van_leaves_early_but_not_at_midnight():
    day = day_with(FORK, [order("a", window=(600, 601), miss_cost=50)], traffic=ROUGH)
    assert 400 < planned(day).routes[0].depart < planned(day, robust=False).routes[0].depart - 10


def test_the_same_iterations_give_the_same_plan_and_a_cheaper_average():
    day = EXAMPLES["traffic"].build()
    day = replace(day, orders=day.orders[:25])
    robust = planned(day)
    assert robust == planned(day)
    assert mean_cost(day, robust) < mean_cost(day, planned(day, robust=False))


def test_the_sample_grows_while_its_estimate_is_off():
    day = tight_day()
    job = Job(day, router_for(day), Settings(iterations=12_000))
    network = Network(Commitments(day, job.router), job.router)
    replications = Replications(network, Budget(job), [Solution()])
    assert network.left(replications.run()) == []
    assert replications.sizes == sorted(replications.sizes)
    assert replications.sizes[-1] > replications.sizes[0]


@pytest.mark.parametrize("name", ["transfers", "returns", "trips", "breaks", "range", "platform"])
def test_any_kind_of_day_gets_a_valid_plan_that_serves_as_many(name):
    day = EXAMPLES[name].build()
    day = replace(day, orders=tuple(replace(o, miss_cost=30) for o in day.orders[:12]))
    plain = planned(day, robust=False, iterations=200)
    assert len(planned(day, iterations=200).unserved) <= len(plain.unserved)


def test_a_stopped_job_gives_a_valid_plan():
    stop = threading.Event()
    stop.set()
    assert planned(tight_day(), stop=stop).routes


def test_an_empty_day_gets_an_empty_plan():
    assert planned(day_with({})).routes == ()
