"""What Wayside keeps of a street map. Points are (lat, lon); shapes have x = lon and y = lat."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from services.travel.router import Table

Tags = dict[str, str]
Point = tuple[float, float]
Ints = NDArray[np.int64]


class Restriction(NamedTuple):
    """A turn rule over a chain of ways: from, any via ways, to."""

    tags: Tags
    ways: tuple[int, ...]
    via_node: int | None


class Settlement(NamedTuple):
    name: str
    rank: int  # 0: a city; the larger, the smaller the place
    point: Point


class Address(NamedTuple):
    street: str
    number: str
    postcode: str = ""
    town: str = ""
    name: str = ""


@dataclass(frozen=True, eq=False)
class Atlas:
    """Held in arrays, because a city has millions of points."""

    points: Table  # of every way, end to end
    nodes: Ints  # each point's id: ways meet where they share one
    way_starts: Ints  # each way's first point, then the number of points
    way_ids: Ints
    way_kinds: Ints  # rows of `kinds`
    way_names: Ints  # rows of `words`
    kinds: list[Tags]
    words: list[str]
    obstacles: dict[int, Tags]  # barriers and traffic lights, by node
    restrictions: list[Restriction]
    water: list[Any]  # polygons, and lines for streams
    parks: list[Any]
    settlements: list[Settlement]
    addresses: Ints  # an `Address` a row, as rows of `words`
    doors: Table  # where each address is

    def address(self, row: int) -> Address:
        return Address(*(self.words[word] for word in self.addresses[row]))

    def way_of_points(self) -> Ints:
        return np.repeat(np.arange(len(self.way_ids)), np.diff(self.way_starts))

    @property
    def centre(self) -> Point:
        lat, lon = np.median(self.points[:: len(self.points) // 1000 + 1], axis=0)
        return float(lat), float(lon)


@dataclass
class AtlasBuilder:
    obstacles: dict[int, Tags] = field(default_factory=dict)
    restrictions: list[Restriction] = field(default_factory=list)
    water: list[Any] = field(default_factory=list)
    parks: list[Any] = field(default_factory=list)
    settlements: list[Settlement] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._points, self._doors = array("d"), array("d")
        self._nodes, self._ways, self._addresses = array("q"), array("q"), array("q")
        self._kinds: dict[tuple[tuple[str, str], ...], int] = {}
        self._words = {"": 0}

    def _word(self, text: str) -> int:
        return self._words.setdefault(text, len(self._words))

    def add_way(
        self, way_id: int, name: str, tags: Tags, nodes: Sequence[int], points: Sequence[Point]
    ) -> None:
        kind = self._kinds.setdefault(tuple(sorted(tags.items())), len(self._kinds))
        self._ways.extend((len(self._nodes), way_id, kind, self._word(name)))
        self._nodes.extend(nodes)
        for point in points:
            self._points.extend(point)

    def add_address(self, address: Address, point: Point) -> None:
        self._addresses.extend(map(self._word, address))
        self._doors.extend(point)

    def points(self) -> Table:
        return np.array(self._points).reshape(-1, 2)

    def build(self) -> Atlas:
        starts, ids, kinds, names = np.array(self._ways).reshape(-1, 4).T
        return Atlas(
            points=self.points(),
            nodes=np.array(self._nodes),
            way_starts=np.append(starts, len(self._nodes)),
            way_ids=ids,
            way_kinds=kinds,
            way_names=names,
            kinds=[dict(kind) for kind in self._kinds],
            words=list(self._words),
            obstacles=self.obstacles,
            restrictions=self.restrictions,
            water=self.water,
            parks=self.parks,
            settlements=self.settlements,
            addresses=np.array(self._addresses).reshape(-1, len(Address._fields)),
            doors=np.array(self._doors).reshape(-1, 2),
        )
