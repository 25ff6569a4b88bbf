import math
import threading
from random import Random

import pytest
from msgspec.structs import replace

from model.checker import check
from model.day import Break, Order, Site, Visit
from model.errors import Unsupported
from model.plan import Carrier, Plan, Route, Stop
from services.planning.job import Job, Settings
from services.planning.methods.arc_model import ArcModel, lanes, usable_arcs
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.enumeration import best_plan
from services.planning.methods.network import Network
from services.planning.methods.registry import METHODS
from services.planning.methods.translation import plan_of
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

ITERATIONS = {"exact": 500, "lns": 6, "vns": 20, "columns": 300}
each_method = pytest.mark.parametrize("method", ITERATIONS)


def run(method, day, **more):
    job = Job(day, router_for(day), Settings(iterations=ITERATIONS[method], threads=1), **more)
    plan = METHODS[method].run(job)
    assert check(day, plan, job.router).violations == []
    return plan


def random_day(seed, size=5, pickups=False):
    """Mixes every feature that the papers' methods take."""
    dice, names = Random(seed), [f"o{n}" for n in range(size)]

    def maybe(value, chance=0.3):
        return value if dice.random() < chance else None

    def visit(place):
        opens = dice.uniform(0, 40)
        return Visit(place, maybe((opens, opens + 25)) or (None, None), dice.choice((0, 2)))

    def an_order(name):
        return Order(
            name,
            (dice.choice((1, 2, 2.5)), dice.randint(0, 2)),
            pickup=(pickups and maybe((visit(f"{name}-from"),))) or (),
            dropoff=(visit(name), *(maybe([visit(f"{name}-too")]) or ())),
            depots=maybe(("far",)),
            due=maybe(dice.uniform(5, 30)),
            revenue=maybe(dice.uniform(5, 30), 0.2),
            forbidden=maybe(("van",), 0.1) or (),
        )

    places = [name + end for name in names for end in ("", "-too", "-from")] + ["far", "home"]
    vans = van(count=2, capacity=(5, 3), depots=("store", "far"), fixed_cost=maybe(9) or 0)
    limits = {"max_orders": maybe(2), "max_detour": maybe(30), "shift": (5, 70), "order_cost": 1}
    driver = van("d", "home", "crowd", end=maybe("store", 0.5), own_trip_credit=1, **limits)
    offers = (dice.sample(names, dice.randint(1, 2)) for _ in range(4))
    return day_with(
        {place: (dice.uniform(-10, 10), dice.uniform(-10, 10)) for place in places},
        [an_order(name) for name in names],
        [vans, driver],
        depots=(Site("store", "store"), Site("far", "far")),
        bids=tuple(bid(str(n), f"b{n % 3}", o, dice.uniform(5, 25)) for n, o in enumerate(offers)),
        taxi_cost=maybe(25),
        late_cost=0.5,
    )


def assert_proven_best(plan, day):
    best = best_plan(day, router_for(day))
    assert len(plan.unserved) == len(best.unserved)
    assert plan.cost == pytest.approx(best.cost, abs=1e-3)
    assert plan.lower_bound == pytest.approx(best.cost, abs=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_the_integer_model_alone_agrees_with_enumeration(seed):
    day = random_day(seed)
    job = Job(day, router_for(day), Settings(iterations=1))
    network = Network(Commitments(day, job.router), job.router)
    doors = [door for doors in network.doors for door in doors]
    model = ArcModel(network, {n: usable_arcs(network, n, doors, doors) for n in lanes(network)})
    solution = model.best(Budget(job), math.inf)
    assert_proven_best(plan_of(network, solution, model.bound), day)


@pytest.mark.parametrize("method", ["exact", "columns"])
@pytest.mark.parametrize("seed", range(20, 28))
def test_proofs_agree_with_enumeration(method, seed):
    day = random_day(seed, pickups=True)
    assert_proven_best(run(method, day), day)


@pytest.mark.parametrize("method", ["lns", "vns"])
def test_the_heuristics_come_close_and_claim_no_bound(method):
    days = [random_day(seed) for seed in range(40, 46)]
    plans = [run(method, day) for day in days]
    least = sum(best_plan(day, router_for(day)).cost for day in days)
    assert least - 1e-6 <= sum(plan.cost for plan in plans) <= 1.05 * least
    assert {plan.lower_bound for plan in plans} == {None}


@pytest.mark.parametrize("method", ["lns", "vns", "columns"])
def test_iterations_give_the_same_plan_every_time(method):
    assert run(method, random_day(1, size=6)) == run(method, random_day(1, size=6))


@each_method
def test_the_dispatchers_decisions_hold(method):
    stops = (Stop("pickup", ("a",), "store", 0), Stop("dropoff", ("a",), "a", 10))
    day = day_with(
        dict.fromkeys("abcd", (10, 0)),
        [order("a"), order("b", pin=Carrier("vehicle", "van", 2)), order("c"), order("d")],
        [van(count=3, capacity=(1,))],
        bids=(bid("1", "x", "c", 99, status="accepted"), bid("2", "y", "d", 1, status="rejected")),
        locked=(Route("van", 0, stops, 1),),
    )
    plan = run(method, day)
    assert {route.unit: route.orders for route in plan.routes} == {0: ["d"], 1: ["a"], 2: ["b"]}
    assert plan.accepted_bids == ("1",)


@each_method
def test_a_stopped_job_gives_a_valid_plan_and_reports_it(method):
    stop, reports = threading.Event(), []
    stop.set()
    plan = run(method, random_day(2, size=12), stop=stop, report=reports.append)
    assert plan.routes and plan.lower_bound is None
    assert reports


@each_method
def test_days_without_orders_vans_or_positions_still_get_a_plan(method):
    assert run(method, day_with({})).cost == 0
    assert run(method, day_with({"a": (1, 0)}, vehicles=[], taxi_cost=7)).taxi == ("a",)
    assert run(method, day_with({"a": (1, 0), "b": (None, None)})).unserved[0].order == "b"


@each_method
def test_a_day_beyond_the_method_is_refused_by_name(method):
    day = day_with({str(n): (n, 1) for n in range(9)}, vehicles=[van(rest=Break((5, 9), 1))])
    with pytest.raises(Unsupported, match=f"{method} method cannot take breaks"):
        run(method, day)


def test_keeping_a_plans_routes_is_refused():
    day = day_with({"a": (1, 0)})
    with pytest.raises(Unsupported, match="afresh"):
        METHODS["vns"].run(Job(day, router_for(day), Settings(scope="routes"), start=Plan()))


def test_exact_enumerates_a_tiny_day_that_the_model_cannot_state():
    plan = run(
        "exact", day_with({"a": (5, 0), "b": (9, 0)}, None, [van(capacity=(1,), max_trips=2)])
    )
    assert plan.cost == plan.lower_bound == 28


def test_no_bound_is_claimed_where_sharing_a_stop_could_beat_it():
    orders = [order(name, window=(10, 10), service=5, place="a") for name in "xy"]
    day = replace(day_with({"a": (10, 0)}, orders), taxi_cost=50)
    assert run("columns", day).lower_bound is None
    assert run("exact", day).lower_bound == 20
