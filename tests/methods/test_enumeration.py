import pytest
from msgspec.structs import replace

from model.checker import check
from model.day import Break, Order, Site, Visit
from model.plan import Carrier, Route, Stop
from services.planning.methods.enumeration import best_plan
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

LINE = {"a": (10, 0), "b": (20, 0)}
CROSS = {"a": (10, 0), "b": (-10, 0)}


def best(day):
    plan = best_plan(day, router_for(day))
    assert check(day, plan, router_for(day)).violations == []
    return plan


def test_a_driver_wins_one_bid_at_most():
    bids = (bid("1", "d", "a", 1), bid("2", "d", "b", 2))
    plan = best(day_with(CROSS, bids=bids))
    assert (plan.accepted_bids, plan.cost) == (("1",), 21)


def test_accepted_bids_stand_and_rejected_ones_lose():
    bids = (bid("1", "d", "a", 99, status="accepted"), bid("2", "e", "b", 1, status="rejected"))
    assert best(day_with(CROSS, bids=bids)).cost == 119


def test_a_required_order_is_served_at_any_price_and_left_only_if_impossible():
    plan = best(day_with(CROSS, [order("a"), order("b", window=(0, 5))], [van(fixed_cost=1e6)]))
    assert [item.order for item in plan.unserved] == ["b"]


def test_a_taxi_takes_what_is_dearer_by_van():
    assert best(day_with({"a": (1, 0), "b": (0, 50)}, taxi_cost=30)).taxi == ("b",)


def test_a_small_van_reloads():
    assert best(day_with(LINE, vehicles=[van(capacity=(1,), max_trips=2)])).cost == 60


def test_a_crowd_driver_loads_where_the_order_is_stocked():
    driver = van("d", "home", "crowd", end=None)
    depots = (Site("store", "store"), Site("far", "b"))
    day = day_with({**LINE, "home": (0, 1)}, [order("a", depots=("far",))], [driver], depots=depots)
    assert [stop.place for stop in best(day).routes[0].stops] == ["b", "a"]


def test_a_return_waits_for_room():
    back = Order("r", (1,), pickup=(Visit("a"),))
    plan = best(day_with(LINE, [back, order("b")], [van(capacity=(1,))]))
    assert [stop.place for stop in plan.routes[0].stops] == ["store", "b", "a", "store"]


def test_the_nearest_reachable_place_of_a_roaming_order_is_chosen():
    roaming = order("x", dropoff=(Visit("a", (0, 5)), Visit("b"), Visit("c")))
    assert best(day_with({**LINE, "c": (30, 0)}, [roaming])).cost == 40


@pytest.mark.parametrize(("revenue", "cost"), [(39, 0), (45, -5)])
def test_a_paid_job_is_taken_only_if_it_pays(revenue, cost):
    job = order("b", pickup=(Visit("a"),), revenue=revenue)
    assert best(day_with(LINE, [job])).cost == cost


def test_lateness_decides_the_direction():
    plan = best(day_with(CROSS, [order("a", due=25), order("b", due=10)], late_cost=1))
    assert plan.cost == 45


@pytest.mark.parametrize(
    "limit",
    [{"max_orders": 1}, {"max_distance": 30}, {"max_detour": 30}, {"max_minutes": 30}],
)
def test_a_limit_calls_for_a_second_van(limit):
    assert len(best(day_with(CROSS, vehicles=[van(count=2, fixed_cost=5, **limit)])).routes) == 2


def test_a_break_can_make_an_order_impossible():
    orders = [order("a", window=(10, 10)), order("b", window=(20, 20))]
    assert best(day_with(LINE, orders, [van(rest=Break((10, 15), 30))])).unserved


def test_paid_waiting_can_outweigh_distance():
    orders = [order("a", window=(10, 10)), order("b", window=(200, 210))]
    assert best(day_with(LINE, orders, [van(count=2, wait_cost=1)])).cost == 60


def test_two_drivers_relay_what_neither_can_carry_alone():
    points = {"w": (-10, 0), "e": (10, 0)}
    drivers = [van(name, name, "crowd", max_distance=20) for name in points]
    relay = order("e", pickup=(Visit("w"),))
    plan = best(day_with(points, [relay], drivers, transfer_points=(Site("hub", "store"),)))
    assert (plan.cost, plan.unserved) == (40, ())


def test_pins_and_locks_hold():
    stops = (Stop("pickup", ("a",), "store", 0), Stop("dropoff", ("a",), "a", 10))
    day = day_with(LINE, [order("a"), order("b", pin=Carrier("vehicle", "van", 2))], [van(count=3)])
    plan = best(replace(day, locked=(Route("van", 0, stops, 1),)))
    assert {route.unit: route.orders for route in plan.routes} == {1: ["a"], 2: ["b"]}


def test_a_parcel_aboard_stays_with_its_van():
    out = van("out", "b", end="store", underway=True, aboard=("a",), distance_cost=9)
    plan = best(day_with(LINE, [order("a")], [out, van()], taxi_cost=0))
    assert [(route.vehicle, route.orders) for route in plan.routes] == [("out", ["a"])]
