"""VROOM's JSON input. The day's distance is whatever VROOM would charge for, so costs compare."""

from collections.abc import Callable, Iterator
from typing import Any

from msgspec import Struct

from model.day import Travel
from model.errors import BadInput
from services.importing.foreign.vroom_records import (
    Costs,
    Job,
    Point,
    Problem,
    Shipment,
    Span,
    Step,
    Tables,
    Van,
)
from services.importing.json_faults import convert

Data = dict[str, Any]
_DAY_SECONDS = 86_400


def recognises(data: Any) -> bool:
    return isinstance(data, dict) and "format" not in data and bool({"jobs", "shipments"} & {*data})


def as_day(data: Data, tell: Callable[[str], None]) -> Data:
    problem = convert(data, Problem)
    translation = _Translation(problem)
    day = translation.day()
    if ignored := sorted({*_unknown_keys(data, problem, ""), *translation.ignored}):
        tell(f"Not honoured: {'; '.join(ignored)}.")
    return day


def _unknown_keys(data: Any, read: Any, path: str) -> Iterator[str]:
    if isinstance(read, Struct | dict):
        for key, value in data.items():
            if isinstance(read, dict):
                yield from _unknown_keys(value, read[key], f"{path}{key}.")
            elif key in read.__struct_fields__:
                yield from _unknown_keys(value, getattr(read, key), f"{path}{key}.")
            else:
                yield path + key
    elif isinstance(read, tuple) and read and isinstance(read[0], Struct):
        for value, item in zip(data, read, strict=True):
            yield from _unknown_keys(value, item, path)


class _Translation:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.ignored: set[str] = set()
        self.profile = problem.vehicles[0].profile if problem.vehicles else "car"
        older = Tables(problem.matrix) if problem.matrix else None
        self.tables = problem.matrices.get(self.profile, older)
        self.ignored |= {f"matrices.{name}" for name in problem.matrices if name != self.profile}
        by_km = any(van.costs and van.costs.per_km for van in problem.vehicles)
        self.in_km = not self.tables or bool(by_km and self.tables.distances)
        size = len(self.tables.durations) if self.tables else 0
        self.places: dict[Any, Data] = {row: {"id": f"p{row}"} for row in range(size)}
        self.midnight = self._midnight()

    def day(self) -> Data:
        orders = [order for job in self.problem.jobs for order in self._job(job)]
        orders += map(self._shipment, self.problem.shipments)
        vans = [self._van(van) for van in self.problem.vehicles]
        starts = dict.fromkeys(van["start"] for van in vans)
        return {
            "format": "day/1",
            "travel": self._travel(),
            "places": [*self.places.values()],
            "depots": [{"id": f"depot {place}", "place": place} for place in starts],
            "vehicles": vans,
            "orders": orders,
        }

    def _midnight(self) -> float:
        """Unix times are counted from the midnight before the earliest."""
        steps: list[Step] = [*self.problem.jobs]
        steps += (step for s in self.problem.shipments for step in (s.pickup, s.delivery))
        spans = [span for step in steps for span in step.time_windows]
        spans += (van.time_window for van in self.problem.vehicles if van.time_window)
        earliest = min((opens for opens, _ in spans if opens), default=0)
        return earliest // _DAY_SECONDS * _DAY_SECONDS

    def _window(self, span: Span) -> list[float]:
        return [max(0, second - self.midnight) / 60 for second in span]

    def _travel(self) -> Data:
        if not self.tables:
            self.ignored.add("road times, as there are no matrices: distances are estimates")
            return {"kind": "earth"}
        distance: Any = self.tables.costs or self.tables.durations
        if self.in_km:
            distance = [[metres / 1000 for metres in row] for row in self.tables.distances or ()]
        if self.tables.costs if self.in_km else self.tables.distances:
            self.ignored.add(f"matrices.{self.profile}.{'costs' if self.in_km else 'distances'}")
        minutes = [[seconds / 60 for seconds in row] for row in self.tables.durations]
        return {"kind": "matrix", "distance": distance, "time": minutes}

    def _place(self, point: Point | None, index: int | None, owner: str) -> Data:
        position = {"lon": point[0], "lat": point[1]} if point else {}
        if self.tables:
            if index not in self.places:
                raise BadInput(f"{owner}: it needs an index into the matrix, below its size")
            self.places[index].update(position)
            return self.places[index]
        if not point:
            raise BadInput(f"{owner}: it needs a location, as there are no matrices")
        return self.places.setdefault(point, {"id": f"p{len(self.places)}", **position})

    def _visits(self, step: Step) -> list[Data]:
        place = self._place(step.location, step.location_index, f"task {step.id}")
        if step.setup:
            place["parking"] = max(place.get("parking", 0), step.setup / 60)
        visit = {"place": place["id"], "service": step.service / 60}
        return [{**visit, "window": self._window(span)} for span in step.time_windows] or [visit]

    def _job(self, job: Job) -> Iterator[Data]:
        order = {"id": str(job.id), "name": job.description, **_demands(job)}
        visits, delivery = self._visits(job), job.delivery or job.amount
        if not any(job.pickup) or any(delivery):
            yield {**order, "load": delivery, "dropoff": visits}
            order["id"] = f"{job.id} return"
            visits = [{**visit, "service": 0} for visit in visits]
        if any(job.pickup):
            self.ignored.add("jobs.pickup as part of one visit: it is a return to a depot")
            yield {**order, "load": job.pickup, "pickup": visits}

    def _shipment(self, shipment: Shipment) -> Data:
        return {
            "id": f"shipment {shipment.pickup.id}",
            "name": shipment.delivery.description or shipment.pickup.description,
            "load": shipment.amount,
            "pickup": self._visits(shipment.pickup),
            "dropoff": self._visits(shipment.delivery),
            **_demands(shipment),
        }

    def _van(self, van: Van) -> Data:
        start, end = (
            self._place(point, index, f"vehicle {van.id}")["id"]
            if point or index is not None
            else None
            for point, index in ((van.start, van.start_index), (van.end, van.end_index))
        )
        if not start and not end:
            raise BadInput(f"vehicle {van.id}: it needs a start or an end")
        if not start:
            self.ignored.add("vehicles without a start: they start at their end")
        if van.profile != self.profile:
            self.ignored.add(f"vehicles.profile '{van.profile}'")
        if van.max_tasks is not None and self.problem.shipments:
            self.ignored.add("vehicles.max_tasks counting a shipment twice")
        return {
            "id": str(van.id),
            "name": van.description,
            "kind": "fleet",
            "start": start or end,
            "end": end,
            "capacity": van.capacity,
            "skills": [*map(str, van.skills)],
            "shift": self._window(van.time_window) if van.time_window else [None, None],
            "max_orders": van.max_tasks,
            "break": self._break(van),
            **self._rates(van),
        }

    def _break(self, van: Van) -> Data | None:
        spans = [(span, rest.service) for rest in van.breaks for span in rest.time_windows]
        if len(spans) > 1 or len(spans) < len(van.breaks):
            self.ignored.add("vehicles.breaks other than the first with a time window")
        return {"window": self._window(spans[0][0]), "minutes": spans[0][1] / 60} if spans else None

    def _rates(self, van: Van) -> Data:
        costs, in_seconds = (
            van.costs or Costs(),
            not (self.in_km or (self.tables and self.tables.costs)),
        )
        rate, longest, unmet = 1.0, None, {"max_distance", "max_travel_time"}
        if in_seconds:
            rate, longest, unmet = costs.per_hour / 3600, van.max_travel_time, {"max_distance"}
        elif self.in_km:
            hourly = 0 if self.tables else costs.per_hour / 60 / Travel("earth").pace
            rate, unmet = costs.per_km + hourly, {"max_travel_time"}
            longest = van.max_distance and van.max_distance / 1000
        self.ignored |= {f"vehicles.{key}" for key in unmet if getattr(van, key) is not None}
        if self.in_km and self.tables and costs.per_hour:
            self.ignored.add("vehicles.costs.per_hour")
        if not self.in_km and costs.per_km:
            self.ignored.add("vehicles.costs.per_km")
        return {"fixed_cost": costs.fixed, "distance_cost": rate, "max_distance": longest}


def _demands(task: Job | Shipment) -> Data:
    return {"skills": [*map(str, task.skills)], "priority": task.priority}
