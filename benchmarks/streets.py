"""Road tables beside a real OSRM, and the map's frame rate: python -m benchmarks.streets EXTRACT"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np

from benchmarks.real_osrm import ABSENT, osrm_folder, osrm_server
from model.day import Day, Order, Place, Site, Travel, Visit
from services.travel.maps.atlas import Atlas, Point
from services.travel.maps.library import open_atlas
from services.travel.measured import Survey
from services.travel.osrm import Osrm
from services.travel.pathfinding import warm_up
from services.travel.roads.network import Network

Result = TypeVar("Result")
LIECHTENSTEIN = Path(__file__).parents[2] / "shared/data/osm/liechtenstein-latest.osm.pbf"
FRAMES = 120


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def homes(atlas: Atlas, count: int) -> list[Point]:
    """Spots a few metres from ordinary streets."""
    ordinary = ("residential", "unclassified", "tertiary", "secondary")
    kinds = np.array([kind.get("highway") in ordinary for kind in atlas.kinds])
    random = np.random.default_rng(0)
    points = random.choice(atlas.points[kinds[atlas.way_kinds][atlas.way_of_points()]], count)
    return [(lat, lon) for lat, lon in (points + random.normal(0, 5e-5, points.shape)).tolist()]


def tables(extract: Path, work: Path, size: int, profile: str) -> None:
    atlas = open_atlas(str(extract))
    *points, extra = homes(atlas, size + 1)
    network, building = timed(lambda: Network(atlas, profile))
    survey = Survey(network)
    sheet, whole = timed(lambda: survey.sheet(points))
    one_more = timed(lambda: survey.sheet([*points, extra]))[1]
    print(f"{profile}: network {building:.2f} s; {size} x {size} table {whole:.2f} s")
    print(f"  one more place: {one_more / whole:.3f} of the table ({one_more:.3f} s)")
    if not (osrm := osrm_folder()):
        print(f"  {ABSENT}")
        return
    with osrm_server(osrm, extract, work, profile) as url:
        theirs, asking = timed(lambda: Osrm(url, profile).tables(points, points))
    print(f"  table: {whole / asking:.2f} of OSRM's time over HTTP ({asking:.2f} s)")
    both = np.isfinite(sheet.cells[0] + theirs[0]) & (theirs > 0).all(axis=0)
    for name, ours, reference in zip(("distance", "time"), sheet.cells, theirs, strict=True):
        median, worse = np.percentile(abs(ours[both] / reference[both] - 1), (50, 90))
        print(f"  {name} error against OSRM: median {median:.2%}, 90th percentile {worse:.2%}")
    print(f"  pairs compared: {both.mean():.1%}")


def frame_seconds(day: Day, file: Path) -> tuple[float, float]:
    """The mean and the longest frame while the real window pans."""
    from PySide6.QtWidgets import QApplication

    from gui.window import Window
    from services.store.open_day import OpenDay

    app = QApplication.instance() or QApplication([])
    window = Window()
    window.show()
    window.desk.take(OpenDay.create(file, day))
    for _ in range(2):
        rest = time.monotonic() + 0.3
        while time.monotonic() < rest or not window.jobs.idle:
            app.processEvents()
            time.sleep(0.01)

    def frame(number: int) -> None:
        window.map.box.translateBy(x=window.map.reach * (1 if number % 40 < 20 else -1))
        app.processEvents()
        window.map.viewport().repaint()

    seconds = [timed(lambda number=number: frame(number))[1] for number in range(FRAMES)]  # type: ignore[misc]
    window.close()
    return float(np.mean(seconds)), max(seconds)


def panning(extract: Path, work: Path, orders: int) -> None:
    atlas = open_atlas(str(extract))
    places = tuple(Place(str(n), lat=a, lon=b) for n, (a, b) in enumerate(homes(atlas, orders)))
    parcels = tuple(Order(place.id, (1,), dropoff=(Visit(place.id),)) for place in places)
    (bare, _), (mapped, longest) = (
        frame_seconds(
            Day("day/1", Travel("earth", map=name), places, "", (Site("s", "0"),), orders=parcels),
            work / f"{len(name)}.wayside",
        )
        for name in ("", str(extract))
    )
    segments = len(atlas.points) - len(atlas.way_ids)
    print(f"panning {orders:,} orders over {segments:,} street segments: {1 / mapped:.0f} frames/s")
    print(f"  a frame: {mapped / bare:.2f} of one without streets ({1000 * mapped:.1f} ms)")
    print(f"  longest frame: {1000 * longest:.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path, nargs="?", default=LIECHTENSTEIN)
    parser.add_argument("--places", type=int, default=1000, help="of the table (1000)")
    parser.add_argument("--orders", type=int, default=5000, help="on the map; 0 skips it (5000)")
    args = parser.parse_args()
    if not args.extract.is_file():
        parser.exit(message=f"Skipped: there is no extract at {args.extract}\n")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WAYSIDE_HOME"] = folder
        warm_up()
        print(
            f"reading {args.extract.name}: {timed(lambda: open_atlas(str(args.extract)))[1]:.2f} s"
        )
        for profile in ("car", "bicycle"):
            tables(args.extract, Path(folder), args.places, profile)
        if args.orders:
            panning(args.extract, Path(folder), args.orders)


if __name__ == "__main__":
    main()
