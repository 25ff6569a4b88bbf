"""The default method: rounds of annealing on every core, recombined by set partitioning."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from model.plan import Plan
from services.planning.budget import Budget
from services.planning.columns import Columns
from services.planning.encoding.problem import Problem
from services.planning.finishing import finished
from services.planning.job import Job, Progress
from services.planning.kernel.layout import EAGER, NONE
from services.planning.mixer import Mixer, suits_mixing
from services.planning.route_pool import RoutePool
from services.planning.settled import Remainder, remainder
from services.planning.tolls import Tolls
from services.planning.translate import load_start, plan_of
from services.planning.tuning import Cooling, Mixing, Tuning
from services.planning.warmup import warm_up
from services.planning.worker import Solution, Worker

if TYPE_CHECKING:
    from services.planning.partition import Partition

FIRST_LOOK = 0.04  # the share of the budget for a quick first round
MENDING = 0.35  # and for a gentle one, where there is a plan to start from
REPORT_SECONDS = 0.05
# Below these budgets, loading OR-Tools and building a model would cost more than it gains.
RECOMBINE_FROM_SECONDS = 0.45
RECOMBINE_FROM_ITERATIONS = 10_000
MOST_FORCED_POINTS = 5
TUNING = Tuning()


def search(job: Job, tuning: Tuning = TUNING) -> Plan:
    rest = remainder(job.day)
    if not rest.orders:
        return finished(job, rest, Plan())
    warm_up()
    return _Search(job, rest, tuning).run()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Search:
    def __init__(self, job: Job, rest: Remainder, tuning: Tuning) -> None:
        self.job, self.rest, self.tuning = job, rest, tuning
        self.budget = Budget(job)
        self.problem = Problem(job, rest)
        seeds = range(job.settings.threads or _cores())
        self.workers = [Worker(self.problem, tuning, 1000 * job.settings.seed + i) for i in seeds]
        self.threads = ThreadPoolExecutor(len(self.workers), "planner")
        self.partition: Partition | None = None
        self.mixers: dict[Worker, Mixer] = {}
        self.best: Solution | None = None
        self.scale = 1.0
        self.cooling = (
            tuning.timed_day if self.problem.tables["shape"]["timed"][0] else tuning.open_day
        )
        if self.problem.bids:
            self.cooling = tuning.auction
        self.tolls = Tolls()
        earned = sum(order.revenue or 0 for order in rest.orders)
        self.offset = finished(job, rest, Plan()).cost - earned

    def run(self) -> Plan:
        with self.threads:
            try:
                self._rounds()
            except BaseException:
                self.job.stop.set()
                raise
        worker = self.workers[0]
        if self.best is None or not worker.load(self.best):
            raise RuntimeError("The best plan could not be loaded again")
        plan = finished(self.job, self.rest, plan_of(worker))
        done = int(worker.state["iterations"])
        self.job.report(Progress(self.budget.elapsed, 1.0, plan.cost, len(plan.unserved), done))
        return plan

    def _rounds(self) -> None:
        tuning, first = self.tuning, self.workers[0]
        self._together(self._begin)
        setup = min(1.0, self.budget.used(first))
        look = MENDING if self.job.start else FIRST_LOOK
        begun = setup + (1 - setup) * look
        self._round(begun, tuning.mending if self.job.start else self.cooling)
        iterations_left = int(first.state["iterations"]) * (1 - look) / look
        if not self._may_recombine():
            self._anneal(begun, 1.0, iterations_left)
            return
        effort = iterations_left / len(self.problem.orders)
        if self.best and suits_mixing(self.problem, self.best, effort, tuning.mixing):
            self._round(begun + (1 - begun) * tuning.mixing.after, self.cooling)
            if elite := self._mix(tuning.mixing.paced(effort)):
                self._close(elite)
                return
            iterations_left *= 1 - self.budget.used(first)
            begun = self.budget.used(first)
        self._anneal(begun, 1 - tuning.closing, iterations_left)
        self._close(RoutePool.joined([worker.take_pool() for worker in self.workers]).best())

    def _anneal(self, begun: float, last: float, iterations: float) -> None:
        tuning = self.tuning
        rounds = int(iterations / self.cooling.iterations(len(self.problem.orders)))
        rounds = max(1, min(tuning.most_rounds, rounds))
        for number in range(rounds):
            reheats = self.cooling is tuning.timed_day and number > rounds * tuning.exploring
            cooling = tuning.reheat if reheats else self.cooling
            self._round(begun + (last - begun) * (number + 1) / rounds, cooling)

    def _may_recombine(self) -> bool:
        """Routes can be mixed freely only if any vehicle of a kind may drive them, on its own."""
        settings, orders = self.job.settings, self.workers[0].tables["orders"]
        bound = (
            (orders["only_route"] != NONE) | (orders["aboard"] != NONE) | (orders["frozen"] != 0)
        )
        if bound.any() or self.problem.change_cost:
            return False
        if settings.iterations is None:
            return settings.seconds >= RECOMBINE_FROM_SECONDS
        return settings.iterations >= RECOMBINE_FROM_ITERATIONS

    def _begin(self, worker: Worker) -> None:
        job = self.job
        if job.start:
            load_start(worker, job.start)
            if job.settings.scope != "anything":
                worker.hold(sequence_too=job.settings.scope == "routes")
            worker.build()
            return
        # The first order on a van or through a transfer point never pays, so some starts insist.
        skips = not self.problem.tables["orders"]["missing"].all()
        ways = [(NONE, 1.0)] + [(NONE, EAGER)] * skips
        ways += [(point, EAGER) for point in range(*self.problem.points)][:MOST_FORCED_POINTS]
        starts = []
        for point, skip_bias in ways:
            worker.clear()
            worker.build(point, skip_bias)
            starts.append(worker.best())
        if len(starts) > 1:
            worker.load(min(starts, key=lambda start: start.rank))

    def _round(self, until: float, cooling: Cooling) -> None:
        """Each worker heats its own plan up again, or in a reheat the best one, and cools it."""
        if self.job.stop.is_set() or self.budget.used(self.workers[0]) >= until:
            return
        if cooling is self.tuning.reheat and self.best:
            for worker in self.workers:
                worker.load(self.best)
        scale = self.scale = self.workers[0].spending_per_order()
        hot, cold = scale * cooling.hot, scale * cooling.cold
        tolled = cooling is self.tuning.auction and self.job.settings.scope == "anything"
        tolls = {worker: self.tolls.next() if tolled else 0.0 for worker in self.workers}
        self._together(lambda w: self.budget.anneal(w, until, hot, cold, scale * tolls[w]))
        for worker, toll in tolls.items():
            self.tolls.judge(toll, worker.best().rank)

    def _mix(self, mixing: Mixing) -> RoutePool | None:
        """Generates and fits routes on every thread, and gives those of the best plans.

        Gives up part of the way if annealing did better, as it does where routes seldom fit.
        """
        annealed, begun = self.best, self.budget.used(self.workers[0])
        assert annealed
        mixers = self.mixers = {w: Mixer(w, annealed, mixing, self.scale) for w in self.workers}

        def work(worker: Worker, until: float, news: dict[Worker, RoutePool]) -> None:
            for teller, routes in news.items():
                if teller is not worker and not self.job.stop.is_set():
                    mixers[worker].learn(routes)
            while not self.job.stop.is_set() and self.budget.used(worker) < until:
                mixers[worker].step()

        shares = np.linspace(begun, 1 - self.tuning.closing / 2, mixing.meetings + 1)[1:]
        for number, until in enumerate(shares.tolist(), 1):
            news = {worker: mixer.news() for worker, mixer in mixers.items()}
            self._together(partial(work, until=until, news=news))
            if number >= mixing.trial_meetings and self.best is annealed:
                break
        self.mixers = {}
        if self.best is annealed:
            for worker in self.workers:
                worker.load(annealed)
            return None
        elite = RoutePool.joined([mixer.elite for mixer in mixers.values()])
        return elite.best(int(mixing.elite * len(self.problem.orders)))

    def _close(self, pool: RoutePool) -> None:
        """The first worker recombines, the others polish the best plan, and so does it after."""
        best = self.best
        if self.job.stop.is_set() or best is None:
            return
        transfers = best.stops["node"].max(initial=0) >= 2 * len(self.problem.orders)
        hot, cold = self.scale * self.tuning.polish.hot, self.scale * self.tuning.polish.cold

        def work(worker: Worker) -> None:
            worker.load(best)
            if worker is self.workers[0] and not transfers:
                self._recombine(pool, best)
            self.budget.anneal(worker, 1.0, hot, cold)

        self._together(work)

    def _recombine(self, pool: RoutePool, best: Solution) -> None:
        """Leaves the first worker with the best mix found, to go on from."""
        from services.planning.partition import Partition

        worker, columns = self.workers[0], Columns(self.problem, 1 + 2 * abs(best.cost))
        columns.add(pool)
        columns.add(worker.routes_of(best))
        deadline = self.budget.deadline(1 - 0.1 * self.tuning.closing)
        self.partition = Partition(columns, columns.chosen_by(best), deadline)
        if self.job.stop.is_set() or not self.partition.relax():
            return
        if (chosen := self.partition.best_mix()) is not None:
            worker.load(columns.solution(chosen))

    def _together(self, work: Callable[[Worker], None]) -> None:
        futures = [self.threads.submit(work, worker) for worker in self.workers]
        while wait(futures, REPORT_SECONDS).not_done:
            if self.job.stop.is_set() and self.partition:
                self.partition.interrupt()
            self._report()
        for future in futures:
            future.result()
        found = [m.best for m in self.mixers.values()] or [w.best() for w in self.workers]
        self.best = min([self.best, *found] if self.best else found, key=lambda plan: plan.rank)
        self._report()

    def _report(self) -> None:
        if self.best is None:
            return
        states = [worker.state for worker in self.workers if not worker.state["toll"]]
        ranks = [(float(state["best_missing"]), float(state["best_cost"])) for state in states]
        ranks = [mixer.best.rank for mixer in self.mixers.values()] or ranks
        missing, cost = min([self.best.rank, *ranks])
        used, done = self.budget.used(self.workers[0]), int(self.workers[0].state["iterations"])
        left_out = min(int(missing), int(self.workers[0].state["left_out_count"]))
        self.job.report(
            Progress(self.budget.elapsed, min(1, used), cost + self.offset, left_out, done)
        )
