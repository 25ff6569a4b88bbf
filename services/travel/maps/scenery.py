"""A map laid flat for drawing: what lies in a view, and where its names fit."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from services.travel.maps.atlas import Atlas
from services.travel.projection import Projection
from services.travel.router import Table

PATH, SERVICE, LOCAL, CONNECTING, MAIN, FAST = RANKS = range(6)
_RANK_OF = {
    **dict.fromkeys(("footway", "path", "cycleway", "track", "pedestrian", "steps"), PATH),
    **dict.fromkeys(("residential", "unclassified", "living_street", "road"), LOCAL),
    **dict.fromkeys(("secondary", "tertiary"), CONNECTING),
    **dict.fromkeys(("motorway", "trunk"), FAST),
    "service": SERVICE,
    "primary": MAIN,
}
# By rank: up to how many metres a pixel it is drawn, and named.
DRAWN_TO = (7, 10, 45, 200, 1500, math.inf)
NAMED_TO = (1, 1.5, 4.5, 14, 20, 20)
SETTLEMENT_NAMED_TO = (math.inf, 300, 80, 14)
MOST_NAMES = 250


class Frame(NamedTuple):
    """A rectangle of the map, in km, and the pixels that it is drawn on."""

    left: float
    top: float
    km_per_pixel: float
    width: int
    height: int

    @property
    def metres_per_pixel(self) -> float:
        return 1000 * self.km_per_pixel

    def bounds(self, spare_pixels: float = 0) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        scale, spare = self.km_per_pixel, spare_pixels * self.km_per_pixel
        right, bottom = self.left + self.width * scale, self.top - self.height * scale
        return self.left - spare, bottom - spare, right + spare, self.top + spare

    def pixels(self, points: Table) -> Table:
        return (points - (self.left, self.top)) * (1, -1) / self.km_per_pixel


class Label(NamedTuple):
    text: str
    x: float  # of its middle, in pixels
    y: float
    degrees: float
    settlement_rank: int | None


class Scenery:
    def __init__(self, atlas: Atlas, projection: Projection) -> None:
        self.atlas, self.projection = atlas, projection
        self.points = projection.to_map(*atlas.points.T)
        highways = (kind.get("highway", "").removesuffix("_link") for kind in atlas.kinds)
        self.ranks = np.array([_RANK_OF.get(highway, -1) for highway in highways])[atlas.way_kinds]
        self.way_of = atlas.way_of_points()
        self.low = np.minimum.reduceat(self.points, atlas.way_starts[:-1])
        self.high = np.maximum.reduceat(self.points, atlas.way_starts[:-1])
        self.water, self.parks = (self._indexed(shapes) for shapes in (atlas.water, atlas.parks))

    def _indexed(self, shapes: list[Any]) -> shapely.STRtree:
        def flat(lon_lat: Table) -> Table:
            return self.projection.to_map(lon_lat[:, 1], lon_lat[:, 0])

        return shapely.STRtree(shapely.transform(np.array(shapes, dtype=object), flat))

    def _in_view(self, frame: Frame) -> np.ndarray:
        left, bottom, right, top = frame.bounds(20)
        return np.asarray(((self.high >= (left, bottom)) & (self.low <= (right, top))).all(axis=1))

    def streets(self, frame: Frame) -> Iterator[tuple[int, Table, np.ndarray]]:
        """Each rank that shows at this scale: its pixels, and which are joined to the next."""
        in_view = self._in_view(frame)
        for rank in RANKS:
            if frame.metres_per_pixel <= DRAWN_TO[rank]:
                rows = np.flatnonzero((in_view & (self.ranks == rank))[self.way_of])
                joined = np.diff(self.way_of[rows], append=-1) == 0
                yield rank, frame.pixels(self.points[rows]), joined

    def shapes(self, kind: shapely.STRtree, frame: Frame) -> Iterator[tuple[bool, list[Table]]]:
        """Of `water` or `parks`: whether each shape is an area, and its rings or line in pixels."""
        bounds = frame.bounds(20)
        for shape in kind.geometries[kind.query(shapely.box(*bounds))]:
            if shape.length < 6 * frame.km_per_pixel:
                continue
            with suppress(shapely.GEOSException):  # a badly mapped lake is left out
                seen = shapely.clip_by_rect(shape, *bounds)
                for part in shapely.get_parts(
                    seen.simplify(frame.km_per_pixel / 3, preserve_topology=False)
                ):
                    area = isinstance(part, shapely.Polygon)
                    lines = shapely.get_rings(part) if area else [part]
                    yield area, [frame.pixels(shapely.get_coordinates(line)) for line in lines]

    def labels(self, frame: Frame, width_of: Callable[[str, int | None], float]) -> Iterator[Label]:
        """Names that overlap no other, the most important first."""
        taken: list[Any] = []
        for label in (*self._settlement_labels(frame), *self._street_labels(frame, width_of)):
            turn, half = (
                math.radians(label.degrees),
                width_of(label.text, label.settlement_rank) / 2,
            )
            reach, middle = half * np.array([math.cos(turn), math.sin(turn)]), (label.x, label.y)
            line = shapely.LineString([middle - reach, middle + reach])
            if not shapely.dwithin(line, taken, 18).any():
                taken.append(line)
                yield label

    def _settlement_labels(self, frame: Frame) -> Iterator[Label]:
        for name, rank, point in sorted(self.atlas.settlements, key=lambda place: place.rank):
            if frame.metres_per_pixel <= SETTLEMENT_NAMED_TO[rank]:
                x, y = frame.pixels(self.projection.to_map(*point))
                if 0 < x < frame.width and 0 < y < frame.height:
                    yield Label(name, x, y, 0, rank)

    def _street_labels(
        self, frame: Frame, width_of: Callable[[str, int | None], float]
    ) -> Iterator[Label]:
        """Each street is named on its straight stretch nearest the middle, if the name fits."""
        atlas, by_name = self.atlas, defaultdict(list)
        named = (frame.metres_per_pixel <= np.array([*NAMED_TO, 0]))[self.ranks]
        ways = np.flatnonzero(named & (atlas.way_names > 0) & self._in_view(frame))
        for way in ways[np.argsort(-self.ranks[ways], kind="stable")]:
            by_name[atlas.words[atlas.way_names[way]]].append(way)
        for name, parts in list(by_name.items())[:MOST_NAMES]:
            spans = (slice(*atlas.way_starts[way : way + 2]) for way in parts)
            street = shapely.MultiLineString([frame.pixels(self.points[span]) for span in spans])
            seen = shapely.clip_by_rect(shapely.line_merge(street), 0, 0, frame.width, frame.height)
            room = width_of(name, None)
            pieces = shapely.get_parts(seen.simplify(3, preserve_topology=False))
            pieces = shapely.segmentize(pieces[shapely.length(pieces) > room], 3 * room + 1)
            points, piece = shapely.get_coordinates(pieces, return_index=True)
            steps, middles = np.diff(points, axis=0), (points[1:] + points[:-1]) / 2
            fits = np.flatnonzero((np.diff(piece) == 0) & (np.hypot(*steps.T) > room))
            if len(fits):
                best = fits[
                    np.hypot(*(middles[fits] - (frame.width / 2, frame.height / 2)).T).argmin()
                ]
                upright = (math.degrees(math.atan2(steps[best, 1], steps[best, 0])) + 90) % 180 - 90
                yield Label(name, middles[best, 0], middles[best, 1], upright, None)


scenery_for = lru_cache(maxsize=2)(Scenery)
