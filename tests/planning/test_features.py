"""Each feature of the day, on a case that can be checked by eye."""

import threading

import pytest
from msgspec.structs import replace

from model.assignment import assignments
from model.day import Break, Place, Site, Visit
from model.plan import Carrier
from services.examples import demo_day
from services.planning.job import Job, Settings
from services.planning.planner import solve
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

CROSS = {"e": (10, 0), "w": (-10, 0)}
LINE = {"a": (10, 0), "b": (20, 0)}


def planned(day, start=None, **settings):
    settings = Settings(**{"iterations": 2000, "threads": 1, **settings})
    return solve(Job(day, router_for(day), settings, start))


def carriers(day, plan):
    return {name: found.carrier.id for name, found in assignments(day, plan).items()}


def test_bids_that_pay_only_together_close_a_van():
    bids = (bid("1", "x", "a", 15), bid("2", "y", "b", 21))
    plan = planned(day_with(LINE, bids=bids))
    assert (plan.cost, plan.routes) == (36, ())


def test_a_driver_wins_one_bid_at_most():
    plan = planned(day_with(CROSS, bids=(bid("1", "x", "e", 1), bid("2", "x", "w", 2))))
    assert (plan.cost, plan.accepted_bids) == (21, ("1",))


def test_accepted_bids_bind_and_rejected_ones_lose():
    bids = (bid("1", "x", "e", 99, status="accepted"), bid("2", "y", "w", 1, status="rejected"))
    plan = planned(day_with(CROSS, bids=bids))
    assert (plan.cost, plan.accepted_bids) == (119, ("1",))


def test_a_taxi_takes_what_is_dearer_by_van():
    plan = planned(day_with({"near": (1, 0), "far": (0, 90)}, taxi_cost=30))
    assert (plan.cost, plan.taxi) == (32, ("far",))


@pytest.mark.parametrize(
    ("awkward", "reason"),
    [
        (order("w", load=9), "too heavy"),
        (order("w", window=(0, 5)), "window unreachable"),
        (order("w", window=(500, 600)), "shift"),
        (order("w", skills=("fridge",)), "skills it needs (fridge)"),
        (order("w", forbidden=("van",)), "pins and bans"),
        (order("w", load=5), "no van free"),
    ],
)
def test_an_order_left_out_has_its_own_reason_and_the_rest_is_planned(awkward, reason):
    vans = [van(capacity=(5,), shift=(0, 100))]
    plan = planned(day_with(CROSS, [order("e", priority=1), awkward], vans))
    assert plan.cost == 20
    assert [item.order for item in plan.unserved] == ["w"]
    assert reason in plan.unserved[0].reason


def test_no_vans_no_orders_and_an_order_at_the_depot_are_ordinary_days():
    assert "no van" in planned(day_with(LINE, vehicles=[])).unserved[0].reason
    assert planned(day_with({})).routes == ()
    at_depot = planned(day_with({}, [order("store")]))
    assert (at_depot.cost, at_depot.routes[0].orders) == (0, ["store"])


def test_an_address_without_a_position_is_named():
    day = day_with(LINE, [order("a"), order("lost")])
    day = replace(day, places=(*day.places, Place("lost", address="1 Nowhere Lane")), taxi_cost=50)
    plan = planned(day)
    assert plan.cost == 20
    assert "1 Nowhere Lane" in plan.unserved[0].reason


def test_every_load_dimension_counts():
    orders = [order("a", (1, 3)), order("b", (1, 3))]
    assert planned(day_with(LINE, orders, [van(count=2, capacity=(9, 4))])).cost == 60


def test_a_crowd_driver_is_paid_for_the_detour_only():
    driver = van("driver", kind="crowd", end="b", own_trip_credit=1, order_cost=2)
    assert planned(day_with(LINE, [order("a")], [van(), driver])).cost == 2


def test_a_driver_loads_at_the_depot_that_stocks_the_order_and_ends_there():
    depots = (Site("near", "e"), Site("far", "w"))
    driver = van("driver", kind="crowd", end=None)
    day = day_with(CROSS, [order("store", depots=("far",))], [driver], depots=depots)
    assert [stop.place for stop in planned(day).routes[0].stops] == ["w", "store"]


@pytest.mark.parametrize(("revenue", "cost"), [(39, 0), (45, -5)])
def test_an_outside_job_is_taken_only_when_it_pays(revenue, cost):
    job = order("job", place="b", pickup=(Visit("a"),), revenue=revenue)
    plan = planned(day_with(LINE, [job]))
    assert (plan.cost, plan.unserved) == (cost, ())


def test_lateness_decides_the_sequence():
    plan = planned(day_with(CROSS, [order("e"), order("w", due=5)], late_cost=2))
    assert plan.cost == 40 + 2 * 5


def test_a_van_reloads_and_brings_a_return_back():
    back = order("back", dropoff=(), pickup=(Visit("e"),))
    orders = [order("e"), order("w"), back]
    plan = planned(day_with(CROSS, orders, [van(capacity=(1,), max_trips=2)]))
    assert (plan.cost, plan.unserved) == (40, ())


def test_a_roaming_order_is_met_at_its_cheapest_place():
    car = order("car", dropoff=(Visit("b"), Visit("a", (0, 5)), Visit("w", (50, 60))))
    plan = planned(day_with(LINE | CROSS, [car]))
    assert (plan.cost, plan.routes[0].depart) == (20, 40)


def test_a_parcel_changes_vehicle_and_the_second_waits_for_it():
    vehicles = [van("west", "w", max_distance=25), van("east", "e", max_distance=25)]
    parcel = order("p", place="e", pickup=(Visit("w", (30, 40)),))
    plan = planned(day_with(CROSS, [parcel], vehicles, transfer_points=(Site("hub", "store"),)))
    handovers = {s.action: s.start for r in plan.routes for s in r.stops if s.transfer}
    assert plan.cost == 40
    assert handovers == pytest.approx({"dropoff": 40, "pickup": 40})


def test_the_break_falls_in_its_window():
    orders = [order("a", window=(0, 10)), order("b", window=(0, 50))]
    route = planned(day_with(LINE, orders, [van(rest=Break((12, 15), 20))])).routes[0]
    assert (route.break_start, route.stops[-1].start) == (12, 40)


def test_parking_counts_once_at_a_door():
    orders = [order(name, place="a", window=(0, 16), service=1) for name in "12"]
    day = day_with(LINE, orders)
    day = replace(day, places=tuple(replace(p, parking=5 * (p.id == "a")) for p in day.places))
    assert [stop.start for stop in planned(day).routes[0].stops] == [0, 15, 16]


def test_priority_decides_what_is_left_behind():
    plan = planned(day_with(LINE, [order("a"), order("b", priority=1)], [van(capacity=(1,))]))
    assert [item.order for item in plan.unserved] == ["a"]


def test_evening_out_the_work_shares_it_between_vans():
    day = day_with({"ne": (10, 5), "nw": (-10, 5)}, vehicles=[van(count=2)])
    assert len(planned(day).routes) == 1
    assert len(planned(replace(day, balance=1)).routes) == 2


def test_a_pin_holds_and_a_locked_route_stays_as_it_is():
    vans = [van(count=2)]
    pinned = day_with(LINE, [order("a", pin=Carrier("vehicle", "van", 1))], vans)
    route = planned(pinned).routes[0]
    assert route.key == ("van", 1)
    plan = planned(day_with(LINE, vehicles=vans, locked=(route,)))
    assert (plan.cost, plan.routes[0]) == (60, route)


def test_pins_keep_orders_apart_that_one_van_could_take():
    orders = [order(name, pin=Carrier("vehicle", "van", unit)) for unit, name in enumerate(LINE)]
    assert planned(day_with(LINE, orders, [van(count=2)])).cost == 60


def test_a_parcel_aboard_stays_aboard_and_an_empty_van_drives_home():
    out = van("out", "w", end="store", underway=True, aboard=("e",))
    empty = van("empty", "a", end="store", underway=True)
    day = day_with(CROSS | LINE, [order("e")], [out, empty], taxi_cost=1)
    plan = planned(day)
    assert (plan.cost, carriers(day, plan)) == (40, {"e": "out"})


@pytest.mark.parametrize(
    ("settings", "carrier"),
    [({}, "cheap"), ({"change_cost": 30}, "van"), ({"scope": "carriers"}, "van")],
)
def test_change_has_a_price_and_a_scope(settings, carrier):
    before = day_with(LINE, [order("a")])
    after = replace(before, vehicles=(van(), van("cheap", distance_cost=0.1)))
    assert carriers(after, planned(after, planned(before), **settings)) == {"a": carrier}


def test_iterations_give_the_same_answer_every_time_on_several_threads():
    day = demo_day()
    assert planned(day, iterations=10_000, threads=2) == planned(day, iterations=10_000, threads=2)


def test_stop_keeps_the_best_so_far():
    day, stop, costs = demo_day(), threading.Event(), []

    def report(progress):
        costs.append(progress.cost)
        stop.set()

    plan = solve(Job(day, router_for(day), Settings(seconds=3600), report=report, stop=stop))
    assert plan.unserved == ()
    assert plan.cost == pytest.approx(min(costs))
