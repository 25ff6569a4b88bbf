"""PyVRP and VROOM on a plain day: one depot, one kind of van, deliveries with one window each."""

import time
from datetime import timedelta

import numpy as np

from model.day import Day
from model.errors import Unsupported
from model.units import bounds
from services.travel.choose import router_for

NEVER = 2**31 - 1
Curve = list[tuple[float, float]]  # seconds, and the best cost by then


class PlainDay:
    """The day in whole numbers, which both solvers need. Place 0 is the depot."""

    def __init__(self, day: Day) -> None:
        deliveries = all(len(order.dropoff) == 1 and not order.pickup for order in day.orders)
        if len(day.vehicles) != 1 or day.bids or not deliveries:
            raise Unsupported("the other solvers are given one kind of van and plain deliveries")
        van, visits = day.vehicles[0], [order.door for order in day.orders]
        distances, minutes = router_for(day).tables([van.start, *(v.place for v in visits)])
        self.scale = next(
            (
                s
                for s in (1, 10)
                if np.allclose(distances * s % 1 * (1 - distances * s % 1), 0, atol=1e-6)
            ),
            1000,
        )
        self.distances, self.times = (
            np.rint(t * self.scale).astype(int) for t in (distances, minutes)
        )
        self.count, self.capacity = van.count, round(van.capacity[0])
        self.shift = self._window(van.shift)
        self.stops = [
            (round(order.load[0]), round(visit.service * self.scale), self._window(visit.window))
            for order, visit in zip(day.orders, visits, strict=True)
        ]

    def _window(self, window: tuple[float | None, float | None]) -> tuple[int, int]:
        opens, closes = bounds(window)
        return round(opens * self.scale), round(min(closes * self.scale, NEVER))


def pyvrp_curve(day: PlainDay, seconds: float) -> Curve:
    import pyvrp

    clients = [
        pyvrp.Client(at, [load], service_duration=service, tw_early=opens, tw_late=closes)
        for at, (load, service, (opens, closes)) in enumerate(day.stops, 1)
    ]
    vans = pyvrp.VehicleType(day.count, [day.capacity], tw_early=day.shift[0], tw_late=day.shift[1])
    places = [pyvrp.Location(0, 0) for _ in day.distances]
    data = pyvrp.ProblemData(
        places, clients, [pyvrp.Depot(0)], [vans], [day.distances], [day.times]
    )
    curve: Curve = []
    began = time.perf_counter()

    def stop(best_cost: int) -> bool:
        elapsed = time.perf_counter() - began
        if best_cost < 2**60 and (not curve or best_cost / day.scale < curve[-1][1]):
            curve.append((min(elapsed, seconds), best_cost / day.scale))
        return elapsed >= seconds

    pyvrp.solve(data, stop, collect_stats=False)
    return curve


def vroom_curve(day: PlainDay, seconds: float) -> Curve:
    """VROOM reports nothing on the way, so this is one point: its deepest search, timed out."""
    import vroom

    problem = vroom.Input()
    problem.set_durations_matrix("car", day.times.astype(np.uint32))
    problem.set_costs_matrix("car", day.distances.astype(np.uint32))
    useful = 3 * sum(load for load, *_ in day.stops) // day.capacity + 20
    for number in range(min(day.count, useful)):
        shift = vroom.TimeWindow(*day.shift)
        problem.add_vehicle(vroom.Vehicle(number, 0, 0, capacity=[day.capacity], time_window=shift))
    for at, (load, service, window) in enumerate(day.stops, 1):
        windows = [vroom.TimeWindow(*window)]
        problem.add_job(vroom.Job(at, at, 0, service, vroom.Amount([load]), time_windows=windows))
    began = time.perf_counter()
    summary = problem.solve(5, nb_threads=1, timeout=timedelta(seconds=seconds)).summary
    return [] if summary.unassigned else [(time.perf_counter() - began, summary.cost / day.scale)]
