"""Many drivers bid at once over loopback, with the real window on the other end.

    python -m benchmarks.portal [--drivers 200] [--bids 5] [--orders 200]

The baseline is one driver bidding alone. The drivers run in a process of their own.
"""

import argparse
import http.client
import itertools
import json
import multiprocessing
import os
import random
import secrets
import statistics
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

Placed = tuple[str, str, float, float, float]  # token, bundle, price, when sent, when answered


def ask(line: http.client.HTTPConnection, token: str, path: str, body: dict | None = None) -> dict:
    headers = {"Authorization": f"Bearer {token}", "Idempotency-Key": secrets.token_hex()}
    line.request("POST" if body else "GET", f"/api/v1/{path}", body and json.dumps(body), headers)
    answer = line.getresponse()
    content = json.loads(answer.read())
    assert answer.status == 200, content
    return content


def connect(port: int) -> http.client.HTTPConnection:
    return http.client.HTTPConnection("127.0.0.1", port, timeout=120)


def join(port: int, store_code: str, drivers: int) -> list[str]:
    line = connect(port)
    names = (f"Driver {number + 1}" for number in range(drivers))
    return [ask(line, store_code, "join", {"name": name})["token"] for name in names]


def rush(port: int, tokens: list[str], bids: int) -> list[Placed]:
    """Each driver, on a connection of their own, bids as fast as they are answered."""
    together = threading.Barrier(len(tokens), timeout=120)

    def drive(token: str) -> list[Placed]:
        chance, placed = random.Random(tokens.index(token)), []
        offers = ask(connect(port), token, "offers")["offers"]
        together.wait()
        line = connect(port)
        for offer in chance.sample(offers, bids):
            bid, sent = {"bundle": offer["bundle"], "price": chance.randrange(3, 30)}, time.time()
            ask(line, token, "bids", bid)
            placed.append((token, bid["bundle"], bid["price"], sent, time.time()))
            ask(line, token, "me")  # as the page does
        return placed

    with ThreadPoolExecutor(len(tokens)) as pool:
        return [bid for placed in pool.map(drive, tokens) for bid in placed]


def measure(folder: Path, drivers: int, bids: int, orders: int) -> None:
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication

    from benchmarks.busy_desk import town_day
    from gui import app, settings
    from services.portal import links
    from services.portal.offers import bundle_key
    from services.store.open_day import OpenDay, read_stored_day

    def wait_until(done) -> float:
        """Runs the window meanwhile. Returns its longest stall, in seconds."""
        loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]
        timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), done() and loop.quit()))
        timer.start()
        loop.exec()
        timer.stop()
        return max(later - earlier for earlier, later in itertools.pairwise(ticks))

    def note_shown() -> None:
        now = time.time()
        for row in listed.rows:
            shown.setdefault(row.id, (row.bid, now))

    def run(tokens: list[str], bids: int) -> dict[str, float]:
        future = phones.submit(rush, line.server.port, tokens, bids)
        stall = wait_until(future.done)
        placed, stored = future.result(), read_stored_day(path)
        wait_until(lambda: len(shown) == len(stored.day.bids))
        kept = {(b.driver, bundle_key(b.orders), b.price) for b in stored.day.bids}
        seen = {(b.driver, bundle_key(b.orders)): at for b, at in shown.values()}
        driver = {token: stored.portal.links[token].subject for token in tokens}
        answers = [answered - sent for *_, sent, answered in placed]
        return {
            "bids": len(placed),
            "bids lost": sum((driver[t], key, price) not in kept for t, key, price, *_ in placed),
            "bids a second": len(placed) / (max(p[4] for p in placed) - min(p[3] for p in placed)),
            "median answer, s": statistics.median(answers),
            "slowest answer, s": max(answers),
            "slowest from sent to panel, s": max(seen[driver[p[0]], p[1]] - p[3] for p in placed),
            "window's longest stall, s": stall,
        }

    path, shown = folder / "rush.wayside", {}
    OpenDay.create(path, town_day(orders)).close()
    settings.remember("phones/port", 0)
    application = QApplication([])
    window = app.start(str(path))
    wait_until(lambda: window.desk.open_day and window.jobs.idle)
    window.show_panel("bids")
    window.show_panel("phones")
    listed = window.panel("bids").bids
    listed.model().modelReset.connect(note_shown)
    line = window.panel("phones").line
    line.start()
    wait_until(lambda: window.jobs.idle)
    day = window.desk.open_day
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as phones:
        code = links.links_for(day, "join")[0].token
        first, *crowd = phones.submit(join, line.server.port, code, 1 + drivers).result()
        links.admit(day, [first, *crowd])
        wait_until(lambda: window.desk.state is day.state and window.jobs.idle)
        alone, together = run([first], 20), run(crowd, bids)
    window.close()
    application.quit()
    print(f"{'':30} {'1 driver':>10} {f'{drivers} drivers':>12} {'ratio':>8}")
    for name, figure in together.items():
        ratio = f"{figure / alone[name]:.1f}" if alone[name] else ""
        print(f"{name:30} {alone[name]:10.4g} {figure:12.4g} {ratio:>8}")
    assert alone["bids lost"] == together["bids lost"] == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drivers", type=int, default=200)
    parser.add_argument("--bids", type=int, default=5, help="per driver")
    parser.add_argument("--orders", type=int, default=200)
    args = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WAYSIDE_HOME"] = folder
        measure(Path(folder), args.drivers, args.bids, args.orders)


if __name__ == "__main__":
    main()
