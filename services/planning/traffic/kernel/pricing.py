"""What a round of deliveries costs on average over a sample, and where an order fits best."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from services.compiling import compiled
from services.planning.traffic.kernel.driving import (
    FOLLOW_NEXT,
    SLACK,
    Floats,
    Ints,
    Records,
    World,
    drive,
)

VAN = np.dtype([(name, "f8") for name in ("base_cost", "distance_cost", "reach", "max_orders")])


class Problem(NamedTuple):
    """Visits begin with the depots, and a round begins with one of them."""

    distance: Floats  # between places
    shifts: Records  # of SHIFT, by van
    vans: Records  # of VAN
    capacity: Floats  # by van and axis
    order_costs: Floats  # by van and order
    stock: NDArray[np.bool_]  # by van, depot and order
    loads: Floats  # by order and axis
    fallbacks: Floats  # by order: what it costs in no round
    doors: Ints  # by order: its first dropoff visit
    neighbours: Ints  # by order: the nearest of those that may move


class Sample(NamedTuple):
    first_scenario: int
    opens: Floats


@compiled
def expected_extra(
    world: World, shift: Records, route: Ints, sample: Sample, limit: float
) -> float:
    """The mean cost of misses, lateness and overtime under R3; infinite once past `limit`."""
    total, count = 0.0, len(sample.opens)
    for row in range(count):
        scenario = sample.first_scenario + row
        total += drive(world, shift, route, scenario, sample.opens[row], FOLLOW_NEXT)[0]
        if total > limit * count:
            return np.inf
    return total / count


@compiled
def planned_cost(world: World, problem: Problem, van: int, route: Ints) -> float:
    """Without lateness, which the sample prices; infinite if mean times break a rule."""
    shift, terms = problem.shifts[van], problem.vans[van]
    here, now, distance, cost = shift.start, shift.depart, 0.0, terms.base_cost
    for index in route:
        visit = world.visits[index]
        now = max(now + world.minutes[here, visit.place], visit.opens)
        if now > visit.closes + SLACK:
            return np.inf
        distance += problem.distance[here, visit.place]
        cost += problem.order_costs[van, visit.order] if visit.order >= 0 else 0.0
        here, now = visit.place, now + visit.service
    if shift.end >= 0:
        now += world.minutes[here, shift.end]
        distance += problem.distance[here, shift.end]
    if now > shift.closes + SLACK or distance > terms.reach + SLACK:
        return np.inf
    return cost + terms.distance_cost * distance


@compiled
def has_room(world: World, problem: Problem, van: int, route: Ints, order: int) -> bool:
    if not problem.stock[van, route[0], order] or len(route) > problem.vans[van].max_orders:
        return False
    for axis in range(problem.loads.shape[1]):
        load = problem.loads[order, axis]
        for index in route[1:]:
            load += problem.loads[world.visits[index].order, axis]
        if load > problem.capacity[van, axis] + SLACK:
            return False
    return True


@compiled
def list_gaps(
    world: World,
    problem: Problem,
    van: int,
    route: Ints,
    order: int,
    latest: Floats,
    gaps: Floats,
    count: int,
) -> int:
    """Adds (planned extra cost, position, door) to `gaps` for each way that mean times allow."""
    visits, minutes, distance, shift = (
        world.visits,
        world.minutes,
        problem.distance,
        problem.shifts[van],
    )
    after, latest[len(route)] = shift.end, shift.closes
    for position in range(len(route) - 1, 0, -1):
        visit = visits[route[position]]
        onward = visit.service + (minutes[visit.place, after] if after >= 0 else 0.0)
        after, latest[position] = visit.place, min(visit.closes, latest[position + 1] - onward)
    here, now, choices = shift.start, shift.depart, visits[problem.doors[order]]
    for position in range(1, len(route) + 1):
        visit = visits[route[position - 1]]
        now = max(now + minutes[here, visit.place], visit.opens) + visit.service
        here = visit.place
        after = visits[route[position]].place if position < len(route) else shift.end
        for index in range(choices.first, choices.after):
            door = visits[index]
            start = max(now + minutes[here, door.place], door.opens)
            leaves, detour = start + door.service, distance[here, door.place]
            if after >= 0:
                leaves += minutes[door.place, after]
                detour += distance[door.place, after] - distance[here, after]
            if (
                start <= door.closes + SLACK
                and leaves <= latest[position] + SLACK
                and detour < np.inf
            ):
                extra = problem.vans[van].distance_cost * detour + problem.order_costs[van, order]
                gaps[count, 0], gaps[count, 1], gaps[count, 2] = extra, position, index
                count += 1
    return count
