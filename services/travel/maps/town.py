"""Larkford, the invented town of the examples. Stored days lie on it, so it must never change.

It is drawn with a ruler, in km from its centre, and then all of it is gently bent.
"""

import math
import random
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import affinity

from services.travel.maps.atlas import Address, Atlas, AtlasBuilder, Point, Settlement, Tags
from services.travel.router import Table

TOWN = "Larkford"
CENTRE = (50.0, 10.0)
# The roads out of town: each one's bearing in degrees from east, and its village and the km to it.
VILLAGES = (
    (8, "Eastwold", 5.6),
    (52, "Thornby", 4.7),
    (104, "Highmoor", 3.9),
    (158, "Westcombe", 5.5),
    (203, "Fernhollow", 5.2),
    (256, "Southmead", 4.0),
    (318, "Reedham Cross", 4.9),
)
STEMS = """Acorn Alder Anchor Apple Ash Aspen Barley Beacon Beech Birch Bramble Brewery Brook Canal
Castle Cedar Chapel Cherry Chestnut Church Clover College Copper Corn Dairy Elm Falcon Fern Ferry
Field Forge Foundry Fox Garden Granary Hawthorn Hazel Heath Heron Hill Holly Ivy Juniper Kiln
Lantern Larch Laurel Lime Linden Maple Market Meadow Mill Oak Orchard Otter Pine Plum Poplar Pottery
Quarry Rose Rowan School Spring Station Swan Tannery Tower Vine Walnut Weaver Well Willow Yew"""
ENDINGS = ("Street", "Lane", "Road", "Avenue", "Way", "Row", "Walk")
MAIN: Tags = {"highway": "primary", "maxspeed": "50"}
RING: Tags = {"highway": "secondary", "maxspeed": "45"}
COUNTRY: Tags = {"highway": "tertiary", "maxspeed": "60"}
LOCAL: Tags = {"highway": "residential", "maxspeed": "30"}
HOUSE_GAP_KM = 0.085


class Street(NamedTuple):
    name: str
    tags: Tags
    line: Any
    town: str = TOWN


def generated_town() -> Atlas:
    river = shapely.LineString(
        [(x, 0.3 * x - 0.75 + 0.33 * math.sin(1.15 * x + 0.4)) for x in np.arange(-25, 25, 0.1)]
    )
    lakes = [_blob(-1.9, 1.45, 0.3, 1), _blob(3.9, -1.5, 0.42, 2)]
    water = shapely.union_all([river.buffer(0.055), *lakes])
    greens = [(-1.85, 1.4, 0.52), (1.0, 1.05, 0.3), (0.4, -2.1, 0.36), (-1.05, -0.1, 0.2)]
    woods = [(0.9, 4.0, 0.75), (-4.6, 0.1, 0.8), (4.5, 2.3, 0.7), (1.3, -3.9, 0.7), (-3, 3.7, 0.6)]
    parks = [_blob(x, y, radius, x) for x, y, radius in greens + woods]
    unbuilt = shapely.union_all([water.buffer(0.06), *parks])

    builder = AtlasBuilder()
    main = list(_main_roads())
    _add_streets(builder, main + list(_side_streets(main, unbuilt)))
    for shapes, drawn in ((builder.water, shapely.get_parts(water)), (builder.parks, parks)):
        shapes.extend(shapely.transform(drawn, lambda flat: _on_earth(flat)[:, ::-1]))
    spots = [
        (TOWN, 1, (-0.6, 0.5)),
        *((name, 2, polar(km + 0.5, at + 7)) for at, name, km in VILLAGES),
    ]
    builder.settlements += [Settlement(n, rank, on_earth(*spot)) for n, rank, spot in spots]
    return builder.build()


def on_earth(x: float, y: float) -> Point:
    """Where the spot drawn x km east and y km north of the centre ends up."""
    lat, lon = _on_earth(np.array([[x, y]]))[0]
    return float(lat), float(lon)


def _on_earth(flat: Table) -> Table:
    x, y = flat.T
    east = x + 0.17 * np.sin(1.1 * y + 0.5 * x) + 0.05 * np.sin(3.1 * y - 1.3 * x)
    north = y + 0.17 * np.sin(0.9 * x - 0.6 * y) + 0.05 * np.sin(2.7 * x + 1.7 * y)
    lat, lon = CENTRE
    return np.round(np.column_stack([lat + north / 111.2, lon + east / 71.5]), 6)


def polar(km: float, degrees: float) -> tuple[float, float]:
    return km * math.cos(math.radians(degrees)), km * math.sin(math.radians(degrees))


def _blob(x: float, y: float, radius: float, twist: float) -> Any:
    angle = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    reach = radius * (1 + 0.12 * np.sin(2 * angle + twist) + 0.08 * np.sin(3 * angle + 2 * twist))
    return shapely.Polygon(np.column_stack([x + reach * np.cos(angle), y + reach * np.sin(angle)]))


def _main_roads() -> Iterator[Street]:
    yield Street("Old Wall", RING, _blob(0, 0.1, 0.45, 2).exterior)
    yield Street("Ring Road", RING, _blob(0, 0, 1.75, 0.6).exterior)
    for degrees, village, km in VILLAGES:
        line = shapely.LineString([polar(0.3, degrees), polar(km + 14, degrees)])
        yield Street(f"{village} Road", MAIN, line.difference(_blob(0, 0.1, 0.449, 2)))
    for one, other in ((0, 1), (1, 2), (3, 4), (4, 5), (5, 6)):
        (start, name, near), (end, _, far) = VILLAGES[one], VILLAGES[other]
        bends = zip(
            np.linspace(near, far, 20), np.linspace(start - 0.1, end + 0.1, 20), strict=True
        )
        yield Street(
            f"{name} Lane", COUNTRY, shapely.LineString([polar(*at) for at in bends]), name
        )


def _side_streets(main: list[Street], unbuilt: Any) -> Iterator[Street]:
    """Each district between the main roads has a grid of its own."""
    rng = random.Random(4)
    names = [f"{stem} {ending}" for ending in ENDINGS for stem in STEMS.split()]
    names.sort(key=lambda name: zlib.crc32(name.encode()))
    built = _blob(0, 0, 2.85, 1.2)
    borders = shapely.union_all([built.exterior, *(street.line for street in main)])
    faces = shapely.get_parts(shapely.polygonize([borders]))
    districts = [(face, TOWN) for face in faces if built.contains(face.representative_point())]
    districts.sort(key=lambda district: district[0].centroid.x)
    districts += [(_blob(*polar(km, at), 0.5, at), name) for at, name, km in VILLAGES]
    for district, town in districts:
        middle = district.centroid
        ground = district.buffer(0.002).difference(unbuilt)
        slant = math.degrees(math.atan2(middle.y, middle.x)) + 40 * rng.random() - 20
        old_town = math.hypot(middle.x, middle.y) < 0.3
        for turn, gap in ((0, 0.27), (90, 0.14 if old_town else 0.16 + 0.04 * rng.random())):
            for row in range(-12, 13):
                y = middle.y + (row + 0.4 * rng.random() + 0.3) * gap
                ends = [(middle.x - 3, y), (middle.x + 3, y)][:: 1 if row % 2 else -1]
                line = affinity.rotate(shapely.LineString(ends), slant + turn, middle) & ground
                if line.length > 0.15:
                    tags = LOCAL | {"oneway": "yes"} if old_town and turn else LOCAL
                    yield Street(names.pop(), tags, line, town)


def _blocks(streets: list[Street]) -> list[tuple[Street, Any]]:
    """The streets from corner to corner, less some blocks and whatever that cuts off."""
    lines = [street.line for street in streets]
    pieces = shapely.get_parts(shapely.node(shapely.GeometryCollection(lines)))
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    owners = shapely.STRtree(lines).query_nearest(middles, all_matches=False)[1]
    ends = np.hstack([shapely.get_coordinates(shapely.get_point(pieces, n)) for n in (0, -1)])
    corners = [((a, b), (c, d)) for a, b, c, d in ends.round(6).tolist()]
    arms = Counter(corner for pair in corners for corner in pair)
    meeting = defaultdict(list)
    for piece, (pair, length) in enumerate(zip(corners, shapely.length(pieces), strict=True)):
        stub = length < 0.05 and min(arms[corner] for corner in pair) == 1
        left_out = zlib.crc32(f"{pair[0][0]:.2f} {pair[1][1]:.2f}".encode()) % 100 < 14
        if not stub and not (left_out and streets[owners[piece]].tags is LOCAL):
            for corner in pair:
                meeting[corner].append(piece)
    joined: set[int] = set()
    frontier = [int(np.argmin(owners))]
    while frontier:
        if (piece := frontier.pop()) not in joined:
            joined.add(piece)
            frontier += [other for corner in corners[piece] for other in meeting[corner]]
    in_order = sorted(joined, key=lambda piece: (owners[piece], corners[piece]))
    return [(streets[owners[piece]], pieces[piece]) for piece in in_order]


def _add_streets(builder: AtlasBuilder, streets: list[Street]) -> None:
    blocks = _blocks(streets)
    lines = np.array([line for _, line in blocks])
    flat, block = shapely.get_coordinates(shapely.segmentize(lines, 0.06), return_index=True)
    nodes = np.unique(flat.round(6), axis=0, return_inverse=True)[1].ravel().tolist()
    points = _on_earth(flat).tolist()
    starts = np.searchsorted(block, np.arange(len(blocks) + 1))
    for way, (street, _) in enumerate(blocks):
        span = slice(starts[way], starts[way + 1])
        builder.add_way(way, street.name, street.tags, nodes[span], points[span])

    houses = [
        (way, km)
        for way, length in enumerate(shapely.length(lines))
        if blocks[way][0].tags["highway"] == "residential"
        for km in np.arange(0.04, length - 0.03, HOUSE_GAP_KM)
    ]
    ways, along = np.array(houses).T
    kerbs = shapely.line_interpolate_point(lines[ways.astype(int)], along)
    numbers: Counter[str] = Counter()
    for way, door in zip(ways, _on_earth(shapely.get_coordinates(kerbs)).tolist(), strict=True):
        street = blocks[int(way)][0]
        numbers[street.name] += 3
        builder.add_address(Address(street.name, str(numbers[street.name]), town=street.town), door)
