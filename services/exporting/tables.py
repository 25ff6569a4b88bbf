"""The plan as rows and columns. Column names are released: add new ones at the end."""

import math
from dataclasses import asdict, dataclass

from model.live_state import Live
from model.units import clock
from services.exporting.owed import debts
from services.exporting.runs import Call, Dispatch, Run


@dataclass(frozen=True)
class Time:
    minute: float

    def __str__(self) -> str:
        return clock(self.minute)


Cell = str | float | Time | None


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[Cell]]


def stops_table(dispatch: Dispatch) -> Table:
    """A row for each order at each stop, then one for each unserved order."""
    day = dispatch.day
    on_earth = any(place.lat is not None for place in day.places)
    width = max((len(order.load) for order in day.orders), default=1)
    header = ["carrier", "kind", "stop", "task", "order", "customer", "phone", "address"]
    header += ["lat", "lon"] if on_earth else ["x", "y"]
    header += ["window opens", "window closes", "arrival", "start", "departure", "km", "notes"]
    header += ["load", *(f"load {axis + 1}" for axis in range(1, width))]

    def row(run: tuple[str, str], call: Call, served: bool, notes: str) -> list[Cell]:
        order, place = call.order, call.place
        times = (*call.window, call.arrival, call.start, call.departure)
        cells: list[Cell] = [*run, call.stop if served else None, call.task, order.id, order.name]
        cells += [order.phone, place.address]
        cells += [place.lat, place.lon] if on_earth else [place.x, place.y]
        cells += [*map(_time, times), _figure(call.km), notes]
        return [*cells, *order.load, *[None] * (width - len(order.load))]

    rows = [
        row((run.label, run.kind), call, True, call.order.notes)
        for run in dispatch.runs
        for call in run.calls
    ]
    for item in dispatch.plan.unserved:
        order = day.order[item.order]
        place, window = day.place[order.door.place], order.door.window
        call = Call(0, "deliver" if order.dropoff else "collect", order, place, window)
        rows.append(row(("", "unserved"), call, False, item.reason))
    return Table("Stops", header, rows)


def carriers_table(dispatch: Dispatch) -> Table:
    def row(run: Run) -> list[Cell]:
        cells: list[Cell] = [run.label, run.kind, len(run.orders), _figure(run.cost)]
        if run.route is None or run.figures is None:
            return cells
        figures = run.figures
        minutes = figures.driving_minutes, figures.service_minutes, figures.waiting_minutes
        cells += [_time(run.route.depart), _time(figures.finish), _time(run.route.break_start)]
        return [*cells, _figure(figures.distance), *map(_figure, minutes)]

    header = ["carrier", "kind", "orders", "cost", "leaves", "ends", "break", "km"]
    header += ["driving minutes", "service minutes", "waiting minutes"]
    return Table("Carriers", header, [row(run) for run in dispatch.runs])


def owed_table(dispatch: Dispatch, live: Live) -> Table:
    header = ["driver", "name", "phone", "owed", "for", "orders", "delivered", "failed"]
    rows: list[list[Cell]] = []
    for debt in debts(dispatch, live):
        cells: list[Cell] = [debt.driver, debt.name, debt.phone, debt.amount, debt.basis]
        cells += [len(debt.orders), debt.delivered, debt.failed]
        rows.append([*cells, ", ".join(debt.orders), "yes" if debt.simulated else "no"])
    return Table("Owed", [*header, "order ids", "simulated"], rows)


def costs_table(dispatch: Dispatch) -> Table:
    costs = dispatch.verdict.costs
    parts = asdict(costs) | {"revenue": -costs.revenue, "total": costs.total}
    return Table("Costs", ["part", "cost"], [[key, _figure(cost)] for key, cost in parts.items()])


def _time(minute: float | None) -> Time | None:
    return None if minute is None else Time(minute)


def _figure(value: float | None) -> float | None:
    return round(value, 2) + 0.0 if value is not None and math.isfinite(value) else None
