from services.planning.encoding.problem import Problem
from services.planning.job import Job, Settings
from services.planning.settled import remainder
from services.planning.tuning import Tuning
from services.planning.warmup import warm_up
from services.planning.worker import Worker
from services.travel.choose import router_for


def job_for(day, iterations=0, threads=1, **more):
    return Job(day, router_for(day), Settings(iterations=iterations, threads=threads), **more)


def greedy_worker(day):
    warm_up()
    worker = Worker(Problem(job_for(day), remainder(day)), Tuning(), seed=0)
    worker.build()
    return worker
