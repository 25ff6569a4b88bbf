import pytest
from hypothesis import assume, given, settings

from model.assignment import assignments
from model.checker import check
from services.planning.job import Job, Settings
from services.planning.methods.enumeration import best_plan
from services.planning.search import search
from services.travel.choose import router_for
from tests.planning.days import days


def planned(day, iterations, start=None, **more):
    job = Job(day, router_for(day), Settings(iterations=iterations, threads=1, **more), start)
    return search(job)


@settings(max_examples=150)
@given(days(25))
def test_every_plan_passes_the_checker(day):
    assert check(day, planned(day, 400), router_for(day)).violations == []


@settings(max_examples=15)
@given(days(12, transfers=False))
def test_recombined_plans_pass_the_checker(day):
    assert check(day, planned(day, 10_000), router_for(day)).violations == []


@settings(max_examples=60)
@given(days(15))
def test_a_plan_given_as_the_start_is_never_made_worse(day):
    first = planned(day, 300)
    second = planned(day, 0, start=first, seed=1)
    assert check(day, second, router_for(day)).violations == []
    assert (len(second.unserved), second.cost) <= (len(first.unserved), first.cost + 1e-6)


def assert_optimal(day):
    plan, best = planned(day, 4000), best_plan(day, router_for(day))
    # The search hands a parcel to another vehicle, and never leaves it for the same one to fetch.
    assume(all(found.first_leg != found.carrier for found in assignments(day, best).values()))
    assert len(plan.unserved) == len(best.unserved)
    assert plan.cost == pytest.approx(best.cost, abs=1e-6)


@settings(max_examples=80)
@given(days(4, transfers=False, crooked=False))
def test_tiny_days_cost_what_brute_force_finds(day):
    assert_optimal(day)


@settings(max_examples=40)
@given(days(2, crooked=False))
def test_tiny_days_with_transfers_cost_what_brute_force_finds(day):
    assert_optimal(day)
