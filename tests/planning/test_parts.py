from dataclasses import replace

import numpy as np
import pytest
from msgspec import structs

from benchmarks.auction_days import generated_day
from model.checker import check
from services.planning.kernel import layout
from services.planning.parts import PartReheats, some_part
from services.planning.search import search
from services.planning.squeeze import Squeeze
from services.planning.tuning import Parts, Steps, Tuning
from services.travel.choose import router_for
from tests.planning.workers import greedy_worker, job_for

DAY = generated_day(200, seed=0, windows="medium")[0]


def test_a_part_is_whole_routes():
    worker = greedy_worker(DAY)
    routes = worker.tables["nodes"]["route"][:200]
    part = some_part(worker, 50)
    assert 50 <= len(part) < 200
    assert set(routes[part]).isdisjoint({*np.delete(routes, part)} - {layout.NONE})


def test_routes_outside_the_part_stay_as_they_are():
    worker = greedy_worker(DAY)
    before, part = worker.best(), some_part(worker, 50)
    closed = np.setdiff1d(before.stops["route"], worker.tables["nodes"]["route"][part])
    worker.focus(part)
    worker.anneal(3000, 0.1)
    after = worker.best()
    assert after.rank < before.rank
    kept = [plan.stops[np.isin(plan.stops["route"], closed)].tolist() for plan in (before, after)]
    assert kept[0] == kept[1] != []


@pytest.mark.parametrize("steps", [1, 45, 200])
def test_reheating_parts_never_loses_the_best_plan(steps):
    worker = greedy_worker(DAY)
    worker.anneal(5000, 0.05)
    before = worker.best()
    reheats = PartReheats(worker, Parts(slack=100), worker.spending_per_order())
    for _ in range(steps):
        next(reheats.steps)
    reheats.finish()
    assert reheats.best.rank <= before.rank


def test_a_limit_on_routes_holds_until_a_plan_is_loaded():
    worker = greedy_worker(DAY)
    free = worker.best()
    worker.rebuild(most_routes=3)
    worker.anneal(500, 1.0)
    assert worker.best().routes == 3 < free.routes
    assert worker.load(free)
    assert worker.best().rank == free.rank


def test_fewer_routes_are_given_up_after_two_dear_rounds_or_one_that_leaves_orders_out():
    best = greedy_worker(DAY).best()
    fewer, patient, failed = best.routes - 1, Squeeze(), Squeeze()
    for expected in (fewer, 0):
        patient.judge(fewer, replace(best, cost=1.1 * best.cost), best)
        assert patient.most_routes(best) == expected
    failed.judge(fewer, replace(best, missing=best.missing + 1), best)
    assert failed.most_routes(best) == 0


def test_a_day_with_windows_gives_the_same_valid_plan_on_several_threads():
    plan = search(job_for(DAY, 20_000, threads=2))
    assert plan == search(job_for(DAY, 20_000, threads=2))
    assert check(DAY, plan, router_for(DAY)).violations == []


def test_the_cost_reported_during_reheats_never_rises(monkeypatch):
    monkeypatch.setattr("services.planning.crew.REPORT_SECONDS", 0.001)
    reports = []
    wandering = Tuning(parts=Parts(share=0.95, slack=5))
    search(job_for(DAY, 60_000, report=reports.append), wandering)
    costs = [report.cost for report in reports if not report.unserved]
    assert max(np.diff(costs)) < 1e-6


@pytest.mark.parametrize(("wait_cost", "weighs"), [(0, True), (0.4, False)])
def test_delay_is_weighed_only_where_some_route_is_plain(wait_cost, weighs):
    vehicles = tuple(structs.replace(each, wait_cost=wait_cost) for each in DAY.vehicles)
    job = job_for(structs.replace(DAY, vehicles=vehicles), 1000)
    assert (search(job) != search(job, Tuning(steps=Steps(time_weight=0)))) == weighs
