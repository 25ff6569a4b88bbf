import pytest
from msgspec.structs import replace

from model.checker import check
from model.day import Break, Site, Visit
from model.plan import Carrier, Plan, Route, Stop
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

POINTS = {"a": (10, 0), "b": (20, 0)}
ROUTE = Route(
    "van",
    0,
    (
        Stop("pickup", ("a", "b"), "store", 0),
        Stop("dropoff", ("a",), "a", 10),
        Stop("dropoff", ("b",), "b", 20),
    ),
)
PLAN = Plan(cost=40, routes=(ROUTE,))


def faults(day, plan=PLAN):
    return [(fault.rule, fault.size) for fault in check(day, plan, router_for(day)).violations]


def test_a_sound_plan_has_no_faults():
    assert faults(day_with(POINTS)) == []


@pytest.mark.parametrize(
    ("limits", "fault"),
    [
        ({"capacity": (1.5,)}, ("capacity", 0.5)),
        ({"shift": (0, 37)}, ("shift", 3)),
        ({"shift": (4, None)}, ("shift", 4)),
        ({"max_orders": 1}, ("orders", 1)),
        ({"max_distance": 35}, ("distance", 5)),
        ({"max_minutes": 30}, ("duration", 10)),
        ({"max_trips": 0}, ("trips", 1)),
        ({"rest": Break((5, 15), 7)}, ("break", 7)),
        ({"count": 0}, ("fleet", 0)),
    ],
)
def test_a_vehicles_limit_is_named_with_its_size(limits, fault):
    assert faults(day_with(POINTS, vehicles=[van(**limits)])) == [fault]


@pytest.mark.parametrize(
    ("first", "fault"),
    [
        (order("a", window=(0, 8)), ("window", 2)),
        (order("a", service=3), ("travel", 3)),
        (order("a", place="b"), ("place", 0)),
        (order("a", skills=("fridge",)), ("skills", 0)),
        (order("a", depots=()), ("stock", 0)),
        (order("a", pin=Carrier("taxi")), ("pin", 0)),
    ],
)
def test_an_orders_rule_is_named_with_its_size(first, fault):
    assert faults(day_with(POINTS, [first, order("b")])) == [fault]


def test_each_order_is_served_once():
    day = day_with(POINTS, bids=(bid("1", "x", "a", 2),))
    assert faults(day, replace(PLAN, cost=42, accepted_bids=("1",))) == [("coverage", 0)]
    assert faults(day, Plan(cost=2, accepted_bids=("1",))) == [("coverage", 0)]


def test_a_misstated_cost_is_a_fault():
    assert faults(day_with(POINTS), replace(PLAN, cost=39)) == [("cost", 1)]


def test_costs_are_split_by_who_is_paid():
    vans = [van(fixed_cost=5, order_cost=1, wait_cost=2)]
    orders = [
        order("a", due=7, revenue=9),
        order("b"),
        order("c", place="a"),
        order("d", place="a"),
    ]
    day = day_with(POINTS, orders, vans, late_cost=1, taxi_cost=30, bids=(bid("1", "x", "c", 4),))
    waiting = replace(ROUTE, stops=(*ROUTE.stops[:2], replace(ROUTE.stops[2], start=23)))
    plan = Plan(routes=(waiting,), accepted_bids=("1",), taxi=("d",))
    costs = check(day, plan, router_for(day)).costs
    assert (costs.vans, costs.bids, costs.taxis, costs.lateness, costs.revenue) == (53, 4, 30, 3, 9)


def test_a_parcel_cannot_leave_a_transfer_point_before_it_is_there():
    parcel = order("p", place="b", pickup=(Visit("store"),))
    vans = [van("one", end=None), van("two", "a", end=None)]
    day = day_with(POINTS, [parcel], vans, transfer_points=(Site("hub", "a"),))
    there = (Stop("pickup", ("p",), "store", 0), Stop("dropoff", ("p",), "a", 10, True))
    onward = (Stop("pickup", ("p",), "a", 6, True), Stop("dropoff", ("p",), "b", 16))
    plan = Plan(cost=20, routes=(Route("one", 0, there), Route("two", 6, onward)))
    assert faults(day, plan) == [("transfer", 4)]
