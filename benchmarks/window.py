"""How long the window ever keeps the dispatcher waiting.

A timer beats on the window's thread, and the longest gap between beats is the stall. Each is set
against the time to repaint the idle window. `--cold` also compiles everything afresh meanwhile.
"""

import argparse
import os
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from gui.app import start
from gui.features.days import open_new
from gui.planner import Planner
from gui.window import Window
from model.day import Bid, Bundle, Day, Order, Place, Site, Travel, Vehicle, Visit

BEAT_MILLISECONDS = 2
QUIET_BEATS = 50  # with no job running, before a trial counts as over


def large_day(orders: int, bids: int) -> Day:
    rng = random.Random(1)
    places = [Place(str(n), rng.gauss(0, 8), rng.gauss(0, 8)) for n in range(orders)]
    places.sort(key=lambda place: (round(place.x or 0), place.y))
    names = [place.id for place in places]
    bundles = [Bundle(f"B{n}", tuple(names[n : n + 4])) for n in range(0, orders, 4)]
    return Day(
        "day/1",
        Travel("plane", 0.5),
        (Place("store", 0, 0), *places),
        name=f"{orders} orders",
        depots=(Site("store", "store"),),
        vehicles=(Vehicle("van", "fleet", "store", count=orders // 50, capacity=(60,)),),
        orders=tuple(Order(name, (1,), dropoff=(Visit(name),)) for name in names),
        bundles=tuple(bundles),
        bids=tuple(
            Bid(f"b{n}", f"Driver {n % 499}", rng.choice(bundles).orders, rng.uniform(2, 12))
            for n in range(bids)
        ),
    )


class Trials:
    def __init__(self, window: Window) -> None:
        self.window = window
        self.stalls: dict[str, float] = {}

    def run(self, title: str, *steps: Callable[[], object]) -> None:
        """Takes a step every few beats, then waits for the jobs that they started."""
        loop, timer, waiting = QEventLoop(), QTimer(), list(steps)
        last, longest, quiet = time.perf_counter(), 0.0, 0

        def beat() -> None:
            nonlocal last, longest, quiet
            now = time.perf_counter()
            last, longest = now, max(longest, now - last)
            quiet = quiet + 1 if self.window.jobs.idle else 0
            if waiting and quiet > 2:
                quiet = 0
                waiting.pop(0)()
            elif quiet > QUIET_BEATS:
                loop.quit()

        timer.setTimerType(Qt.TimerType.PreciseTimer)
        timer.timeout.connect(beat)
        timer.start(BEAT_MILLISECONDS)
        loop.exec()
        timer.stop()
        self.stalls[title] = longest

    def action(self, name: str) -> Callable[[], object]:
        return self.window.named_actions[name].trigger

    def table(self, title: str, panel: str, table: str, sought: str) -> None:
        self.run(f"{title}: show", partial(self.window.show_panel, panel))
        view = getattr(self.window.panel(panel), table)
        scroll, sort = view.verticalScrollBar().setValue, view.sortByColumn
        self.run(f"{title}: scroll", *(partial(scroll, 97 * n) for n in range(20)))
        columns = range(view.model().columnCount())
        self.run(
            f"{title}: sort", *(partial(sort, n, Qt.SortOrder.AscendingOrder) for n in columns)
        )
        self.run(f"{title}: search", partial(view.search, sought), partial(view.search, ""))
        self.run(f"{title}: select all", view.selectAll, view.clearSelection)


def repaint_seconds(window: Window) -> float:
    def once() -> float:
        began = time.perf_counter()
        window.grab()
        return time.perf_counter() - began

    return statistics.median(once() for _ in range(9))


def measure(plan_seconds: float) -> None:
    began = time.perf_counter()
    window = start(None)
    QApplication.processEvents()
    print(f"The window is built and drawn in {time.perf_counter() - began:.2f} s, after imports.")
    trials = Trials(window)
    trials.run("launch, with the demo day")
    repaint = repaint_seconds(window)
    for planner in window.findChildren(Planner):
        planner.choose(seconds=plan_seconds)
    trials.run("plan the demo day", trials.action("plan"))
    for orders, bids in ((5_000, 0), (10_000, 50_000)):
        size = f"{orders:,} orders"
        trials.run(f"{size}: open", partial(open_new, window, partial(large_day, orders, bids)))
        trials.run(f"{size}: plan", trials.action("plan"))
        trials.run(f"{size}: pan the map", *[partial(window.map.box.translateBy, x=0.3)] * 20)
    trials.table("10,000 orders", "orders", "table", "van 1")
    trials.table("50,000 bids", "bids", "bids", "driver 12")
    trials.run("50,000 bids: accept", trials.action("accept_recommended"))
    trials.run("50,000 bids: undo", trials.action("undo"))
    window.close()
    print(f"{'Longest stall':34}{'seconds':>9}{'repaints':>10}   (one takes {repaint:.4f} s)")
    for title, seconds in trials.stalls.items():
        print(f"{title:34}{seconds:9.3f}{seconds / repaint:10.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cold", action="store_true", help="start with nothing compiled")
    parser.add_argument("--seconds", type=float, default=2, help="for each plan (2)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["WAYSIDE_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        if args.cold:
            os.environ["WAYSIDE_COMPILED"] = str(Path(home, "compiled"))
        app = QApplication([])
        measure(args.seconds)
        app.quit()


if __name__ == "__main__":
    main()
