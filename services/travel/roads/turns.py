"""Which arc may follow which, and how long the turn takes.

A search moves between states. State `n` is arc `n`; further states are copies of arcs that remember
how they were entered, for restrictions that reach over several streets.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from services.travel.maps.atlas import Atlas, Ints, Restriction
from services.travel.roads.links import Links, spans
from services.travel.roads.profiles import Profile
from services.travel.router import Table

Chain = tuple[int, ...]  # arcs driven one after another


class Turns(NamedTuple):
    before: Ints  # states
    after: Ints
    minutes: Table
    arcs: Ints  # the arc of each state


def allowed_turns(atlas: Atlas, links: Links, profile: Profile) -> Turns:
    turns = _possible_turns(atlas, links, profile)
    rules = _Rules(atlas, links, turns)
    banned = {
        chain
        for restriction in atlas.restrictions
        if (rule := profile.turn_rule(restriction.tags))
        for chain in rules.banned(restriction, rule)
    }
    return rules.without(banned)


def _possible_turns(atlas: Atlas, links: Links, profile: Profile) -> Turns:
    """In order of `before`."""
    arcs = np.flatnonzero(links.open)
    by_tail = arcs[np.argsort(links.tail[arcs], kind="stable")]
    tails, heads = links.tail[by_tail], links.head[arcs]
    owner, row = spans(np.searchsorted(tails, heads), np.searchsorted(tails, heads, "right"))
    before, after = arcs[owner], by_tail[row]
    nodes, junction, arms = np.unique(links.head, return_inverse=True, return_counts=True)
    waits = np.zeros(len(nodes))
    for at in np.flatnonzero(np.isin(nodes, np.fromiter(atlas.obstacles, int))):
        waits[at] = profile.obstacle_seconds(atlas.obstacles[nodes[at]])

    bend = (links.heading_out[after] - links.heading_in[before] + np.pi) % (2 * np.pi) - np.pi
    sharpness = np.minimum((bend / (np.pi / 2)) ** 2, 2) * (arms[junction[before]] > 2)
    seconds = waits[junction[before]] + profile.turn_seconds * sharpness
    seconds[after == before ^ 1] = profile.u_turn_seconds
    passable = np.isfinite(seconds)
    return Turns(
        before[passable], after[passable], seconds[passable] / 60, np.arange(len(links.km))
    )


class _Rules:
    def __init__(self, atlas: Atlas, links: Links, turns: Turns) -> None:
        self.links, self.turns = links, turns
        self.starts = np.searchsorted(turns.before, np.arange(len(turns.arcs) + 1))
        named = [restriction.ways[0] for restriction in atlas.restrictions]
        self.arcs_of: dict[int, list[int]] = defaultdict(list)
        for arc in np.flatnonzero(links.open & np.isin(links.way_ids, named)).tolist():
            self.arcs_of[links.way_ids[arc]].append(arc)

    def _rows(self, arc: int) -> slice:
        return slice(self.starts[arc], self.starts[arc + 1])

    def _exits(self, arc: int) -> list[int]:
        return self.turns.after[self._rows(arc)].tolist()

    def banned(self, restriction: Restriction, rule: str) -> Iterator[Chain]:
        ways, via_node = restriction.ways, restriction.via_node
        for arc in self.arcs_of[ways[0]]:
            if via_node not in (None, self.links.head[arc]):
                continue
            chains = list(self._chains((arc,), ways[1:]))
            if len(ways) == 2 and ways[0] == ways[1]:  # the way may run on through the junction
                chains = [c for c in chains if (c[1] == arc ^ 1) == rule.endswith("u_turn")]
            if rule.startswith("no_"):
                yield from chains
                continue
            lawful = {chain[:size] for chain in chains for size in range(1, len(chain) + 1)}
            for begun in lawful.difference(chains):
                yield from {(*begun, step) for step in self._exits(begun[-1])} - lawful

    def _chains(self, begun: Chain, ways: tuple[int, ...]) -> Iterator[Chain]:
        """Each way to go on from `begun` along all of these ways in turn."""
        way_ids, driven = self.links.way_ids, {arc // 2 for arc in begun}
        for step in self._exits(begun[-1]):
            if way_ids[step] == ways[0]:
                longer = (*begun, step)
                yield from self._chains(longer, ways[1:]) if ways[1:] else [longer]
            elif len(begun) > 1 and way_ids[step] == way_ids[begun[-1]] and step // 2 not in driven:
                yield from self._chains((*begun, step), ways)

    def without(self, banned: set[Chain]) -> Turns:
        """Each beginning of a banned chain becomes a state that lacks the chain's last turn."""
        turns = self.turns
        beginnings = sorted({chain[:size] for chain in banned for size in range(1, len(chain))})
        copies = [chain for chain in beginnings if len(chain) > 1]
        state = {chain: len(turns.arcs) + number for number, chain in enumerate(copies)}
        rewritten = []
        for begun in beginnings:
            arc = begun[-1]
            for step, minutes in zip(self._exits(arc), turns.minutes[self._rows(arc)], strict=True):
                endings = [(*begun[skip:], step) for skip in range(len(begun))]
                if banned.isdisjoint(endings):
                    after = next((state[chain] for chain in endings if chain in state), step)
                    rewritten.append((state.get(begun, arc), after, minutes))
        kept = ~np.isin(turns.before, [chain[0] for chain in beginnings])
        befores, afters, waits = np.array(rewritten).reshape(-1, 3).T
        return Turns(
            np.append(turns.before[kept], befores.astype(int)),
            np.append(turns.after[kept], afters.astype(int)),
            np.append(turns.minutes[kept], waits),
            np.append(turns.arcs, np.array([chain[-1] for chain in copies], dtype=int)),
        )
