import threading

import numpy as np
import pytest
from hypothesis import assume, given, settings

from benchmarks.auction_days import generated_day
from benchmarks.platform_days import platform_day
from model.checker import check
from services.planning.columns import Columns
from services.planning.finishing import finished
from services.planning.mixer import Mixer, suits_mixing
from services.planning.search import search
from services.planning.settled import remainder
from services.planning.sweeps import matrix, rows
from services.planning.translate import plan_of
from services.planning.tuning import Mixing, Tuning
from services.travel.choose import router_for
from tests.planning.days import days
from tests.planning.workers import greedy_worker, job_for

ANNEALING_ONLY = Tuning(mixing=Mixing(longest_routes=0))


def test_mixing_beats_annealing_on_a_platform_with_many_depots():
    day = platform_day(120, seed=0)
    mixed, annealed = search(job_for(day, 40_000)), search(job_for(day, 40_000), ANNEALING_ONLY)
    assert check(day, mixed, router_for(day)).violations == []
    assert not mixed.unserved
    assert mixed.cost < 0.98 * annealed.cost


def test_iterations_give_the_same_mix_every_time_on_several_threads():
    day = platform_day(80, seed=0)
    assert search(job_for(day, 15_000, threads=2)) == search(job_for(day, 15_000, threads=2))


def test_stop_while_mixing_keeps_the_best_plan_reported():
    day, stop, costs = platform_day(120, seed=0), threading.Event(), []

    def report(progress):
        if progress.fraction > 0.2:
            costs.append(progress.cost)
        if progress.fraction > 0.5:
            stop.set()

    plan = search(job_for(day, 60_000, stop=stop, report=report))
    assert check(day, plan, router_for(day)).violations == []
    assert plan.cost == pytest.approx(min(costs))


def test_only_days_whose_depots_matter_are_mixed():
    def suits(day, effort=1000):
        worker = greedy_worker(day)
        return suits_mixing(worker.problem, worker.best(), effort, Mixing())

    assert suits(platform_day(40, seed=0))
    assert not suits(platform_day(40, seed=0), effort=5)
    assert not suits(generated_day(20, seed=0)[0])


def test_a_cheaper_way_to_drive_a_known_route_takes_over_its_column():
    worker = greedy_worker(platform_day(20, seed=0))
    best = worker.best()
    routes, columns = worker.routes_of(best), Columns(worker.problem, missing_cost=1000)
    columns.add(routes)
    chosen, count = columns.chosen_by(best), len(columns.costs)
    for change in (-1, 5):
        others = routes.only(np.arange(2))
        others.routes["cost"] += change
        columns.add(others)
    assert len(columns.costs) == count
    assert columns.costs[chosen].sum() == pytest.approx(best.cost - 2)
    assert worker.load(columns.solution(chosen))
    assert worker.best().cost == pytest.approx(best.cost)


@settings(max_examples=40)
@given(days(12, transfers=False))
def test_priced_routes_keep_every_rule_and_their_cost(day):
    rest = remainder(day)
    assume(rest.orders and not any(o.pin for o in day.orders))
    assume(not any(vehicle.aboard for vehicle in day.vehicles))
    worker = greedy_worker(day)
    first = worker.best()
    mixer = Mixer(worker, first, Mixing(first_pricings=3), worker.spending_per_order())
    for _ in range(80):
        next(mixer.steps)
    assert mixer.best.rank <= first.rank
    columns = Columns(worker.problem, missing_cost=0)
    columns.add(mixer.news())
    nothing = columns.costs[: columns.orders]
    for column in range(columns.first_route, len(columns.costs))[::5]:
        chosen = np.array([column])
        assert worker.load(columns.solution(chosen))
        saved = nothing[columns.entries(chosen)[0][:-1]].sum()
        assert worker.best().cost == pytest.approx(nothing.sum() - saved + columns.costs[column])
    worker.load(mixer.best)
    plan = finished(job_for(day), rest, plan_of(worker))
    assert check(day, plan, router_for(day)).violations == []


def test_warming_up_leaves_nothing_to_compile_while_planning():
    search(job_for(platform_day(40, seed=0), 10_000))
    for loop in (matrix.subtract_prices, matrix.regrets, matrix.transpose, rows.sweep):
        assert len(loop.signatures) == 1
