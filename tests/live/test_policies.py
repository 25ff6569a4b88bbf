import pytest

from model.day import Bundle, Driver, Happening, Visit
from model.live_state import Rules
from services.live.policies.choose import default_rules
from services.live.policies.consensus import similarity
from services.live.replay import replay
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van
from tests.live.running import QUICK

POINTS = {"a": (30, 0), "b": (32, 0), "work": (5, 0)}


def driven(day, **rules):
    return replay(day, router_for(day), QUICK, Rules(**rules)).state.plan


def commuters(*announcing):
    orders = [order(n, dropoff=(Visit(n, (0, 60)), Visit(n, (500, 600)))) for n in "ab"]
    parked = Visit("work", (100, 300))
    events = tuple(Happening(100, "announcement", order=n, visit=parked) for n in announcing)
    return day_with(POINTS, orders, [van(count=2, shift=(0, 700), wait_cost=1)], events=events)


@pytest.mark.parametrize("policy", ["search", "consensus"])
def test_waiting_for_announcements_pays_and_home_is_the_fallback(policy):
    assert driven(commuters("a", "b"), announcements=policy).cost == 10
    silent = driven(commuters(), announcements=policy)
    assert (silent.cost, silent.unserved) == (64, ())
    assert 500 <= silent.routes[0].stops[-1].start <= 600


def test_consensus_sends_a_van_off_within_the_waiting_threshold():
    plan = driven(commuters("a", "b"), announcements="consensus", wait_minutes=60, margin_minutes=0)
    assert 295 - 60 <= plan.routes[0].depart < 295 - 30


def test_the_search_keeps_a_van_back_until_only_the_margin_is_left():
    assert driven(commuters("a", "b"), announcements="search").routes[0].depart == 290


def test_the_nearest_customers_can_be_served_in_the_morning():
    plan = driven(commuters(), announcements="search", early_percent=50)
    starts = {s.orders: s.start for r in plan.routes for s in r.stops if s.action == "dropoff"}
    assert starts["a",] <= 60 < starts["b",]


def test_home_only_takes_no_notice_of_announcements():
    assert driven(commuters("a", "b"), announcements="ignore").cost == 64


def test_routes_are_as_similar_as_their_share_of_common_orders():
    assert similarity({"a", "b"}, {"b", "c", "d", "e"}) == 0.25


def test_the_default_waits_only_where_customers_are_away_by_day():
    assert default_rules(commuters()).announcements == "search"
    assert default_rules(day_with(POINTS)).announcements == "plan"


def store(*events):
    orders = [order(name, window=(0, 600)) for name in "ab"]
    vans = [van(shift=(0, 700), fixed_cost=50)]
    bundles = (Bundle("both", ("a", "b")),)
    return day_with(POINTS, orders, vans, bundles=bundles, bundle_capacity=(5,), events=events)


def test_held_orders_go_to_a_driver_at_the_next_round():
    arrival = (
        Happening(200, "driver", driver=Driver("d1")),
        Happening(200, "bid", bid=bid("offer", "d1", "ab", 4)),
    )
    day = store(*arrival)
    recording = replay(day, router_for(day), QUICK, Rules(drivers="hold", expected_drivers=20))
    assert recording.state.live.held == {"a", "b"}
    assert recording.state.plan.cost == 4
    assert recording.state_after(recording.count_at(209)).plan.accepted_bids == ()
    assert recording.state_after(recording.count_at(210)).plan.accepted_bids == ("offer",)
    assert driven(day).cost == 114


def test_when_nobody_comes_a_van_takes_the_held_orders_at_the_last_safe_moment():
    plan = driven(store(), drivers="hold", expected_drivers=20)
    assert plan.routes[0].stops[-1].start == 595
    assert plan.cost == 114


def test_putting_a_route_off_does_not_trade_its_evening_window_for_a_long_wait():
    twice = order("a", dropoff=(Visit("a", (0, 60)), Visit("a", (500, 600))))
    day = day_with(POINTS, [twice, order("b", window=(500, 600))], [van(wait_cost=1)])
    assert driven(day, announcements="search", start="cheapest").cost == 64
