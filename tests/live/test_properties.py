"""Rules that hold whatever happens."""

import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from model.checker import check
from model.day import Break, Site, Visit
from model.events.base import fold
from model.live_state import Rules
from model.plan import Plan
from model.plan_change import plan_change
from model.validation import validate
from services.live.past import Past
from services.live.replay import replay
from services.live.script import day_with_events
from services.live.simulator import Mix, simulated
from services.planning.job import Settings
from services.travel.choose import router_for
from tests.builders import day_with, order, van

BRIEF = Settings(iterations=40, threads=1)
POLICIES = (
    Rules(),
    Rules(scope="routes", change_cost=3),
    Rules(drivers="hold", expected_drivers=12),
    Rules(drivers="greedy"),
    Rules(announcements="search", early_percent=20),
    Rules(announcements="consensus", pool_size=3),
)


def eventful_day(seed):
    draw = random.Random(seed)
    points = {f"o{n}": (draw.uniform(-20, 20), draw.uniform(-20, 20)) for n in range(9)}

    def any_order(name):
        opens = draw.randrange(0, 200, 20)
        visit = Visit(name, (opens, opens + 150), draw.choice((0, 4)))
        kinds = (
            {"dropoff": (visit,)},
            {"dropoff": (Visit(name, (0, 40)), Visit(name, (260, 380)))},
            {"pickup": (visit,), "dropoff": ()},
            {"pickup": (Visit(draw.choice(list(points))),), "dropoff": (visit,)},
        )
        return order(name, **draw.choice(kinds))

    rest = draw.choice((None, Break((120, 200), 20)))
    vans = van(count=2, capacity=(5,), max_trips=2, shift=(0, 480), fixed_cost=10, rest=rest)
    courier = van("courier", "o0", "crowd", end=draw.choice((None, "o1")), shift=(60, 400))
    day = day_with(
        points,
        [any_order(name) for name in points],
        [vans, courier],
        transfer_points=draw.choice(((), (Site("hub", "o2"),))),
        taxi_cost=draw.choice((None, 70)),
        bundle_capacity=(3,),
    )
    return simulated(day, Mix(drivers=3, orders=3, announcing_percent=30, mishaps=10, seed=seed))


def states_of(recording):
    state = recording.state_after(recording.first)
    for entry in recording.entries[recording.first :]:
        state = fold(entry.events, state)
        if state.plan and not state.live.incidents:
            yield entry.minute, state


@settings(max_examples=14)
@given(st.integers(0, 10_000), st.sampled_from(POLICIES))
def test_no_parcel_is_lost_doubled_or_teleported(seed, rules):
    day = eventful_day(seed)
    router = router_for(day)
    recording = replay(day, router, BRIEF, rules)
    before = None
    for minute, state in states_of(recording):
        if before:  # the way that each vehicle had set off on is still its way
            routes = {route.key: route for route in state.plan.routes}
            for key, vehicle in Past(before, router, minute).vehicles.items():
                driven = [stop.place for stop in vehicle.made]
                now = [stop.place for stop in routes[key].stops] if driven else []
                assert now[: len(driven)] == driven
        before = state
    last = recording.state
    faults = check(last.day, last.plan, router).violations
    # Delays may make a van late, and a parcel that is brought back may overfill it.
    excused = {"window", "shift", "break", "capacity"}
    assert [
        f.message for f in faults if f.rule not in excused and "too often" not in f.message
    ] == []
    arrived = {e.order.id for e in day.events if e.type == "order"}
    assert day.order.keys() | arrived == last.day.order.keys() | last.live.cancelled
    ends = Counter(item.order for item in last.plan.unserved)
    assert all(
        ends[name] + (name in last.live.dropoffs) == 1
        for name in last.day.order.keys() - last.live.cancelled - last.live.pickups.keys()
    )


@pytest.mark.parametrize("rules", POLICIES)
def test_two_days_alike_up_to_a_moment_are_decided_alike_up_to_it(rules):
    one, moment = eventful_day(3), 150
    early = tuple(event for event in one.events if event.at <= moment)
    other = replace(one, events=early)

    def decisions(day):
        recording = replay(day, router_for(day), BRIEF, rules)
        plans = [(minute, state.plan) for minute, state in states_of(recording)]
        return [(minute, plan) for minute, plan in plans if minute <= moment], plans[-1][1]

    (first, first_end), (second, second_end) = decisions(one), decisions(other)
    assert first == second
    assert len(set(first)) > 3
    assert first_end != second_end


def test_an_exported_day_runs_the_same_way_again():
    day = eventful_day(5)
    recording = replay(day, router_for(day), BRIEF, Rules())
    exported = day_with_events(recording.events())
    validate(exported)
    assert replay(exported, router_for(day), BRIEF, Rules()).state.plan == recording.state.plan


def test_a_difference_turns_one_plan_into_the_other_and_repeats_no_stop():
    day = eventful_day(7)
    plans = [state.plan for _, state in states_of(replay(day, router_for(day), BRIEF, Rules()))]
    for old, new in zip([Plan(), *plans], plans[::-1], strict=False):
        change = plan_change(old, new)
        rebuilt = change.applied(old)
        for part in ("routes", "accepted_bids", "taxi", "unserved"):
            assert set(getattr(rebuilt, part)) == set(getattr(new, part))
        known = {(route.key, stop) for route in old.routes for stop in route.stops}
        assert not any(((r.vehicle, r.unit), s) in known for r in change.routes for s in r.stops)
