import threading

import pytest

from model.events.desk import TermsChanged
from model.plan import TAXI, Carrier
from services.editing import controls
from services.editing.conflicts import conflicts
from services.editing.history import go_to
from services.planning.job import Job, Settings
from services.planning.planner import solve
from services.store.open_day import OpenDay
from tests.builders import bid, day_with, order, van

POINTS = {"a": (10, 0), "b": (20, 0), "c": (30, 0)}
ONE, TWO = Carrier("vehicle", "one"), Carrier("vehicle", "two")
VANS = [van("one"), van("two", capacity=(2,))]
PROMISE = bid("x", "d", "a", 1, status="accepted")


def said(desk):
    return " | ".join(conflict.message for conflict in conflicts(desk.editor.board))


@pytest.mark.parametrize(
    ("orders", "more", "words"),
    [
        ([order("a", pin=ONE, forbidden=("one",))], {}, "order a to one, and also forbade"),
        ([order("a", pin=ONE)], {"barred": ("one",)}, "forbidden all work today"),
        ([order("a", 5, pin=TWO)], {}, "nothing else to do, two carries 3 too much"),
        ([order(name, pin=TWO) for name in "abc"], {}, "3 orders to two, which is more than"),
        ([order("a", pin=TAXI)], {}, "this day has none"),
        ([order("a", pin=Carrier("driver", "d"))], {}, "has no bid"),
        ([order("a", pin=ONE)], {"bids": (PROMISE,)}, "accepted bid x of d, but order a is pinned"),
        ([order("a")], {"bids": (PROMISE,), "barred": ("d",)}, "its driver is barred"),
        (
            [order("a")],
            {"bids": (PROMISE, bid("y", "e", "a", 1, status="accepted"))},
            "both d and e",
        ),
        ([order("a", forbidden=("one",))], {"barred": ("two",)}, "Every vehicle and driver"),
        ([order("a", pin=ONE)], {}, "pinned to one, and unserved: no room"),
    ],
)
def test_each_conflict_is_named(bench, orders, more, words):
    assert words in said(bench(day_with(POINTS, orders, VANS, **more)))


def test_a_lock_conflicts_with_pins_and_promises(bench):
    orders = [order("a"), order("b", pin=TWO), order("c", pin=ONE)]
    desk = bench(day_with(POINTS, orders, VANS, bids=(PROMISE,)), {"one": "ab"})
    desk.do(controls.lock(desk.state.day, desk.state.plan, [("one", 0)]))
    for words in ("promised order a", "order b against its pin", "order c to one, whose route"):
        assert words in said(desk)


def test_planning_keeps_pins_locks_and_bans_that_agree(bench):
    desk = bench(day_with(POINTS, vehicles=[*VANS, van("three")]), {"one": "a"})
    desk.do(controls.lock(desk.state.day, desk.state.plan, [("one", 0)]))
    desk.do(controls.pin(desk.state.day, {"b": TWO}))
    desk.do(controls.forbid(desk.state.day, ["c"], "two"))
    plan = solve(Job(desk.state.day, desk.router, Settings(iterations=100, threads=1)))
    assert {r.vehicle: r.orders for r in plan.routes} == {
        "one": ["a"],
        "two": ["b"],
        "three": ["c"],
    }


def test_lifting_everything_restores_the_day(bench):
    day = day_with(POINTS, vehicles=VANS)
    desk = bench(day, {"one": "abc"})
    desk.do(controls.lock(day, desk.state.plan, [("one", 0)]))
    desk.do(controls.pin(day, {"a": ONE}))
    desk.do(controls.forbid(desk.state.day, ["a"], "two"))
    desk.do(controls.bar(desk.state.day, "two"))
    assert said(desk) == ""
    desk.do(controls.lift(desk.state.day, controls.standing(desk.state.day)))
    assert desk.state.day == day


def test_the_history_jumps_back_and_forth(tmp_path):
    with OpenDay.create(tmp_path / "day.wayside", day_with(POINTS)) as day:
        steps = {name: day.record(name, TermsChanged(name=name)).number for name in "xyz"}
        for name in ("x", "z", "", "y"):
            go_to(day, steps.get(name, 0), threading.Event())
            assert day.state.day.name == name
