"""The default method: an annealing search on each core, their routes recombined."""

import os
import time
from concurrent.futures import ThreadPoolExecutor, wait

from model.plan import Plan
from services.planning.finishing import finished
from services.planning.job import Job, Progress
from services.planning.kernel.layout import NONE
from services.planning.problem import Problem
from services.planning.settled import remainder
from services.planning.translate import load_start, plan_of
from services.planning.tuning import Tuning
from services.planning.warmup import warm_up
from services.planning.worker import Solution, Worker


def search(job: Job, tuning: Tuning = Tuning()) -> Plan:
    rest = remainder(job.day)
    if not rest.orders:
        return finished(job, rest, Plan())
    warm_up()
    began = time.monotonic()
    settings = job.settings
    problem = Problem(job, rest)
    threads = settings.threads or os.cpu_count() or 1
    workers = [Worker(problem, tuning, 1000 * settings.seed + i) for i in range(threads)]
    revenue = sum(order.revenue or 0 for order in rest.orders) - sum(b.price for b in rest.accepted)

    def run(worker: Worker) -> Solution:
        if job.start:
            load_start(worker, job.start)
            if settings.scope != "anything":
                worker.hold(settings.scope == "routes")
        worker.build(problem.points[0] if job.day.transfer_points and not job.start else NONE)
        routes = worker.tables["routes"]
        kinds = worker.tables["kinds"][routes["kind"]]
        won = worker.tables["won"]
        spent = (routes["distance"] * kinds["distance_cost"])[routes["size"] > 0].sum()
        spent += problem.tables["bids"]["price"][won[won != NONE]].sum()
        unit = max(spent / len(problem.orders), 1e-3)
        done, chunk = 0, 50
        while not job.stop.is_set():
            if settings.iterations is None:
                fraction = (time.monotonic() - began) / max(settings.seconds, 1e-9)
            else:
                fraction = done / settings.iterations if settings.iterations else 1
                chunk = min(200, settings.iterations // 20 + 1, settings.iterations - done)
            if fraction >= 1:
                break
            at = time.monotonic()
            worker.anneal(chunk, unit * tuning.hot * (tuning.cold / tuning.hot) ** fraction)
            done += chunk
            aim = min(0.01, settings.seconds / 50)
            chunk = max(1, min(2 * chunk, int(chunk * aim / (time.monotonic() - at + 1e-6))))
        return worker.best()

    with ThreadPoolExecutor(threads) as pool:
        futures = [pool.submit(run, worker) for worker in workers]
        while wait(futures, timeout=0.1).not_done:
            state = min(
                (w.state for w in workers), key=lambda s: (s["best_missing"], s["best_cost"])
            )
            spent = time.monotonic() - began
            if done := int(state["iterations"]):
                total = settings.iterations
                fraction = done / total if total else spent / max(settings.seconds, 1e-9)
                cost = float(state["best_cost"]) - revenue
                job.report(
                    Progress(spent, min(1, fraction), cost, int(state["best_missing"]), done)
                )
    best = min((future.result() for future in futures), key=lambda solution: solution.rank)
    if not workers[0].load(best):
        raise RuntimeError("The best plan could not be loaded again")
    plan = finished(job, rest, plan_of(workers[0]))
    done = int(workers[0].state["iterations"])
    job.report(Progress(time.monotonic() - began, 1, plan.cost, len(plan.unserved), done))
    return plan
