"""One van drives store, a, b, c along a line, ten minutes apart, unless a test says otherwise."""

import pytest
from msgspec.structs import replace

from model.day import Break, Site, Visit
from model.errors import BadInput
from model.events import live
from model.live_state import Rules
from model.order_status import order_statuses
from model.plan import Plan, Route, Stop
from tests.builders import bid, day_with, order, van
from tests.live.running import Run

LINE = {"a": (10, 0), "b": (20, 0), "c": (30, 0), "x": (5, 1), "y": (25, 1)}
STOPS = (
    Stop("pickup", ("a", "b", "c"), "store", 0),
    *(Stop("dropoff", (name,), name, LINE[name][0]) for name in "abc"),
)


def on_the_line(*vehicles, orders=None, rules=None, **more):
    day = day_with(LINE, orders or [order(name) for name in "abc"], vehicles or None, **more)
    return Run(day, Plan(cost=60, routes=(Route("van", 0, STOPS),)), rules)


def returned(name):
    return order(name, pickup=(Visit(name),), dropoff=())


def test_a_return_joins_a_van_that_is_out_but_not_before_the_end_of_its_leg():
    run = on_the_line().tell(live.OrderAdded(2, returned("x"))).replan()
    assert run.route().stops[:2] == STOPS[:2]
    assert run.calls()[-2:] == ["+x@x", "-x@store"]
    assert not run.faults()


def test_a_new_delivery_needs_another_trip_or_another_van():
    new = live.OrderAdded(2, order("y"))
    assert [item.order for item in on_the_line().tell(new).replan().plan.unserved] == ["y"]
    run = on_the_line(van(max_trips=2)).tell(new).replan()
    assert "+y@store" in run.calls()
    assert not run.faults()


def test_a_van_that_is_heading_home_gets_there_before_it_turns_round():
    run = on_the_line().tell(live.OrderAdded(31, returned("y"))).replan()
    assert run.calls()[4:] == ["-@store", "+y@y", "-y@store"]
    assert run.route().stops[4].start == 60


def test_what_is_left_of_a_limit_still_binds():
    for limit in ({"max_distance": 61}, {"max_orders": 3}, {"max_minutes": 61}):
        run = on_the_line(van(**limit)).tell(live.OrderAdded(35, returned("x"))).replan()
        assert [item.order for item in run.plan.unserved] == ["x"]


def test_a_break_that_is_still_owed_is_still_taken():
    day = day_with(LINE, [order(name) for name in "abc"], [van(rest=Break((25, 35), 15))])
    run = Run(day).tell(live.OrderAdded(5, returned("y"))).replan()
    assert 25 <= run.route().break_start <= 35
    assert not run.faults()


def test_a_failed_parcel_is_brought_back_and_can_be_sent_out_again():
    run = on_the_line().tell(live.StopFailed(10, "a"))
    assert run.calls()[1:] == ["-@a", "-b@b", "-c@c", "-a@store"]
    assert order_statuses(run.state, 11)["a"] == "failed"
    run.tell(live.OrderChanged(12, order("a", place="y"))).replan()
    assert "-a@y" in run.calls()
    assert order_statuses(run.state, 12)["a"] == "on its way"
    assert not run.faults()


def test_a_delivery_reported_by_mistake_can_be_put_right_but_not_repeated():
    run = on_the_line().tell(live.StopDone(10, "a"))
    with pytest.raises(BadInput, match="already reported"):
        run.tell(live.StopDone(11, "a"))
    assert run.tell(live.StopFailed(11, "a")).calls()[-1] == "-a@store"


def test_a_cancelled_order_leaves_the_day_unless_it_is_aboard():
    run = on_the_line().tell(live.OrderCancelled(0, "b")).tell(live.OrderCancelled(15, "c"))
    assert "b" not in run.state.day.order
    assert run.calls() == ["+a,c@store", "-a@a", "-@c", "-c@store"]


def test_a_delay_moves_the_rest_back_and_a_late_stop_still_leaves_a_plan():
    orders = [order("a"), order("b", window=(0, 25)), order("c")]
    run = on_the_line(van(shift=(0, 70)), orders=orders)
    run.tell(live.VehicleLate(5, "van", 30)).replan()
    assert [stop.start for stop in run.route().stops] == [0, 40, 50, 60]
    assert not run.plan.unserved
    assert run.faults() == {"window", "shift"}


def test_a_late_van_follows_the_customer_to_their_next_place():
    roaming = order("b", dropoff=(Visit("b", (0, 25)), Visit("y", (30, 200))), itinerary=True)
    run = on_the_line(orders=[order("a"), roaming, order("c")])
    assert "-b@y" in run.tell(live.VehicleLate(5, "van", 30)).calls()
    assert not run.faults()


def test_reports_put_the_timetable_right():
    slow = on_the_line().tell(live.StopDone(18, "a"))
    assert [stop.start for stop in slow.route().stops] == [0, 18, 28, 38]
    out_of_turn = on_the_line().tell(live.StopDone(9, "c"))
    assert out_of_turn.calls()[1:] == ["-a@a", "-c@c", "-b@b"]
    assert not on_the_line().tell(live.StopFailed(0, "c")).faults()


def test_another_van_fetches_the_parcels_of_a_broken_one():
    run = on_the_line(van(count=2)).tell(live.VehicleBrokeDown(5, "van")).replan()
    assert run.calls() == ["+a,b,c@store", "-a@a", "-b,c@a"]
    fetched = [stop for stop in run.route(unit=1).stops if stop.action == "pickup"]
    assert all(stop.transfer and stop.place == "a" and stop.start >= 15 for stop in fetched)
    assert not run.faults()
    assert not run.plan.unserved


def test_a_parcel_left_at_a_transfer_point_is_still_fetched_from_there():
    vans = van(), van("east", "c", depots=())
    day = day_with(LINE, [order("c")], vans, transfer_points=(Site("hub", "a"),))
    west = Stop("pickup", ("c",), "store", 0), Stop("dropoff", ("c",), "a", 10, True)
    east = Stop("pickup", ("c",), "a", 50, True), Stop("dropoff", ("c",), "c", 70)
    run = Run(day, Plan(cost=60, routes=(Route("van", 0, west), Route("east", 30, east))))
    run.tell(live.VehicleLate(20, "east", 15)).replan()
    assert run.calls("east") == ["+c@a", "-c@c"]
    assert run.route("east").depart == 45
    assert not run.faults()


def test_an_accepted_bid_holds_until_its_driver_does_not_show_up():
    late = order("c", window=(100, 200))
    run = Run(day_with(LINE, [late], bids=(bid("dear", "d1", "c", 20),)))
    run.tell(live.BidPlaced(1, bid("cheap", "d2", "c", 2))).replan()
    assert run.plan.accepted_bids == ("dear",)
    with pytest.raises(BadInput, match="holds"):
        run.tell(live.BidWithdrawn(2, "dear"))
    run.tell(live.DriverLeft(3, "d1", no_show=True)).replan()
    assert run.plan.accepted_bids == ("cheap",)


def test_a_bid_for_a_parcel_that_has_left_does_not_win():
    run = on_the_line().tell(live.BidPlaced(1, bid("free", "d1", "c", 0))).replan()
    assert not run.plan.accepted_bids


def test_a_taxi_is_called_at_the_last_safe_moment_and_then_holds():
    day = day_with(LINE, [order("c", window=(0, 100))], [], taxi_cost=90)
    assert not Run(day).tell(live.VehicleArrived(30, van())).replan().plan.taxi
    run = Run(day).tell(live.VehicleArrived(66, van())).replan()
    assert run.plan.taxi == ("c",)


def test_vans_that_did_not_leave_on_time_leave_when_the_day_starts():
    plan = Plan(cost=60, routes=(Route("van", 0, STOPS),))
    day = day_with(LINE, [order(name) for name in "abc"])
    assert Run(day, plan, minute=15).route().depart == 15
    assert Run(day, plan, minute=15, left_on_time=True).route().depart == 0


def wasteful(**rules):
    """Two vans at a cost of 100, where one would do for 60. They leave at 80."""
    orders = [order(name, window=(110, 300)) for name in "bc"]
    routes = tuple(
        Route("van", 80, (Stop("pickup", (n,), "store", 80), Stop("dropoff", (n,), n, 110)), unit)
        for unit, n in enumerate("bc")
    )
    return Run(
        day_with(LINE, orders, [van(count=2)]), Plan(cost=100, routes=routes), Rules(**rules)
    )


def test_a_proposal_says_what_moves_and_what_it_saves():
    proposal = wasteful().day.propose(0)
    assert len(proposal.moves) == 1
    assert proposal.saving == pytest.approx(40)


@pytest.mark.parametrize("rules", [{"change_cost": 41}, {"scope": "carriers"}, {"scope": "routes"}])
def test_scope_and_the_price_of_change_keep_orders_where_they_are(rules):
    assert wasteful(**rules).day.propose(0) is None


def test_a_proposal_is_refused_once_the_vans_have_left():
    run = wasteful()
    before, proposal = run.plan, run.day.propose(0)
    assert not run.day.accept(proposal, 85)
    assert run.plan == before


def test_a_proposal_that_still_fits_a_changed_day_is_applied_to_that_day():
    run = wasteful()
    proposal = run.day.propose(0)
    run.tell(live.OrderAdded(5, order("a")))
    assert run.day.accept(proposal, 5)
    assert (run.plan.cost, [item.order for item in run.plan.unserved]) == (60, ["a"])
    assert run.day.plan_due() <= 5


def test_a_proposal_that_the_changed_day_breaks_is_refused():
    run = wasteful()
    proposal = run.day.propose(0)
    small = replace(run.state.day.vehicles[0], capacity=(1,))
    run.book.record("Edit", live.VehicleArrived(1, small), source="road", minute=1)
    assert not run.day.accept(proposal, 1)
