"""The default method: rounds of annealing on every core, recombined by set partitioning."""

from functools import partial
from importlib import import_module
from threading import Thread

import numpy as np

from model.plan import Plan
from services.planning.columns import Columns
from services.planning.crew import Crew
from services.planning.finishing import finished
from services.planning.job import Job, Progress
from services.planning.kernel.layout import EAGER, NONE
from services.planning.mixer import Mixer, suits_mixing
from services.planning.parts import PartReheats
from services.planning.route_pool import RoutePool
from services.planning.settled import Remainder, remainder
from services.planning.squeeze import Squeeze
from services.planning.tolls import Tolls
from services.planning.translate import load_start, plan_of
from services.planning.tuning import Cooling, Mixing, Tuning
from services.planning.warmup import warm_up
from services.planning.worker import Solution, Worker

FIRST_LOOK = 0.04  # the share of the budget for a quick first round
MENDING = 0.35  # and for a gentle one, where there is a plan to start from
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


def _shares(first: float, last: float, count: int) -> list[float]:
    """Where each of so many equal stretches of the budget ends."""
    return np.linspace(first, last, count + 1)[1:].tolist()


class _Search:
    def __init__(self, job: Job, rest: Remainder, tuning: Tuning) -> None:
        self.job, self.rest, self.tuning = job, rest, tuning
        self.crew = Crew(job, rest, tuning)
        self.problem, self.budget = self.crew.problem, self.crew.budget
        self.scale = 1.0
        timed = self.problem.tables["shape"]["timed"][0]
        self.cooling = tuning.timed_day if timed else tuning.open_day
        if self.problem.bids:
            self.cooling = tuning.auction
        self.tolls, self.squeeze = Tolls(), Squeeze()

    def run(self) -> Plan:
        with self.crew.threads:
            try:
                self._stages()
            except BaseException:
                self.job.stop.set()
                raise
        worker = self.crew.first
        if not worker.load(self.crew.best):
            raise RuntimeError("The best plan could not be loaded again")
        plan = finished(self.job, self.rest, plan_of(worker))
        done = int(worker.state["iterations"])
        self.job.report(Progress(self.budget.elapsed, 1.0, plan.cost, len(plan.unserved), done))
        return plan

    def _stages(self) -> None:
        tuning, crew = self.tuning, self.crew
        crew.together(self._begin)
        setup, look = min(1.0, crew.used), MENDING if self.job.start else FIRST_LOOK
        begun = setup + (1 - setup) * look
        self._round(begun, tuning.mending if self.job.start else self.cooling)
        iterations_left = int(crew.first.state["iterations"]) * (1 - look) / look
        if not self._may_recombine():
            self._rounds(begun, 1.0, iterations_left)
            return
        # OR-Tools loads during the rounds; at their end, that would overrun a short budget.
        Thread(target=import_module, args=["services.planning.partition"]).start()
        effort = iterations_left / len(self.problem.orders)
        if suits_mixing(self.problem, crew.best, effort, tuning.mixing):
            self._round(begun + (1 - begun) * tuning.mixing.after, self.cooling)
            if elite := self._mix(tuning.mixing.paced(effort)):
                self._close(elite)
                return
            begun, iterations_left = crew.used, iterations_left * (1 - crew.used)
        last = 1 - tuning.closing
        in_parts = tuning.parts.share * (self.cooling is tuning.timed_day)
        turn = last - (last - begun) * in_parts
        self._rounds(begun, turn, iterations_left * (1 - in_parts), squeezes=in_parts > 0)
        if in_parts:
            for until in _shares(turn, last, tuning.parts.meetings):
                self._parts(until)
        if not self.job.stop.is_set():
            self._close(RoutePool.joined([worker.take_pool() for worker in crew.workers]).best())

    def _may_recombine(self) -> bool:
        """Routes can be mixed freely only if any vehicle of a kind may drive them, on its own."""
        settings, orders = self.job.settings, self.crew.first.tables["orders"]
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

    def _rounds(self, first: float, last: float, iterations: float, squeezes: bool = False) -> None:
        tuning = self.tuning
        rounds = int(iterations / self.cooling.iterations(len(self.problem.orders)))
        rounds = max(1, min(tuning.most_rounds, rounds))
        for number, until in enumerate(_shares(first, last, rounds)):
            if self.cooling is tuning.timed_day and number > rounds * tuning.exploring:
                self._round(until, tuning.reheat)
            elif squeezes and rounds > 1 and (len(self.crew.workers) > 1 or number % 2):
                self._squeezed_round(until)
            else:
                self._round(until, self.cooling)

    def _squeezed_round(self, until: float) -> None:
        """The last worker starts afresh with fewer routes than the best plan has."""
        crew, worker = self.crew, self.crew.workers[-1]
        most_routes = 0 if self._is_over(until) else self.squeeze.most_routes(crew.best)
        if most_routes:
            worker.rebuild(most_routes)
        self._round(until, self.cooling)
        if most_routes:
            self.squeeze.judge(most_routes, worker.best(), crew.best)
            worker.load(crew.best)

    def _is_over(self, until: float) -> bool:
        return self.job.stop.is_set() or self.crew.used >= until

    def _round(self, until: float, cooling: Cooling) -> None:
        """Each worker heats its own plan up again, or in a reheat the best one, and cools it."""
        crew = self.crew
        if self._is_over(until):
            return
        if cooling is self.tuning.reheat:
            crew.gather()
        scale = self.scale = crew.first.spending_per_order()
        hot, cold = scale * cooling.hot, scale * cooling.cold
        tolled = cooling is self.tuning.auction and self.job.settings.scope == "anything"
        tolls = {worker: self.tolls.next() if tolled else 0.0 for worker in crew.workers}
        crew.together(lambda w: self.budget.anneal(w, until, hot, cold, scale * tolls[w]))
        for worker, toll in tolls.items():
            self.tolls.judge(toll, worker.best().rank)

    def _parts(self, until: float) -> None:
        """Each worker reheats parts of the best plan."""
        crew = self.crew
        if self._is_over(until):
            return
        crew.gather()
        reheats = {w: PartReheats(w, self.tuning.parts, self.scale) for w in crew.workers}

        def work(worker: Worker) -> None:
            self.budget.spend(worker, until, reheats[worker].steps)
            reheats[worker].finish()

        crew.together(work, [*reheats.values()])

    def _mix(self, mixing: Mixing) -> RoutePool | None:
        """Generates and fits routes on every thread, and gives those of the best plans.

        Gives up part of the way if annealing did better, as it does where routes seldom fit.
        """
        crew, annealed = self.crew, self.crew.best
        mixers = {worker: Mixer(worker, annealed, mixing, self.scale) for worker in crew.workers}

        def work(worker: Worker, until: float, news: dict[Worker, RoutePool]) -> None:
            for teller, routes in news.items():
                if teller is not worker and not self.job.stop.is_set():
                    mixers[worker].learn(routes)
            self.budget.spend(worker, until, mixers[worker].steps)

        shares = _shares(crew.used, 1 - self.tuning.closing / 2, mixing.meetings)
        for number, until in enumerate(shares):
            grace = not all(mixer.attempts for mixer in mixers.values())
            lost = number >= mixing.trial_meetings + grace and crew.best is annealed
            if lost or self.job.stop.is_set():
                break
            news = {worker: mixer.news() for worker, mixer in mixers.items()}
            crew.together(partial(work, until=until, news=news), [*mixers.values()])
        if crew.best is annealed:
            crew.gather()
            return None
        elite = RoutePool.joined([mixer.elite for mixer in mixers.values()])
        return elite.best(int(mixing.elite * len(self.problem.orders)))

    def _close(self, pool: RoutePool) -> None:
        """The first worker recombines, the others polish the best plan, and so does it after."""
        if self.job.stop.is_set():
            return
        crew, best = self.crew, self.crew.best
        transfers = best.stops["node"].max(initial=0) >= 2 * len(self.problem.orders)
        hot, cold = self.scale * self.tuning.polish.hot, self.scale * self.tuning.polish.cold

        def work(worker: Worker) -> None:
            if worker is crew.first and not transfers:
                self._recombine(pool, best)
            self.budget.anneal(worker, 1.0, hot, cold)

        crew.gather()
        crew.together(work)

    def _recombine(self, pool: RoutePool, best: Solution) -> None:
        """Leaves the first worker with the best mix found, to go on from."""
        from services.planning.partition import Partition

        worker, columns = self.crew.first, Columns(self.problem, 1 + 2 * abs(best.cost))
        columns.add(pool)
        columns.add(worker.routes_of(best))
        deadline = self.budget.deadline(1 - 0.1 * self.tuning.closing)
        partition = Partition(columns, columns.chosen_by(best), deadline)
        self.crew.interrupt = partition.interrupt
        if self.job.stop.is_set() or not partition.relax():
            return
        if (chosen := partition.best_mix()) is not None:
            worker.load(columns.solution(chosen))
