"""A map as a car or a bicycle can use it."""

from collections import defaultdict
from functools import lru_cache

import numpy as np
import shapely

from model.errors import BadInput
from services.travel.maps.atlas import Atlas, Point
from services.travel.measured import REACH_KM
from services.travel.projection import Projection
from services.travel.roads.graph import Graph, Slots
from services.travel.roads.links import Links, spans
from services.travel.roads.profiles import PROFILES
from services.travel.roads.turns import allowed_turns
from services.travel.router import Table

SHORT_WALK_KM = 0.25  # from the main network to a door whose own street is cut off from it
TRESPASS_MINUTES = 600  # of effort, not of time: keeps through traffic off access-only streets
U_TURN_MINUTES = 10  # likewise: a van goes round the block if it can
TRIES_FOR_MAIN = 12
BATCH = 20_000  # shapes made in one call, which holds the GIL


class Network:
    def __init__(self, atlas: Atlas, profile: str) -> None:
        self.links = links = Links(atlas, PROFILES[profile])
        if not links.has_doors.any():
            raise BadInput(f"The map has no street that a {profile} may use.")
        before, after, waits, self.arcs = allowed_turns(atlas, links, PROFILES[profile])
        private = links.to_doors_only[self.arcs]
        effort = waits + TRESPASS_MINUTES * (private[after] & ~private[before])
        if PROFILES[profile].motorised:
            dead_end = np.bincount(before)[before] == 1
            effort += U_TURN_MINUTES * ((self.arcs[after] == self.arcs[before] ^ 1) & ~dead_end)
        turns = np.column_stack([effort, waits, np.zeros(len(waits))])
        whole = np.column_stack([links.minutes, links.minutes, links.km])[self.arcs]
        self.forward = Graph(before, after, turns, whole)
        self.backward = Graph(after, before, turns, whole)
        self.copies: dict[int, list[int]] = defaultdict(list)
        for state in range(len(links.km), len(self.arcs)):
            self.copies[int(self.arcs[state])].append(state)

        self.projection = Projection(atlas.centre)
        self.flat = self.projection.to_map(*atlas.points.T)
        main = self._main_links()
        self.main = _Kerbs(self, np.flatnonzero(links.has_doors & main))
        self.cut_off = _Kerbs(self, np.flatnonzero(links.has_doors & ~main))
        self._spots: dict[Point, tuple[int, float]] = {}
        self.path = lru_cache(maxsize=30_000)(self._path)

    def _main_links(self) -> np.ndarray:
        """The largest set of links that can all be reached from each other."""
        largest = np.zeros(len(self.arcs), dtype=bool)
        untried = self.links.open[self.arcs]
        for attempt in range(TRIES_FOR_MAIN):
            if (left := np.flatnonzero(untried)).size <= largest.sum():
                break
            state = left[int((0.5 + 0.618 * attempt) % 1 * len(left))]
            seed = Slots(np.array([[state]]), np.zeros((1, 1)))
            both_ways = self.forward.explore(seed, seed, everywhere=True).entered
            both_ways &= self.backward.explore(seed, seed, everywhere=True).entered
            untried &= ~both_ways
            untried[state] = False
            largest = max(largest, both_ways, key=np.sum)
        return np.isin(np.arange(len(self.links.first)), self.arcs[largest] // 2)

    def _snap(self, points: list[Point]) -> None:
        """Finds each point's link (-1 if no street is near), and how far along it lies."""
        flat = self.projection.to_map(*np.array(points).T)
        link, share, gap = self.main.nearest(flat)
        other_link, other_share, other_gap = self.cut_off.nearest(flat)
        stranded = (gap > SHORT_WALK_KM) & (other_gap < np.minimum(gap, SHORT_WALK_KM))
        stranded |= link < 0
        link, share = np.where(stranded, other_link, link), np.where(stranded, other_share, share)
        self._spots.update(
            zip(points, zip(link.tolist(), share.tolist(), strict=True), strict=True)
        )

    def _slots(self, points: list[Point], arriving: bool) -> Slots:
        if fresh := [point for point in points if point not in self._spots]:
            self._snap(fresh)
        rows = [
            [
                (state, along)
                for arc, along in ((2 * link, share), (2 * link + 1, 1 - share))
                if link >= 0 and self.links.open[arc]
                for state in (arc, *(self.copies.get(arc, ()) if arriving else ()))
            ]
            for link, share in map(self._spots.__getitem__, points)
        ]
        width = max(1, *map(len, rows))
        padded = np.array([row + [(-1, 0.0)] * (width - len(row)) for row in rows])
        return Slots(padded[:, :, 0].astype(np.int64), padded[:, :, 1].copy())

    def tables(self, origins: list[Point], targets: list[Point]) -> np.ndarray:
        """Km and minutes of the quickest ways, by one search for each point of the shorter list."""
        leaving, arriving = self._slots(origins, False), self._slots(targets, True)
        if len(origins) <= len(targets):
            return self.forward.tables(leaving, arriving)
        return self.backward.tables(arriving.backwards(), leaving.backwards()).swapaxes(1, 2)

    def _path(self, origin: Point, target: Point) -> Table:
        leaving, arriving = self._slots([origin], False), self._slots([target], True)
        found = self.forward.explore(leaving, arriving)
        if np.isinf(found.km[0, 0]):
            return np.empty((0, 2))
        slot = found.arrival[0]
        direct, slot = slot < 0, max(slot, -1 - slot)
        state, end = arriving.states[0, slot], arriving.shares[0, slot]
        stretches = []
        while not direct:
            stretches.append(self.links.stretch(self.arcs[state], 0, end)[1:])
            state, end = found.previous[state], 1
            if direct := state < 0:
                state = leaving.states[0, -1 - state]
        start = leaving.shares[0, leaving.states[0] == state][0]
        return np.concatenate([self.links.stretch(self.arcs[state], start, end), *stretches[::-1]])


class _Kerbs:
    """Finds the nearest spot on some of a network's links."""

    def __init__(self, network: Network, chosen: np.ndarray) -> None:
        self.links, self.chosen = network.links, chosen
        lines: list[shapely.LineString] = []
        for start in range(0, len(chosen), BATCH):
            batch = chosen[start : start + BATCH]
            line, point = spans(self.links.first[batch], self.links.last[batch] + 1)
            lines.extend(np.asarray(shapely.linestrings(network.flat[point], indices=line)))
        self.tree = shapely.STRtree(lines)

    def nearest(self, flat: Table) -> tuple[np.ndarray, Table, Table]:
        """For each point: the link or -1, the share of its length, and the km to it."""
        link, share, gap = np.full(len(flat), -1), np.zeros(len(flat)), np.full(len(flat), np.inf)
        doors = np.asarray(shapely.points(flat))
        (near, line), gaps = self.tree.query_nearest(
            doors, REACH_KM, return_distance=True, all_matches=False
        )
        along = shapely.line_locate_point(self.tree.geometries[line], doors[near], normalized=True)
        link[near], share[near], gap[near] = self.chosen[line], np.nan_to_num(along), gaps
        return link, share, gap
