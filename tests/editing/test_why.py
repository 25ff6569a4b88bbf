import threading

import pytest

from gui import formats
from model.day import Site
from model.events.live import DayStarted
from model.plan import TAXI, Carrier
from services.editing.moves import Target
from services.editing.why_lost import why_lost
from services.editing.why_unserved import why_unserved
from services.planning.job import Settings
from tests.builders import bid, day_with, order, van

POINTS = {"a": (10, 0), "b": (20, 0)}
DEPOTS = Site("store", "store"), Site("far", "b")


@pytest.mark.parametrize(
    ("of_order", "of_van", "of_day", "reason", "mend"),
    [
        ({"window": (0, 12)}, {}, {}, "8 min late", "window of order b open 8 min longer"),
        ({"load": 10}, {"capacity": (10,)}, {}, "1 too much", "carry 11 in place of 10"),
        ({"load": 9}, {"capacity": (9,)}, {"taxi_cost": 99}, "taxi can", "Move order b to Taxi"),
        ({}, {"shift": (0, 33)}, {}, "7 min after", "work 7 min longer, until 00:40"),
        ({}, {"max_distance": 38}, {}, "2 too far", "drive 2.0 km further"),
        ({}, {"max_minutes": 38}, {}, "2 min too long", "stay out 2 min longer"),
        ({}, {"max_orders": 1}, {}, "too many orders", "take 1 more order"),
        ({"skills": ("fridge",)}, {}, {}, "lacks fridge", "Give van fridge"),
        ({"forbidden": ("van",)}, {}, {}, "ban", "Allow van to take order b"),
        ({"pin": TAXI}, {}, {}, "pin", "Unpin order b"),
        ({"depots": ("far",)}, {"max_trips": 2}, {"depots": DEPOTS}, "no depot", "use the depots"),
        ({"revenue": 3}, {}, {}, "pays €3.00, and would cost €20.00", "Move order b to van"),
    ],
)
def test_the_smallest_mend_serves_the_order(bench, of_order, of_van, of_day, reason, mend):
    day = day_with(POINTS, [order("a"), order("b", **of_order)], [van(**of_van)], **of_day)
    desk = bench(day, {"van": "a"})
    best = why_unserved(desk.editor, "b", formats)[1][0]
    assert reason in best.reason
    assert mend in best.mend.text
    desk.move("b", Target(best.carrier), changes=best.mend.changes)
    assert desk.verdict.valid
    assert desk.state.plan.unserved == ()


def test_each_vehicle_has_its_own_reason_and_the_smallest_mend_comes_first(bench):
    vans = [van("small", capacity=(1,)), van("late", shift=(5, None))]
    desk = bench(day_with(POINTS, [order("b", 9, (0, 22))], vans))
    headline, answers = why_unserved(desk.editor, "b", formats)
    assert headline.startswith("Window unreachable")
    assert [(answer.label, answer.reason) for answer in answers] == [
        ("late", "late is 3 min late for order b"),
        ("small", "small carries 8 too much"),
        ("Taxi", "This day has no taxis"),
    ]


def test_one_more_van_is_offered_when_all_are_in_use(bench):
    desk = bench(day_with(POINTS, vehicles=[van(max_orders=1)]), {"van": "a"})
    [extra] = [a for a in why_unserved(desk.editor, "b", formats)[1] if a.carrier.unit == 1]
    desk.move("b", Target(extra.carrier), changes=extra.mend.changes)
    assert desk.verdict.valid


def test_on_a_running_day_the_mend_starts_from_where_the_van_is(bench):
    desk = bench(day_with(POINTS), {"van": "a"})
    desk.state, desk.minute = DayStarted(0).apply(desk.state), 5
    best = why_unserved(desk.editor, "b", formats)[1][0]
    assert (best.carrier, best.mend.text) == (Carrier("vehicle", "van"), "Let van take 1 more trip")
    desk.move("b", Target(best.carrier), changes=best.mend.changes)
    assert desk.way("van") == "store a store b"
    assert desk.verdict.valid


def ask(desk, name):
    return why_lost(desk.editor, name, Settings(iterations=200, threads=1), threading.Event())


def test_a_losing_bid_would_win_at_what_it_saves(bench):
    answer = ask(bench(day_with(POINTS, bids=(bid("x", "d", "b", 26),)), {"van": "ab"}), "x")
    assert answer.winning_price == pytest.approx(20)
    assert "won at €20.00 or less" in answer.text(formats)


def test_a_losing_bid_must_also_beat_its_rival(bench):
    bids = bid("x", "d", "b", 26), bid("y", "e", "b", 12)
    answer = ask(bench(day_with(POINTS, bids=bids), {"van": "a"}, accepted_bids=("y",)), "x")
    assert (answer.winning_price, answer.displaces) == (pytest.approx(12), (bids[1],))


def test_no_price_wins_an_order_that_is_promised(bench):
    bids = bid("x", "d", "b", 1), bid("y", "e", "b", 12, status="accepted")
    answer = ask(bench(day_with(POINTS, bids=bids), {"van": "a"}, accepted_bids=("y",)), "x")
    assert "cannot win at any price: order b is promised to e" in answer.text(formats)
