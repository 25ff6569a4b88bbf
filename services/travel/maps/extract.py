"""Reads an OpenStreetMap extract."""

from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely

from model.errors import BadInput
from services.travel.maps.atlas import (
    Address,
    Atlas,
    AtlasBuilder,
    Point,
    Restriction,
    Settlement,
    Tags,
)
from services.travel.roads.profiles import ROUTING_KEYS

SETTLEMENTS = {"city": 0, "town": 1, "village": 2, "suburb": 2, "quarter": 3, "hamlet": 3}
WATER = {"natural": {"water", "bay"}, "waterway": {"riverbank", "dock"}, "landuse": {"reservoir"}}
PARKS = {"leisure": {"park"}, "landuse": {"forest", "cemetery"}, "natural": {"wood"}}
AREA_KEYS = (*WATER, *PARKS, "addr:housenumber")
KEYS = (*AREA_KEYS, "highway", "route", "barrier", "access", "place", "type")


def read_extract(path: Path) -> Atlas:
    reader = _Reader()
    try:
        items = osmium.FileProcessor(path).with_areas(osmium.filter.KeyFilter(*AREA_KEYS))
        for item in items.with_filter(osmium.filter.KeyFilter(*KEYS)):
            reader.read(item)
    except (RuntimeError, ValueError) as error:
        raise BadInput(
            f"{path.name} cannot be read as an OpenStreetMap extract (.osm.pbf). "
            f"If it was downloaded, the download may be incomplete. ({error})"
        ) from error
    points = reader.builder.points()
    if not len(points):
        raise BadInput(f"{path.name} holds no streets.")
    reader.builder.water += _sea(
        reader.coast, shapely.box(*points.min(0)[::-1], *points.max(0)[::-1])
    )
    return reader.builder.build()


class _Reader:
    def __init__(self) -> None:
        self.builder = AtlasBuilder()
        self.coast: list[Any] = []

    def read(self, item: Any) -> None:
        handlers = {"n": self._node, "w": self._way, "r": self._relation, "a": self._area}
        handlers[item.type_str()](item, item.tags)

    def _node(self, node: Any, tags: Any) -> None:
        if not node.location.valid():
            return
        if "barrier" in tags or tags.get("highway") == "traffic_signals":
            self.builder.obstacles[node.id] = _routing_tags(tags)
        if tags.get("place") in SETTLEMENTS and "name" in tags:
            place = Settlement(tags["name"], SETTLEMENTS[tags["place"]], (node.lat, node.lon))
            self.builder.settlements.append(place)
        if "addr:housenumber" in tags:
            self._address(tags, [(node.lat, node.lon)])

    def _way(self, way: Any, tags: Any) -> None:
        street = "highway" in tags or tags.get("route") == "ferry"
        coast = tags.get("natural") == "coastline"
        stream = tags.get("waterway") in ("river", "canal") and "tunnel" not in tags
        if "addr:housenumber" in tags:
            self._address(tags, [(n.lat, n.lon) for n in way.nodes if n.location.valid()])
        for nodes, points in _runs(way) if street or coast or stream else ():
            if street:
                name = tags.get("name", "")
                self.builder.add_way(way.id, name, _routing_tags(tags), nodes, points)
                continue
            line = shapely.LineString(np.array(points)[:, ::-1])
            self.builder.water.append(line)
            if coast:
                self.coast.append(line)

    def _relation(self, relation: Any, tags: Any) -> None:
        if not tags.get("type", "").startswith("restriction"):
            return

        def members(role: str, kind: str = "w") -> list[int]:
            return [m.ref for m in relation.members if m.role == role and m.type == kind]

        via_node = next(iter(members("via", "n")), None)
        self.builder.restrictions += [
            Restriction(dict(tags), (first, *members("via"), last), via_node)
            for first in members("from")
            for last in members("to")
        ]

    def _area(self, area: Any, tags: Any) -> None:
        if "addr:housenumber" in tags and not area.from_way():
            self._address(tags, [(n.lat, n.lon) for ring in area.outer_rings() for n in ring])
        for wanted, shapes in ((WATER, self.builder.water), (PARKS, self.builder.parks)):
            if any(tags.get(key) in values for key, values in wanted.items()):
                shapes.extend(
                    shapely.Polygon(_ring(outer), list(map(_ring, area.inner_rings(outer))))
                    for outer in area.outer_rings()
                )

    def _address(self, tags: Any, outline: list[Point]) -> None:
        street = tags.get("addr:street") or tags.get("addr:place")
        if street and outline:
            rest = ("addr:housenumber", "addr:postcode", "addr:city", "name")
            lats, lons = zip(*outline, strict=True)
            middle = (min(lats) + max(lats)) / 2, (min(lons) + max(lons)) / 2
            self.builder.add_address(Address(street, *(tags.get(k, "") for k in rest)), middle)


def _routing_tags(tags: Any) -> Tags:
    return {key: value for key, value in tags if key in ROUTING_KEYS}


def _ring(ring: Any) -> list[tuple[float, float]]:
    return [(node.lon, node.lat) for node in ring]


def _runs(way: Any) -> list[tuple[list[int], list[Point]]]:
    """The stretches of a way that lie inside the extract, whose edge may have cut it."""
    runs = (list(run) for inside, run in groupby(way.nodes, lambda n: n.location.valid()) if inside)
    return [([n.ref for n in r], [(n.lat, n.lon) for n in r]) for r in runs if len(r) > 1]


def _sea(coast: list[Any], frame: Any) -> list[Any]:
    """The parts of the frame that lie on the right of the coastline, where the water is."""
    if not coast:
        return []
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*coast, frame.boundary])]))
    first, second = (shapely.get_coordinates(shapely.get_point(coast, n)) for n in (0, 1))
    middle, right = (first + second) / 2, (second - first)[:, ::-1] * (1e-3, -1e-3)
    return [
        face
        for face in faces
        if shapely.contains_xy(face, middle + right).any()
        and not shapely.contains_xy(face, middle - right).any()
    ]
