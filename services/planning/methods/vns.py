"""The variable neighbourhood search of Macrina and others, for vans and crowd drivers."""

import math
from collections.abc import Iterator
from random import Random

from model.plan import Plan
from services.planning.job import Job
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.insertion import Layout, Rounds, solution_from
from services.planning.methods.network import Network
from services.planning.methods.scope import obstacles, refuse
from services.planning.methods.translation import Incumbent, plan_of
from services.planning.methods.vns_moves import GAIN, Change, Moves

MOST_ORDERS = 300
FAVOURITES = 4  # shaking draws from this many moves, those with the best scores


def vns(job: Job) -> Plan:
    """An iteration is one shaking and one descent.

    The paper stops after a run of failures. With budget left we go on, and shake harder.
    """
    open_work = Commitments(job.day, job.router)
    refuse(job, "vns", obstacles(open_work, MOST_ORDERS))
    budget, dice = Budget(job), Random(job.settings.seed)
    network = Network(open_work, job.router)
    moves = Moves(Rounds(network), dice)
    layout = _descended(moves.rounds.first_layout(crowd_first=True), moves, budget)
    best = Incumbent(network, budget, solution_from(*layout))
    scores = dict.fromkeys(moves.all, 0)
    failures = 0
    while budget.lasts():
        ranked = sorted(scores, key=lambda move: (-scores[move], dice.random()))
        shakers, shaken = dice.sample(ranked[:FAVOURITES], 2), layout
        for move in shakers * (1 + failures // len(scores) % 5):
            change = next((c for c in move(shaken) if math.isfinite(c.extra)), None)
            shaken = change.applied(shaken) if change else shaken
        found = _descended(shaken, moves, budget)
        better = best.offer(solution_from(*found))
        layout, failures = (found, 0) if better else (layout, failures + 1)
        for move in shakers:
            scores[move] += 1 if better else -1
        budget.iterations += 1
    return plan_of(network, best.solution)


def _descended(layout: Layout, moves: Moves, budget: Budget) -> Layout:
    """Applies each move in turn while it saves, until a whole pass saves nothing."""
    before = None
    while layout is not before:
        before = layout
        for move in (moves.award, *moves.all[:-1]):  # bids first: they reshape the rounds
            while saving := next(
                (c for c in _paced(move(layout), budget) if c.extra < -GAIN), None
            ):
                layout = saving.applied(layout)
    return layout


def _paced(changes: Iterator[Change], budget: Budget) -> Iterator[Change]:
    for count, change in enumerate(changes):
        if count % 64 == 0 and not budget.lasts():
            return
        yield change
