from collections import Counter
from functools import cache

import pytest
from msgspec.structs import replace

from cli.dispatch import run_command
from model.events.base import fold
from model.state import State
from services.auction.bundles import offer_bundles
from services.auction.simulation import simulate_bids
from services.auction.strategies import Offer, choose_bundles
from services.examples import EXAMPLES, demo_day
from services.importing.dayfile import read_day
from services.planning.baseline import vans_alone
from services.planning.job import Job, Settings
from services.planning.planner import solve
from services.travel.addresses.finder import Finder
from services.travel.choose import router_for


def planned(day):
    return solve(Job(day, router_for(day), Settings(iterations=1500, threads=1)))


@cache
def example(name):
    day = EXAMPLES[name].build()
    return day, planned(day)


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_reads_back_from_its_file_and_can_be_served(name, tmp_path):
    day, plan = example(name)
    assert run_command("example", [name, "--out", str(tmp_path / "day.json")]) == 0
    assert read_day(tmp_path / "day.json") == day
    left = [day.order[item.order] for item in plan.unserved]
    assert any(not order.optional for order in left) == (name == "priority")
    assert not any(order.priority for order in left)


def test_the_command_lists_the_examples(capsys):
    assert run_command("example", []) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == list(EXAMPLES)


def test_on_the_demo_day_the_crowd_saves_and_vans_still_drive():
    day, alone = example("demo")
    router = router_for(day)
    groups = choose_bundles(Offer(day, router, "corridors"))
    state = fold(offer_bundles(day, groups), State(day))
    plan = planned(fold(simulate_bids(state.day, router), state).day)
    assert plan.cost < 0.92 * alone.cost
    assert plan.routes and plan.accepted_bids


def test_the_towns_addresses_are_found_on_its_own_map():
    day = demo_day()
    finder = Finder(day.travel.map)
    for place in day.places[:20]:
        assert [match.point for match in finder.find(place.address).matches] == [
            (place.lat, place.lon)
        ]


@pytest.mark.parametrize(
    ("name", "without"),
    [
        ("crowd", vans_alone),
        ("transfers", lambda day: replace(day, transfer_points=())),
        (
            "roaming",
            lambda day: replace(
                day, orders=tuple(replace(o, dropoff=o.dropoff[2:]) for o in day.orders)
            ),
        ),
    ],
)
def test_an_example_is_much_dearer_without_its_feature(name, without):
    day, plan = example(name)
    assert plan.cost < 0.8 * planned(without(day)).cost


def test_the_fleet_examples_show_their_feature():
    assert Counter(stop.action for stop in example("trips")[1].routes[0].stops)["pickup"] > 2
    assert all(route.break_start for route in example("breaks")[1].routes)
    assert len(example("parking")[1].routes) == 1
    assert len(example("range")[1].routes) > 1
    assert min(len(route.orders) for route in example("balance")[1].routes) in range(12, 19)
