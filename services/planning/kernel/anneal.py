"""The main loop: choose a move by its record, try it, and accept it by the temperature."""

import math

from services.planning.kernel.chance import below, uniform
from services.planning.kernel.layout import BROKEN, EPS, MISSING, MOVES
from services.planning.kernel.memory import Search, step
from services.planning.kernel.moves import make_move
from services.planning.kernel.pool import remember
from services.planning.kernel.recreate import recreate
from services.planning.kernel.trial import begin, cost_change, is_free, keep, save_best, undo

SEGMENT = 2048  # iterations between two revisions of the moves' chances
REACTION = 0.2
NEW_BEST, BETTER, ACCEPTED = 4.0, 2.0, 1.0  # a move's scores


@step
def revise_chances(s: Search) -> None:
    """Adaptive choice after Ropke and Pisinger (2006), within a third and thrice a move's base."""
    mean = 1e-9
    for m in range(MOVES):
        move = s.moves[m]
        if move.uses:
            move.weight += REACTION * (move.score / move.uses - move.weight)
        move.score, move.uses = 0.0, 0
        mean += move.base * move.weight
    total = 0.0
    for m in range(MOVES):
        total += s.moves[m].base * min(3.0, max(1 / 3, s.moves[m].weight / mean))
        s.moves[m].chance = total


@step
def choose_move(s: Search) -> int:
    draw = uniform(s) * s.moves[MOVES - 1].chance
    m = 0
    while s.moves[m].chance < draw:
        m += 1
    return m


@step
def list_left_out(s: Search) -> None:
    s.state.left_out_count = 0
    for o in range(s.shape.orders):
        if s.orders[o].missing and is_free(s, o):
            s.left_out[s.state.left_out_count] = o
            s.state.left_out_count += 1


@step
def choose_seed(s: Search) -> int:
    if s.state.focus_count:
        return s.focus[below(s, s.state.focus_count)]
    if s.state.left_out_count and uniform(s) < 0.3:
        return s.left_out[below(s, s.state.left_out_count)]
    return below(s, s.shape.orders)


@step
def accept(s: Search, change: float) -> float:
    """Keeps the trial, and gives the score that its move has earned."""
    state = s.state
    keep(s)
    if state.missing or s.trial.missing_change:
        list_left_out(s)
    if abs(change) < EPS:
        return 0.0
    if MISSING * (state.missing - state.best_missing) + (state.cost - state.best_cost) < -EPS:
        save_best(s)
        return NEW_BEST
    return BETTER if change < 0 else ACCEPTED


@step
def anneal(s: Search, iterations: int) -> None:
    state = s.state
    list_left_out(s)
    for _ in range(iterations):
        if state.iterations % SEGMENT == 0:
            revise_chances(s)
        state.iterations += 1
        m = choose_move(s)
        begin(s)
        make_move(s, m, choose_seed(s))
        recreate(s)
        change = cost_change(s)
        s.moves[m].uses += 1
        if change < BROKEN / 2:
            change += MISSING * s.trial.missing_change
        if (
            state.pooling
            and abs(change) > EPS
            and change < s.tuning.pool_margin * state.temperature
        ):
            for i in range(s.trial.touched):
                remember(s, s.touched[i], state.cost + change)
        if change < -state.temperature * math.log(uniform(s)):
            s.moves[m].score += accept(s, change)
        else:
            undo(s)
