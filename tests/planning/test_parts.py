import numpy as np

from benchmarks.auction_days import generated_day
from model.checker import check
from services.planning.kernel import layout
from services.planning.parts import reheat_parts, some_part
from services.planning.search import search
from services.planning.tuning import Parts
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


def test_reheating_parts_never_loses_the_best_plan():
    worker = greedy_worker(DAY)
    steps = reheat_parts(worker, Parts(), worker.spending_per_order())
    ranks = [worker.best().rank for _ in zip(range(120), steps, strict=False)]
    assert ranks == sorted(ranks, reverse=True)
    assert ranks[-1] < ranks[0]


def test_a_day_with_windows_gives_the_same_valid_plan_on_several_threads():
    plan = search(job_for(DAY, 20_000, threads=2))
    assert plan == search(job_for(DAY, 20_000, threads=2))
    assert check(DAY, plan, router_for(DAY)).violations == []
