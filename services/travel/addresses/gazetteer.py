"""Finds addresses among a map's own address tags."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from services.travel.addresses.answer import MOST_MATCHES, Answer, Match
from services.travel.addresses.spelling import (
    house_number,
    house_numbers,
    key_of,
    keys_of,
    text_key,
    words_of,
)
from services.travel.maps.atlas import Atlas
from services.travel.projection import Projection

LONGEST_NAME = 7  # words
LONGEST_ADDRESS = 40
SAME_DOOR_KM = 0.15  # the shops and entrances of one address are tagged one by one
SAME_STREET_KM = 1.5
NEIGHBOUR_KM = 0.4
_INDOORS = re.compile(
    r"\b(floor|flat|apt|apartment|suite|unit|stock|etage|og|eg|top|krs|c/o)\b", re.I
)


class Reading(NamedTuple):
    """One way to take a text apart."""

    street: str  # its key
    number: str
    rest: list[str]  # the words left over


class Gazetteer:
    def __init__(self, atlas: Atlas) -> None:
        self.atlas, self.projection = atlas, Projection(atlas.centre)
        self.doors = self._by_key(atlas.addresses[:, 0])
        self.shops = self._by_key(atlas.addresses[:, 4])
        self.ways = self._by_key(atlas.way_names)
        self.streets = self.doors.keys() | self.ways.keys()
        tagged = np.flatnonzero(atlas.addresses[:, 3])
        tagged = tagged[:: len(tagged) // 50_000 + 1]
        self._towns = [
            ([atlas.words[word] for word in atlas.addresses[tagged, 3]], atlas.doors[tagged]),
            ([s.name for s in atlas.settlements], [s.point for s in atlas.settlements]),
        ]
        self._trees = [shapely.STRtree(self._spots(points)) for _, points in self._towns]

    def _spots(self, points: object) -> np.ndarray:
        flat = self.projection.to_map(*np.array(points, dtype=float).reshape(-1, 2).T)
        return np.asarray(shapely.points(flat))

    def _by_key(self, names: np.ndarray) -> dict[str, list[int]]:
        keys = {word: text_key(self.atlas.words[word]) for word in np.unique(names).tolist()}
        rows = defaultdict(list)
        for row, word in enumerate(names.tolist()):
            if keys[word]:
                rows[keys[word]].append(row)
        return dict(rows)

    def find(self, text: str) -> Answer:
        words = words_of(text)[:LONGEST_ADDRESS]
        readings = sorted(self._readings(words), key=lambda r: (not r.number, -len(r.street)))
        names_a_town = any(
            words_of(part) and not _INDOORS.search(part) and not self._holds_street(part, readings)
            for part in re.split(r"[,\n]", text)[1:]
        )
        for reading in readings:
            longest = readings[0].street
            if len(reading.street) < len(longest) and readings[0].number and longest[-1].isalpha():
                break  # 'Old Mill Road 5' is not 'Mill Road 5'
            if rows := self._numbered(reading):
                return self._choose(rows, reading.rest, names_a_town)
        if rows := self.shops.get(key_of(words), []):
            return Answer.of(self._distinct(map(self._match, rows), SAME_DOOR_KM))
        return Answer.near(self._near_misses(readings or list(self._misspelt(words))))

    def _readings(self, words: list[str]) -> Iterator[Reading]:
        for start, end in _spans(words):
            for key in keys_of(words[start:end]):
                if key in self.streets:
                    yield from _numbers_beside(key, words[:start], words[end:])

    def _misspelt(self, words: list[str]) -> Iterator[Reading]:
        for start, end in sorted(_spans(words), key=lambda span: span[0] - span[1]):
            key = key_of(words[start:end])
            if len(key) > 4 and key.isalpha():
                alike = [s for s in self.streets if s[0] == key[0] and abs(len(s) - len(key)) < 4]
                for street in difflib.get_close_matches(key, sorted(alike), 2, 0.82):
                    yield from _numbers_beside(street, words[:start], words[end:])

    def _holds_street(self, part: str, readings: list[Reading]) -> bool:
        """Whether this part of the text is the street or its number, rather than a town."""
        words = words_of(part)
        return any(
            r.number and (r.number == "".join(words) or not set(words) <= set(r.rest))
            for r in readings[:1]
        )

    def _numbered(self, reading: Reading) -> list[int]:
        """The doors with this number; failing that, the house that a lettered entrance is in."""
        rows = self.doors.get(reading.street, []) if reading.number else []
        numbers = [house_numbers(self.atlas.words[self.atlas.addresses[row, 1]]) for row in rows]
        for wanted in (reading.number, re.sub(r"\D", "", reading.number)):
            found = {row: has for row, has in zip(rows, numbers, strict=True) if wanted in has}
            towns = {self.atlas.address(row).town for row in found if len(found[row]) == 1}
            if found:  # in one town, a door of its own says more than a range such as 14-20
                return [
                    row
                    for row, has in found.items()
                    if len(has) == 1 or self.atlas.address(row).town not in towns
                ]
        return []

    def _choose(self, rows: list[int], rest: list[str], names_a_town: bool) -> Answer:
        """Keeps the doors that agree best with the postcode and town, if the text has any."""
        said = {key_of(rest[start:end]) for start, end in _spans(rest)}
        has_postcode = any(word.isdecimal() and len(word) >= 4 for word in rest)

        def agreement(row: int) -> int:
            address = self.atlas.address(row)
            town = address.town or self._town_at(*self.atlas.doors[row])
            agrees = (text_key(address.postcode) in said) + (text_key(town) in said)
            gainsaid = (has_postcode and address.postcode) or (names_a_town and town)
            return agrees or -bool(gainsaid)

        scores = [agreement(row) for row in rows]
        best = (row for row, score in zip(rows, scores, strict=True) if score == max(scores))
        matches = self._distinct(map(self._match, best), SAME_DOOR_KM)
        return Answer.of(matches) if max(scores) >= 0 else Answer.near(matches)

    def _near_misses(self, readings: list[Reading]) -> list[Match]:
        matches: list[Match] = []
        for reading in readings[:3]:
            wanted = _digits(reading.number)
            doors = self._numbered(reading) or sorted(
                self.doors.get(reading.street, []),
                key=lambda row: abs(_digits(self.atlas.address(row).number) - wanted),
            )
            found = self._distinct(
                [
                    *map(self._match, doors[:200]),
                    *map(self._street, self.ways.get(reading.street, [])),
                ],
                SAME_STREET_KM,
            )
            matches += sorted(found, key=lambda m: set(words_of(m.label)).isdisjoint(reading.rest))
        return list(dict.fromkeys(matches))

    def _match(self, row: int) -> Match:
        address, (lat, lon) = self.atlas.address(row), self.atlas.doors[row].tolist()
        town = f"{address.postcode} {address.town or self._town_at(lat, lon)}".strip()
        return Match(f"{address.street} {address.number}, {town}".rstrip(", "), lat, lon)

    def _street(self, way: int) -> Match:
        lat, lon = self.atlas.points[self.atlas.way_starts[way : way + 2].sum() // 2].tolist()
        name = self.atlas.words[self.atlas.way_names[way]]
        return Match(f"{name} (the street), {self._town_at(lat, lon)}".rstrip(", "), lat, lon)

    def _town_at(self, lat: float, lon: float) -> str:
        """Many doors are tagged without a town. A neighbour tells, or the nearest settlement."""
        spot = self._spots([(lat, lon)])[0]
        for (names, _), tree, km in zip(self._towns, self._trees, (NEIGHBOUR_KM, 20), strict=True):
            if len(nearest := tree.query_nearest(spot, km)):
                return names[nearest[0]]
        return ""

    def _distinct(self, matches: Iterable[Match], apart_km: float) -> list[Match]:
        kept: dict[Match, np.ndarray] = {}
        for match in matches:
            spot = self.projection.to_map(match.lat, match.lon)
            if all(np.hypot(*(spot - other)) > apart_km for other in kept.values()):
                kept[match] = spot
            if len(kept) == MOST_MATCHES:
                break
        return list(kept)


def _spans(words: list[str]) -> Iterator[tuple[int, int]]:
    for start in range(len(words)):
        for end in range(start + 1, min(start + LONGEST_NAME, len(words)) + 1):
            yield start, end


def _numbers_beside(street: str, before: list[str], after: list[str]) -> Iterator[Reading]:
    """A house number follows the street in some countries, and comes first in others."""
    after = after[1:] if after[:1] in (["no"], ["nr"]) else after
    leading = next(filter(None, (house_number(before[-size:]) for size in (1, 2))), "")
    trailing = house_number(after)
    if trailing and not (leading and len(after[0]) >= 4):  # that would be the postcode
        yield Reading(street, trailing, before + after[1:])
    elif leading:
        yield Reading(street, leading, before[: -1 if leading.isdecimal() else -2] + after)
    else:
        yield Reading(street, "", before + after)


def _digits(number: str) -> int:
    digits = re.search(r"\d{1,9}", number)
    return int(digits[0]) if digits else 0
