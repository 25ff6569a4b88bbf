"""A map's ways, cut into links that run from one junction to the next.

Link `n` is driven as arc `2n` along its way and as arc `2n + 1` against it.
"""

import numpy as np

from services.travel.direct import EARTH_RADIUS_KM
from services.travel.maps.atlas import Atlas, Ints
from services.travel.roads.profiles import Profile
from services.travel.router import Table


def steps_km(first: Table, second: Table) -> Table:
    """East and north from each point to its partner nearby."""
    north, east = np.radians((second - first + 180) % 360 - 180).T
    east = east * np.cos(np.radians(first[:, 0] + second[:, 0]) / 2)
    return np.column_stack([east, north]) * EARTH_RADIUS_KM


class Links:
    def __init__(self, atlas: Atlas, profile: Profile) -> None:
        self.points = atlas.points
        passages = np.array([profile.passage(kind) for kind in atlas.kinds], dtype=float)
        way = atlas.way_of_points()
        usable = (passages[:, 0] + passages[:, 1] > 0)[atlas.way_kinds[way]]
        cuts = np.flatnonzero(usable & _is_junction(atlas, usable))
        same_way = way[cuts[:-1]] == way[cuts[1:]]
        self.first, self.last = cuts[:-1][same_way], cuts[1:][same_way]  # rows of `points`
        passage = passages[atlas.way_kinds[way[self.first]]]
        self.has_doors = passage[:, 3] > 0

        steps = steps_km(self.points[:-1], self.points[1:]) * (way[:-1] == way[1:])[:, None]
        self.milestones = np.append(0, np.cumsum(np.hypot(*steps.T)))  # km, at each point
        heading = np.arctan2(steps[:, 1], steps[:, 0])
        leaving, arriving = heading[self.first], heading[self.last - 1]

        # From here on, one figure per arc.
        kmh = passage[:, :2].ravel()
        self.open = kmh > 0
        self.km = np.repeat(self.milestones[self.last] - self.milestones[self.first], 2)
        self.minutes = 60 * self.km / np.where(self.open, kmh, 1)
        self.to_doors_only = np.repeat(passage[:, 2] > 0, 2)
        self.way_ids = np.repeat(atlas.way_ids[way[self.first]], 2)
        self.tail = _per_arc(atlas.nodes[self.first], atlas.nodes[self.last])
        self.head = _per_arc(atlas.nodes[self.last], atlas.nodes[self.first])
        self.heading_out = _per_arc(leaving, arriving + np.pi)
        self.heading_in = _per_arc(arriving, leaving + np.pi)

    def stretch(self, arc: int, start: float, end: float) -> Table:
        """The points passed between two shares of an arc's length, both ends included."""
        span = slice(self.first[arc // 2], self.last[arc // 2] + 1)
        points, marks = self.points[span], self.milestones[span]
        if arc % 2:
            points, marks = points[::-1], -marks[::-1]
        if start == 0 and end == 1:
            return points
        low, high = marks[0] + self.km[arc] * np.array([start, end])
        stops = [low, *marks[(marks > low) & (marks < high)], high]
        return np.column_stack([np.interp(stops, marks, axis) for axis in points.T])


def _per_arc(forward: np.ndarray, backward: np.ndarray) -> np.ndarray:
    return np.column_stack([forward, backward]).ravel()


def _is_junction(atlas: Atlas, usable: np.ndarray) -> np.ndarray:
    nodes, visits = np.unique(atlas.nodes[usable], return_counts=True)
    junction = np.isin(atlas.nodes, np.append(nodes[visits > 1], np.fromiter(atlas.obstacles, int)))
    junction[atlas.way_starts[:-1]] = junction[atlas.way_starts[1:] - 1] = True
    return junction


def spans(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Every number from each start up to its end: which span it is in, and the number."""
    sizes = ends - starts
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (ends - np.cumsum(sizes))[owner]
