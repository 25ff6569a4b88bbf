"""Ruin and recreate, with every insertion priced over a sample of scenarios."""

from typing import NamedTuple

import numpy as np

from services.compiling import compiled
from services.planning.traffic.kernel.driving import SHIFT, Floats, Ints, World, empty_world
from services.planning.traffic.kernel.pricing import (
    VAN,
    Problem,
    Sample,
    expected_extra,
    has_room,
    list_gaps,
    planned_cost,
)

MOST_REMOVED = 10
MOST_TRIED = 24  # places for one order that get the whole sample, besides a round of its own
BLINK = 0.03
NOWHERE = -1


class Rounds(NamedTuple):
    """A slot for each copy of each van. An empty slot has length 0."""

    vans: Ints
    visits: Ints
    lengths: Ints
    costs: Floats  # expected, over the sample
    slots: Ints  # by order


@compiled
def _copy(source: Rounds, target: Rounds, touched: Ints) -> None:
    for slot in range(len(touched)):
        if touched[slot]:
            for position in range(source.lengths[slot]):
                target.visits[slot, position] = source.visits[slot, position]
            target.lengths[slot], target.costs[slot] = source.lengths[slot], source.costs[slot]
    for order in range(len(source.slots)):
        target.slots[order] = source.slots[order]


@compiled
def _cost(
    world: World, problem: Problem, sample: Sample, van: int, route: Ints, limit: float
) -> float:
    if len(route) < 2:
        return 0.0
    cost = planned_cost(world, problem, van, route)
    if cost >= limit:
        return np.inf
    return cost + expected_extra(world, problem.shifts[van], route, sample, limit - cost)


@compiled
def _total(problem: Problem, rounds: Rounds, movable: Ints) -> float:
    total = 0.0
    for cost in rounds.costs:
        total += cost
    for order in movable:
        total += problem.fallbacks[order] if rounds.slots[order] == NOWHERE else 0.0
    return total


@compiled
def _ruin(
    world: World, problem: Problem, rounds: Rounds, movable: Ints, removed: Ints, touched: Ints
) -> int:
    """Takes out an order's neighbours or round-mates, or any orders, and lists them shuffled."""
    seed, way = movable[np.random.randint(len(movable))], np.random.random()
    wanted, count = 1 + np.random.randint(min(MOST_REMOVED, len(movable))), 0
    home = rounds.slots[seed]
    mates = rounds.lengths[home] - 1 if home != NOWHERE and way < 0.3 else 0
    offset = np.random.randint(mates) if mates > wanted else 0
    for rank in range(wanted):
        if rank < mates:
            order = world.visits[rounds.visits[home, 1 + (offset + rank) % mates]].order
        elif way < 0.75:
            order = problem.neighbours[seed, min(rank + rank // 2, problem.neighbours.shape[1] - 1)]
        else:
            order = movable[np.random.randint(len(movable))]
        fresh = True
        for other in removed[:count]:
            fresh &= other != order
        if fresh:
            swap = np.random.randint(count + 1)
            removed[count] = removed[swap]
            removed[swap], count = order, count + 1
    for order in removed[:count]:
        slot, length = rounds.slots[order], 0
        if slot != NOWHERE:
            for visit in rounds.visits[slot, : rounds.lengths[slot]]:
                rounds.visits[slot, length] = visit
                length += world.visits[visit].order != order
            rounds.lengths[slot] = length if length > 1 else 0
            rounds.slots[order], touched[slot] = NOWHERE, 1
    return count


@compiled
def _place(
    world: World,
    problem: Problem,
    sample: Sample,
    rounds: Rounds,
    order: int,
    scratch: tuple[Floats, Floats, Ints],
) -> int:
    """Inserts the order where it adds least on average, and gives the slot."""
    latest, gaps, trial = scratch
    least, count, idle_van = problem.fallbacks[order], 0, -1
    chosen, depot, position, door = NOWHERE, 0, 0, 0
    for slot in range(len(rounds.vans)):
        van, route = rounds.vans[slot], rounds.visits[slot, : rounds.lengths[slot]]
        if len(route) and has_room(world, problem, van, route, order):
            before, count = count, list_gaps(world, problem, van, route, order, latest, gaps, count)
            for gap in range(before, count):
                gaps[gap, 3] = slot
        elif not len(route) and van != idle_van:
            idle_van, choices = van, world.visits[problem.doors[order]]
            for start in range(problem.stock.shape[1]):
                trial[0] = start
                if has_room(world, problem, van, trial[:1], order):
                    for visit in range(choices.first, choices.after):
                        trial[1] = visit
                        cost = _cost(world, problem, sample, van, trial[:2], least)
                        if cost < least:
                            least, chosen, depot, position, door = cost, slot, start, 1, visit
    for _ in range(min(count, MOST_TRIED)):  # by planned cost, which delays seldom lower
        gap = 0
        for other in range(count):
            gap = other if gaps[other, 0] < gaps[gap, 0] else gap
        if gaps[gap, 0] >= least:
            break
        gaps[gap, 0] = np.inf
        at, visit, slot = int(gaps[gap, 1]), int(gaps[gap, 2]), int(gaps[gap, 3])
        if np.random.random() < BLINK:
            continue
        length, old = rounds.lengths[slot], rounds.costs[slot]
        for index in range(length):
            trial[index + (index >= at)] = rounds.visits[slot, index]
        trial[at] = visit
        cost = _cost(world, problem, sample, rounds.vans[slot], trial[: length + 1], old + least)
        if cost - old < least:
            least, chosen, depot, position, door = cost - old, slot, trial[0], at, visit
    if chosen != NOWHERE:
        length = max(1, rounds.lengths[chosen])
        for index in range(length, position, -1):
            rounds.visits[chosen, index] = rounds.visits[chosen, index - 1]
        rounds.visits[chosen, 0], rounds.visits[chosen, position] = depot, door
        rounds.lengths[chosen], rounds.slots[order] = length + 1, chosen
        rounds.costs[chosen] += least
    return chosen


@compiled
def _reprice(world: World, problem: Problem, sample: Sample, rounds: Rounds, touched: Ints) -> None:
    for slot in range(len(touched)):
        if touched[slot]:
            route = rounds.visits[slot, : rounds.lengths[slot]]
            rounds.costs[slot] = _cost(world, problem, sample, rounds.vans[slot], route, np.inf)


@compiled
def anneal(
    world: World,
    problem: Problem,
    sample: Sample,
    movable: Ints,
    current: Rounds,
    draft: Rounds,
    steps: int,
    heat: float,
    seed: int,
) -> float:
    """Changes `current` at one temperature, and gives its cost over the sample."""
    np.random.seed(seed)
    touched, removed = np.ones(len(current.vans), np.int64), np.zeros(MOST_REMOVED, np.int64)
    room, choices = len(current.slots) + len(touched) + 2, 1
    for order in movable:
        door = world.visits[problem.doors[order]]
        choices = max(choices, door.after - door.first)
    scratch = np.empty(room), np.empty((room * choices, 4)), np.empty(room, np.int64)
    _reprice(world, problem, sample, current, touched)
    _copy(current, draft, touched)
    cost = _total(problem, current, movable)
    for _ in range(steps):
        touched[:] = 0
        count = _ruin(world, problem, draft, movable, removed, touched)
        _reprice(world, problem, sample, draft, touched)
        for order in removed[:count]:
            slot = _place(world, problem, sample, draft, order, scratch)
            if slot != NOWHERE:
                touched[slot] = 1
        changed = _total(problem, draft, movable)
        if changed < cost - heat * np.log(1 - np.random.random()):
            cost = changed
            _copy(draft, current, touched)
        else:
            _copy(current, draft, touched)
    return cost


def compile_now() -> None:
    figures, table = np.zeros(0), np.zeros((0, 0))
    row, rows = np.zeros(0, np.int64), np.zeros((0, 0), np.int64)
    shifts, vans, stock = np.zeros(1, SHIFT), np.zeros(0, VAN), np.zeros((0, 0, 0), np.bool_)
    problem = Problem(table, shifts, vans, table, table, stock, table, figures, row, rows)
    rounds, world = Rounds(row, rows, row, figures, row), empty_world()
    anneal(world, problem, Sample(0, table), row, rounds, rounds, 0, 0.0, 0)
    shifts["end"] = -1
    expected_extra(world, shifts[0], row, Sample(0, np.zeros((1, 0))), 0.0)
