"""Hand moves, the timeline and exports as the day grows: python -m benchmarks.editing"""

import argparse
import os
import random
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from model.checker import check, priced
from model.day import Day, Order, Place, Site, Travel, Vehicle, Visit
from model.errors import BadInput
from model.events.desk import PlanAdopted
from model.plan import Carrier, Plan, Route, Stop
from model.state import State
from model.timetable import timetable
from services.editing.editor import Editor
from services.editing.moves import Target
from services.store.open_day import OpenDay
from services.travel.choose import router_for

ROUTE_ORDERS = 40


def planned_day(size: int) -> State:
    dice, names = random.Random(0), [str(number) for number in range(size)]
    places = (Place(name, dice.uniform(-5, 5), dice.uniform(-5, 5)) for name in names)
    groups = [names[first : first + ROUTE_ORDERS] for first in range(0, size, ROUTE_ORDERS)]
    day = Day(
        "day/1",
        Travel("plane"),
        (Place("store", 0, 0), *places),
        depots=(Site("store", "store"),),
        vehicles=(Vehicle("Van", "fleet", "store", count=len(groups), shift=(480, 1200)),),
        orders=tuple(Order(name, (1,), dropoff=(Visit(name, (480, 1100), 3),)) for name in names),
    )
    router, routes = router_for(day), []
    for unit, group in enumerate(groups):
        doors = (Stop("dropoff", (name,), name, 0) for name in group)
        stops = Stop("pickup", tuple(group), "store", 0), *doors
        routes.append(timetable(day, Route("Van", 0, stops, unit), router))
    return State(day, priced(day, Plan(routes=tuple(routes)), router))


def median_ms(work: Callable[[], object], times: int) -> float:
    spans = []
    for _ in range(times):
        began = time.perf_counter()
        work()
        spans.append(1000 * (time.perf_counter() - began))
    return statistics.median(spans)


def moves(state: State) -> None:
    day, dice, router = state.day, random.Random(1), router_for(state.day)
    editor = Editor(state, router, 0)

    def preview(gap: int | None) -> None:
        carrier = Carrier("vehicle", "Van", dice.randrange(day.vehicles[0].count))
        with suppress(BadInput):
            editor.move([dice.choice(day.orders).id], Target(carrier, gap))

    whole = median_ms(partial(check, day, state.plan, router), 3)
    first = median_ms(lambda: editor.board, 1)
    print(
        f"  checking the whole plan {whole:.1f} ms; picking up {first / whole:.2f} ({first:.1f} ms)"
    )
    for words, gap in (("best place", None), ("exact place", ROUTE_ORDERS // 2)):
        spent = median_ms(partial(preview, gap), 30)
        print(f"  cost at the {words}: {spent / whole:.2f} of that check ({spent:.1f} ms)")


def desk(state: State, folder: Path) -> None:
    from PySide6.QtWidgets import QApplication

    from gui.features.exporting import export
    from gui.window import Window

    window = Window()
    window.show()
    stored = OpenDay.create(folder / f"{len(state.day.orders)}.wayside", state.day)
    stored.record("Plan", PlanAdopted(state.plan))
    window.desk.take(stored)

    def longest_stall_ms() -> float:
        longest, last = 0.0, time.perf_counter()
        while not window.jobs.idle:
            QApplication.processEvents()
            threading.Event().wait(0.002)
            longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
        return 1000 * longest

    longest_stall_ms()
    window.show_panel("orders")
    QApplication.processEvents()
    rows = window.panel("orders").table.viewport()
    assert rows.isVisible(), "a hidden table paints nothing"
    table = median_ms(rows.repaint, 20)
    window.show_panel("timeline")
    QApplication.processEvents()
    frame = median_ms(window.panel("timeline").view.viewport().repaint, 20)
    print(f"  a frame of the timeline: {frame / table:.2f} of the orders table's ({frame:.1f} ms)")
    for form in ("csv", "xlsx", "manifests"):
        began = time.perf_counter()
        export(window, form, folder / form)
        stall = longest_stall_ms()
        print(f"  export {form}: {time.perf_counter() - began:.2f} s, longest stall {stall:.0f} ms")
    window.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=[200, 1000, 10_000])
    sizes = parser.parse_args().orders
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WAYSIDE_HOME"] = folder
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        from PySide6.QtWidgets import QApplication

        application = QApplication([])
        for size in sizes:
            print(f"{size:,} orders, {ROUTE_ORDERS} to a route")
            state = planned_day(size)
            moves(state)
            desk(state, Path(folder))
        application.quit()


if __name__ == "__main__":
    main()
