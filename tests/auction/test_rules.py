import math

import pytest
from msgspec.structs import replace

from model.day import Bundle, Driver
from model.errors import BadInput
from model.events.base import fold
from model.live_state import Live
from model.plan import Plan, Route, Stop
from model.state import State
from services.auction import bids, bundles
from services.auction.history import forget_destinations, past_destinations, remember_destinations
from services.auction.market import offerable
from services.auction.opening import opening
from services.auction.what_if import with_fleet
from services.auction.worth import Worth
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

POINTS = {"a": (3, 0), "b": (3, 4), "c": (0, 4)}
BIDS = (bid("1", "d1", "ab", 5), bid("2", "d2", "bc", 5), bid("3", "d1", "c", 2))


def after(day, rule, *given):
    return fold(rule(day, *given), State(day)).day


def statuses(day):
    return {b.id: b.status for b in day.bids}


def test_a_second_bid_on_a_bundle_replaces_the_first_and_a_new_driver_is_listed():
    day = after(day_with(POINTS), bids.enter_bid, " d1 ", "ab", 5)
    day = after(day, bids.enter_bid, "d1", "ba", 4)
    assert [(b.driver, b.price) for b in day.bids] == [("d1", 4)]
    assert day.drivers == (Driver("d1"),)


@pytest.mark.parametrize(
    ("driver", "orders", "price", "cause"),
    [
        ("", "a", 1, "Driver"),
        ("d1", "a", -1, "Price"),
        ("d1", "a", math.nan, "Price"),
        ("d1", "", 1, "at least one order"),
        ("d1", "z", 1, "order z"),
        ("d1", "ab", 1, "more than d1 can carry"),
    ],
)
def test_a_bad_bid_is_refused_with_its_cause(driver, orders, price, cause):
    day = day_with(POINTS, drivers=(Driver("d1", capacity=(1,)),))
    with pytest.raises(BadInput, match=cause):
        bids.enter_bid(day, driver, orders, price)


@pytest.mark.parametrize(("name", "cause"), [("2", "order b already goes"), ("3", "already won")])
def test_accepted_bids_share_no_order_and_no_driver(name, cause):
    day = day_with(POINTS, bids=BIDS)
    with pytest.raises(BadInput, match=cause):
        bids.accept_bids(day, ["1", name])
    day = after(day, bids.accept_bids, ["1"])
    with pytest.raises(BadInput, match=cause):
        bids.accept_bids(day, [name])
    day = after(after(day, bids.reopen_bids, ["1"]), bids.accept_bids, [name])
    assert statuses(day)[name] == "accepted"


def test_accepting_the_recommended_passes_over_those_since_rejected_or_withdrawn():
    day = day_with(POINTS, bids=(bid("1", "d1", "a", 1), bid("2", "d2", "b", 1), *BIDS[2:]))
    day = after(after(day, bids.reject_bids, ["2"]), bids.withdraw_bids, ["3"])
    winners = bids.recommended(day, Plan(accepted_bids=("1", "2", "3")))
    day = after(day, bids.accept_bids, [winner.id for winner in winners])
    assert statuses(day) == {"1": "accepted", "2": "rejected"}


def test_a_new_offer_keeps_bundles_made_by_hand_and_those_with_real_bids():
    day = after(day_with(POINTS), bundles.offer_bundles, ["a", "b"])
    day = after(day, bundles.put_bundle, "bc")
    day = replace(day, bids=(bid("1", "d1", "a", 1), bid("2", "d2", "b", 1, simulated=True)))
    day = after(day, bundles.offer_bundles, ["c", "cb"])
    assert sorted("".join(b.orders) for b in day.bundles) == ["a", "bc", "c"]
    assert list(day.bid) == ["1"]


def test_withdrawing_a_bundle_ends_its_bids_but_not_an_accepted_one():
    offers = (bid("1", "d1", "a", 1, status="accepted"), bid("2", "d2", "a", 1))
    day = day_with(POINTS, bundles=(Bundle("B1", ("a",)),), bids=offers)
    assert list(after(day, bundles.withdraw_bundles, ["B1"]).bid) == ["1"]


def test_a_bundle_is_not_offered_twice():
    day = day_with(POINTS, bundles=(Bundle("B1", ("a", "b")),))
    with pytest.raises(BadInput, match="already on offer as bundle B1"):
        bundles.put_bundle(day, "ba")


def test_a_bundle_is_open_until_one_of_its_orders_is_won():
    offered = (Bundle("B1", ("a",)), Bundle("B2", ("c",)))
    day = after(day_with(POINTS, bundles=offered, bids=BIDS), bids.accept_bids, ["1"])
    assert bundles.open_bundles(day, "d2") == [offered[1]]
    assert bundles.open_bundles(day, "d1") == []


ROUND = Route(
    "van", 0, (Stop("pickup", (*"abc",), "store", 0), *(Stop("dropoff", (n,), n, 0) for n in "abc"))
)


@pytest.mark.parametrize("vans_alone", [Plan(routes=(ROUND,)), None, Plan()])
def test_a_bundle_is_worth_what_the_vans_save_with_or_without_a_fresh_plan(vans_alone):
    day = day_with(POINTS, vehicles=[van(fixed_cost=10)], taxi_cost=9)
    worth = Worth(State(day, vans_alone=vans_alone), router_for(day))
    assert [worth.surely(orders) for orders in ("b", "ab", "abc")] == pytest.approx([2, 6, 24])
    assert sum(map(worth.of, "abc")) == pytest.approx(24) == worth.of("abc")


def test_on_a_live_day_only_what_is_still_in_the_store_is_open():
    day = day_with(POINTS, bids=(bid("1", "d1", "c", 1, status="accepted"),))
    route = Route("van", 0, (Stop("pickup", ("a",), "store", 0), Stop("dropoff", ("a",), "a", 3)))
    plan = Plan(accepted_bids=("1",), routes=(route,))
    left, now = opening(State(day, plan, live=Live(started=True, now=1)), router_for(day))
    assert ([o.id for o in offerable(left)], now) == (["b"], 1)
    assert left.bids == day.bids


def test_an_order_that_no_van_can_take_is_worth_the_taxi_or_any_price():
    day = day_with(POINTS, [order("a", load=9)], [van(capacity=(1,))], taxi_cost=30)
    assert Worth(State(day), router_for(day)).of("a") == 30
    assert Worth(State(replace(day, taxi_cost=None)), router_for(day)).of("a") == math.inf


def test_history_holds_real_homes_and_the_far_ends_of_won_bundles(tmp_path):
    drivers = (Driver("d2", home="c"), Driver("sim", home="a", simulated=True))
    day = after(day_with(POINTS, drivers=drivers, bids=BIDS), bids.accept_bids, ["1"])
    for _ in range(2):
        remember_destinations(tmp_path / "monday", day)
    assert sorted(past_destinations(day_with(POINTS)).tolist()) == [[0, 4], [3, 4]]
    elsewhere = replace(day, places=(replace(day.places[0], x=1), *day.places[1:]))
    assert not len(past_destinations(elsewhere))
    forget_destinations()
    assert not len(past_destinations(day))


def test_a_damaged_history_file_is_passed_over(tmp_path, home):
    remember_destinations(tmp_path / "monday", day_with(POINTS, drivers=(Driver("d", home="c"),)))
    (home / "data" / "destinations" / "torn.json").write_text('{"dep')
    assert past_destinations(day_with(POINTS)).tolist() == [[0, 4]]


def test_a_fleet_shrinks_from_its_last_kind_and_grows_by_its_commonest():
    day = day_with(POINTS, vehicles=[van(count=3), van("bike"), van("d1", kind="crowd")])
    counts = [[v.count for v in with_fleet(day, size).vehicles] for size in (0, 2, 6)]
    assert counts == [[0, 0, 1], [2, 0, 1], [5, 1, 1]]
