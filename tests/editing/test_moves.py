import itertools
import random

import pytest
from msgspec.structs import replace

from model.day import Break, Site, Visit
from model.errors import BadInput
from model.events.desk import Put, Removed
from model.events.live import DayStarted
from model.plan import TAXI, Carrier, Stop
from services.editing import controls
from services.editing.moves import Target, one_stop_along
from tests.builders import bid, day_with, order, van

LINE = {"a": (10, 0), "b": (20, 0), "c": (30, 0)}
ONE, TWO = Carrier("vehicle", "one"), Carrier("vehicle", "two")


def two_vans(orders=None, points=LINE, second=None, **more):
    return day_with(points, orders, [van("one"), van("two", **(second or {}))], **more)


def test_dropped_on_a_carrier_an_order_takes_the_cheapest_place(bench):
    desk = bench(two_vans(points=LINE | {"c": (20, 20)}), {"one": "ac", "two": "b"})
    desk.move("b", Target(ONE))
    assert (desk.way("one"), desk.way("two")) == ("store a b c", "")
    assert desk.verdict.valid


def test_the_best_place_is_legal_even_when_it_is_dearer(bench):
    orders = [order("a", window=(50, 60)), order("b", window=(0, 20)), order("c", window=(70, 99))]
    desk = bench(two_vans(orders), {"one": "ac"})
    assert desk.move("b", Target(ONE)).cost_change == 20
    assert desk.way("one") == "store b a c"


def test_a_carrier_with_no_legal_place_refuses_and_says_why(bench):
    desk = bench(two_vans(second={"capacity": (1,)}), {"one": "ac", "two": "b"})
    with pytest.raises(BadInput, match=r"two (carries 1 too much|loads too often)"):
        desk.move("a", Target(TWO))


def test_between_two_stops_it_goes_exactly_there_and_broken_rules_have_their_size(bench):
    orders = [order("a", window=(0, 12)), order("b"), order("c")]
    desk = bench(two_vans(orders, second={"capacity": (2,)}), {"one": "c", "two": "ab"})
    move = desk.move("c", Target(TWO, gap=1))
    assert desk.way("two") == "store c a b"
    assert {(v.rule, round(v.size, 3)) for v in move.broken} == {("window", 38), ("capacity", 1)}


@pytest.mark.parametrize(("name", "way", "after"), [("a", 1, "b a c"), ("c", -1, "a c b")])
def test_an_order_steps_along_its_own_route(bench, name, way, after):
    desk = bench(two_vans(), {"one": "abc"})
    day, plan = desk.state.day, desk.state.plan
    assert one_stop_along(day, plan, name, -way) is None
    desk.move(name, one_stop_along(day, plan, name, way))
    assert desk.way("one") == f"store {after}"


def test_several_orders_go_into_a_gap_in_their_order(bench):
    desk = bench(two_vans(), {"one": "b", "two": "ca"})
    desk.move("ca", Target(ONE, gap=1))
    assert desk.way("one") == "store c a b"


def test_a_full_van_makes_another_trip(bench):
    desk = bench(two_vans(second={"capacity": (2,), "max_trips": 2}), {"two": "bc"})
    desk.move("a", Target(TWO))
    assert desk.way("two").count("store") == 2
    assert desk.verdict.valid


def test_pickups_returns_and_roaming_orders_get_both_their_ends(bench):
    orders = [
        order("job", pickup=(Visit("b"),), place="a", revenue=7),
        order("back", pickup=(Visit("a", (25, 99)),), dropoff=()),
        order("car", dropoff=(Visit("c", (0, 5)), Visit("b"))),
    ]
    desk = bench(two_vans(orders))
    desk.move(["job", "back", "car"], Target(ONE))
    assert desk.verdict.valid
    assert desk.verdict.costs.total == 40 - 7
    assert desk.state.plan.unserved == ()


def test_an_order_is_loaded_where_it_is_stocked(bench):
    depots = Site("store", "store"), Site("far", "c")
    day = two_vans(
        [order("a", depots=("far",))], second={"depots": ("store", "far")}, depots=depots
    )
    desk = bench(day)
    desk.move("a", Target(TWO))
    assert desk.way("two") == "c a"


def relay(bench):
    orders = [order("a", service=30), order("c")]
    day = two_vans(orders, second={"start": "b"}, transfer_points=(Site("hub", "b"),))
    first = [Stop("pickup", ("c",), "store", 0), Stop("dropoff", ("c",), "b", 0, True)]
    second = [Stop("pickup", ("c",), "b", 0, True), Stop("dropoff", ("c",), "c", 0)]
    return bench(day, {"one": first, "two": second})


def test_a_transferred_order_leaves_both_its_routes(bench):
    desk = relay(bench)
    desk.move("c", Target(ONE))
    assert (desk.way("one"), desk.way("two")) == ("store c", "")


def test_a_transfer_partner_waits_for_the_delayed_parcel(bench):
    desk = relay(bench)
    desk.move("a", Target(ONE, gap=1))
    assert desk.state.plan.routes[1].stops[0].start == 50
    assert desk.verdict.valid


def test_transfer_partners_are_locked_and_unlocked_together(bench):
    desk = relay(bench)
    desk.do(controls.lock(desk.state.day, desk.state.plan, [("one", 0)]))
    assert len(desk.state.day.locked) == 2
    for name, target in (("a", Target(TWO)), ("c", Target(None))):
        with pytest.raises(BadInput, match="locked"):
            desk.move(name, target)
    desk.do(controls.unlock(desk.state.day, [("two", 0)]))
    assert desk.state.day.locked == ()


def test_a_taxi_takes_an_order_for_its_fare(bench):
    assert bench(two_vans(taxi_cost=5), {"one": "abc"}).move("c", Target(TAXI)).cost_change == -15
    with pytest.raises(BadInput, match="no taxis"):
        bench(two_vans(), {"one": "abc"}).move("c", Target(TAXI))


def test_taking_an_order_from_a_bid_finds_its_other_orders_a_place(bench):
    day = two_vans(bids=(bid("x", "d", "bc", 9, status="accepted"),))
    desk = bench(day, {"one": "a"}, accepted_bids=("x",))
    move = desk.move("b", Target(ONE))
    assert [lost.id for lost in move.reopened] == ["x"]
    assert desk.state.day.bid["x"].status == "open"
    assert sorted(desk.state.plan.routes[0].orders) == ["a", "b", "c"]
    assert desk.verdict.valid


def test_a_driver_takes_only_whole_bids_and_one_at_a_time(bench):
    day = two_vans(bids=(bid("x", "d", "bc", 9), bid("y", "d", "a", 1)))
    desk = bench(day, {"one": "bc"}, accepted_bids=("y",))
    desk.move("b", Target(Carrier("driver", "d")))
    assert (desk.state.plan.accepted_bids, desk.way("one") + desk.way("two")) == (("x",), "store a")
    with pytest.raises(BadInput, match="no bid"):
        desk.move("ab", Target(Carrier("driver", "d")))


def test_a_pin_follows_its_order_and_a_ban_stands(bench):
    orders = [order("a", pin=ONE), order("b", forbidden=("two",))]
    desk = bench(two_vans(orders), {"one": "ab"})
    desk.move("a", Target(TWO))
    assert desk.state.day.order["a"].pin == TWO
    with pytest.raises(BadInput, match="ban"):
        desk.move("b", Target(TWO))


def test_a_plan_that_the_day_has_outgrown_can_still_be_edited(bench):
    desk = bench(two_vans([order("a"), order("b")]), {"one": "a", "two": "b"})
    desk.do(controls.Edit("", (Removed(vehicles=("two",)), Put(orders=(order("c"),)))))
    desk.do(desk.editor.moved(["c"], Target(ONE))[1])
    assert [item.order for item in desk.state.plan.unserved] == ["b"]
    assert desk.verdict.valid


def mixed_day(dice):
    points = {name: (dice.uniform(-20, 20), dice.uniform(-20, 20)) for name in "abcdef"}

    def visit():
        opens = dice.uniform(0, 120)
        return Visit(dice.choice("abcdef"), (opens, opens + dice.uniform(20, 200)), 3)

    kinds = (
        lambda: {"dropoff": (visit(),), "due": dice.uniform(20, 150)},
        lambda: {"dropoff": (visit(), visit())},
        lambda: {"pickup": (visit(),), "dropoff": (visit(),), "revenue": 30},
        lambda: {"pickup": (visit(),), "dropoff": ()},
    )
    orders = [order(name, dice.randint(1, 3), **dice.choice(kinds)()) for name in "abcdef"]
    one = van("one", capacity=(6,), max_trips=2, fixed_cost=9, wait_cost=dice.choice([0, 0.3]))
    two = van("two", "a", "crowd", end=None, order_cost=2, rest=Break((60, 90), 15))
    return day_with(points, orders, [one, two], taxi_cost=50, late_cost=dice.choice([0, 0.5]))


@pytest.mark.parametrize("seed", range(25))
def test_on_mixed_days_the_best_place_is_legal_and_no_exact_place_beats_it(bench, seed):
    dice = random.Random(seed)
    desk = bench(mixed_day(dice))
    for name in dice.choices("abcdef", k=10):
        carrier, editor = dice.choice([ONE, ONE, TWO, TAXI, None]), desk.editor
        gaps = range(len(desk.way(carrier.id).split()) + 1) if carrier in (ONE, TWO) else ()
        ends = itertools.product(gaps, ("pickup", "dropoff"))
        exact = [editor.move([name], Target(carrier, *end)) for end in ends]
        cheapest = min((move.cost_change for move in exact if not move.broken), default=None)
        try:
            move = desk.move(name, Target(carrier))
        except BadInput:
            assert cheapest is None
        else:
            assert desk.verdict.valid
            assert cheapest is None or move.cost_change <= cheapest + 1e-6


@pytest.fixture
def running(bench):
    """At minute 15 van one has delivered a, is on its way to b, and has c and d aboard."""
    points = LINE | {"d": (30, 10), "e": (0, 10)}
    desk = bench(two_vans(points=points), {"one": "abcd"})
    desk.state, desk.minute = DayStarted(0).apply(desk.state), 15
    return desk


def test_a_running_day_keeps_its_past(running):
    past = running.state.plan.routes[0].stops[:3]
    running.move("d", Target(ONE, gap=3))
    running.move("e", Target(TWO))
    one, two = running.state.plan.routes
    assert (one.stops[:3], running.way("one")) == (past, "store a b d c")
    assert two.depart >= 15
    assert running.verdict.valid


@pytest.mark.parametrize(
    ("name", "target", "reason"),
    [
        ("a", Target(TWO), "is done"),
        ("b", Target(ONE, gap=4), "set off"),
        ("c", Target(TWO), "aboard one"),
        ("d", Target(ONE, gap=1), "already driven"),
    ],
)
def test_a_running_day_refuses_what_physics_does(running, name, target, reason):
    with pytest.raises(BadInput, match=reason):
        running.move(name, target)


def test_a_day_that_has_ended_cannot_be_edited(running):
    running.state = replace(running.state, live=replace(running.state.live, ended=True))
    with pytest.raises(BadInput, match="ended"):
        running.move("e", Target(TWO))
