import math

import numpy as np
import pytest
from msgspec.structs import replace

from model.checker import priced
from model.day import Break, Site, Traffic, Visit
from model.errors import BadInput
from model.plan import Plan, Route, Stop
from model.timetable import synchronised
from services.planning.traffic.recourse import Rule, reschedule
from services.planning.traffic.simulation import Simulation
from services.travel.choose import router_for
from tests.builders import day_with, order, van

# Half of a leg's mean time is free flow, and half an exponential delay.
ROUGH, STEADY = Traffic(1, 1), Traffic(0.01, 0.01)
LINE = {"a": (10, 0), "b": (20, 0), "c": (30, 0)}


def drop(name, place=None, transfer=False):
    return Stop("dropoff", (name,), place or name, 0, transfer)


def pick(names, place="store", transfer=False):
    return Stop("pickup", tuple(names), place, 0, transfer)


def planned(day, *routes):
    router = router_for(day)
    drafts = [
        Route(vehicle.id, 0, stops) for vehicle, stops in zip(day.vehicles, routes, strict=True)
    ]
    return priced(day, Plan(routes=synchronised(day, drafts, router)), router)


def simulated(day, *routes, rule=Rule.FOLLOW_NEXT):
    return Simulation(day, planned(day, *routes), router_for(day)).run(rule)


def missed(outlook):
    return {(stop.order, stop.action): stop.missed for stop in outlook.stops}


def test_the_chance_of_a_miss_follows_the_gamma_law():
    day = day_with(LINE, [order("a", window=(0, 15), miss_cost=100)], traffic=ROUGH)
    outlook = simulated(day, (pick("a"), drop("a")))
    assert outlook.misses == pytest.approx(math.exp(-2), abs=0.01)
    assert outlook.mean_cost == pytest.approx(20 + 100 * outlook.misses)
    assert (outlook.cost_within(0.8), outlook.cost_within(0.9)) == (20, 120)


def test_overtime_and_lateness_are_priced_by_the_minute():
    vans = [van(end=None, shift=(0, 10), overtime_cost=2)]
    day = day_with(LINE, [order("a", due=10)], vans, traffic=ROUGH, late_cost=1)
    outlook = simulated(day, (pick("a"), drop("a")))
    assert outlook.mean_cost == pytest.approx(10 + 3 * 5 / math.e, rel=0.03)
    assert outlook.routes["van", 0].overtime_chance == pytest.approx(1 / math.e, abs=0.02)


@pytest.mark.parametrize(("itinerary", "chance"), [(True, math.exp(-2)), (False, 0)])
def test_a_customer_who_drives_can_be_late_too(itinerary, chance):
    stays = (Visit("a", (0, 500)), Visit("b", (510, 515)))
    day = day_with(LINE, [order("x", dropoff=stays, itinerary=itinerary)], traffic=ROUGH)
    plan = Plan(routes=(Route("van", 0, (pick("x"), Stop("dropoff", ("x",), "b", 510))),))
    outlook = Simulation(day, plan, router_for(day)).run(Rule.SKIP_NEXT)
    assert outlook.misses == pytest.approx(chance, abs=0.01)


def late_day():
    """The van cannot reach `c` in time, and serving `a` makes it miss the dearer `b`."""
    orders = [
        order("c", dropoff=(Visit("c", (0, 5)), Visit("b", (90, 200))), miss_cost=100),
        order("a", window=(0, 15), service=30, miss_cost=1),
        order("b", window=(0, 25), miss_cost=10),
    ]
    return day_with(LINE, orders, traffic=STEADY)


@pytest.mark.parametrize(
    ("rule", "penalty"),
    [
        (Rule.DRIVE_ON, 111),
        (Rule.SKIP_NEXT, 110),
        (Rule.SKIP_BEST, 101),
        (Rule.FOLLOW_NEXT, 11),
        (Rule.FOLLOW_BEST, 1),
    ],
)
def test_each_rule_loses_what_it_should(rule, penalty):
    outlook = simulated(late_day(), (pick("abc"), drop("c"), drop("a"), drop("b")), rule=rule)
    assert outlook.mean_cost - outlook.planned_cost == pytest.approx(penalty)
    moved = sum(stop.elsewhere for stop in outlook.stops)
    assert moved == (rule in (Rule.FOLLOW_NEXT, Rule.FOLLOW_BEST))


def test_foresight_is_never_dearer_in_any_scenario():
    orders = [order(n, window=(0, x + 8), service=4, miss_cost=x) for n, (x, _) in LINE.items()]
    day, route = day_with(LINE, orders, traffic=ROUGH), (pick("abc"), *map(drop, "abc"))
    rules = Rule.SKIP_NEXT, Rule.SKIP_BEST, Rule.FOLLOW_BEST
    plain, skipping, moving = (simulated(day, route, rule=rule).costs for rule in rules)
    assert np.all(skipping <= plain + 1e-6) and np.all(moving <= skipping + 1e-6)
    assert skipping.mean() < plain.mean()


@pytest.mark.parametrize("rule", Rule)
def test_a_missed_pickup_loses_the_order_once(rule):
    job = order("b", pickup=(Visit("a", (0, 5)),), window=(0, 6), miss_cost=3, revenue=50)
    outlook = simulated(
        day_with(LINE, [job], traffic=STEADY), (pick("b", "a"), drop("b")), rule=rule
    )
    assert missed(outlook) == {("b", "pickup"): 1, ("b", "dropoff"): 0}
    assert outlook.mean_cost == pytest.approx(40 + 3)


def test_a_delay_passes_on_at_a_transfer():
    orders, vans = [order("x", place="a", window=(0, 15))], [van("second", "a"), van("first")]
    day = day_with(LINE, orders, vans, traffic=ROUGH, transfer_points=(Site("hub", "a"),))
    halves = (pick("x", "a", True), drop("x", "a")), (pick("x"), drop("x", "a", True))
    assert simulated(day, *halves).misses == pytest.approx(math.exp(-2), abs=0.01)


def test_a_break_takes_its_time():
    vans = [van(rest=Break((0, 1), 30))]
    day = day_with(LINE, [order("a", window=(0, 45))], vans, traffic=ROUGH)
    stops = (pick("a"), Stop("dropoff", ("a",), "a", 40))
    plan = Plan(routes=(Route("van", 0, stops, break_start=0),))
    outlook = Simulation(day, plan, router_for(day)).run()
    assert outlook.misses == pytest.approx(math.exp(-2), abs=0.01)


def test_orders_at_one_stop_start_together():
    orders = [order(name, place="a", window=(0, 11), service=20) for name in "xy"]
    stops = pick("xy"), Stop("dropoff", ("x", "y"), "a", 0)
    assert simulated(day_with(LINE, orders, traffic=STEADY), stops).misses == 0


def test_a_plan_for_another_day_is_refused():
    day = day_with(LINE)
    with pytest.raises(BadInput, match="order a"):
        Simulation(replace(day, orders=()), planned(day, (pick("a"), drop("a"))), router_for(day))


def test_a_late_van_follows_a_customer_and_skips_those_it_cannot_reach():
    day = late_day()
    after = reschedule(day, [drop("c"), drop("a")], "store", 0, router_for(day))
    assert after.stops == (Stop("dropoff", ("c",), "b", 90),)
    assert after.missed == ("a",)


def test_a_van_in_time_keeps_its_stops():
    day = day_with(LINE, [order(name, place="a", service=5) for name in "xy"] + [order("b")])
    stops = Stop("dropoff", ("x", "y"), "a", 0), drop("b")
    after = reschedule(day, stops, "store", 7, router_for(day))
    assert [(stop.orders, stop.start) for stop in after.stops] == [(("x", "y"), 17), (("b",), 37)]
