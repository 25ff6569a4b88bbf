"""What a search for an address gives."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

MOST_MATCHES = 12


class Match(NamedTuple):
    label: str
    lat: float
    lon: float

    @property
    def point(self) -> tuple[float, float]:
        return self.lat, self.lon


@dataclass(frozen=True)
class Answer:
    """`found` has one match. `not found` may come with near misses for the dispatcher to judge."""

    status: Literal["found", "several", "not found"] = "not found"
    matches: tuple[Match, ...] = ()

    @classmethod
    def of(cls, matches: list[Match]) -> "Answer":
        if not matches:
            return cls()
        return cls("found" if len(matches) == 1 else "several", tuple(matches[:MOST_MATCHES]))

    @classmethod
    def near(cls, matches: list[Match]) -> "Answer":
        return cls("not found", tuple(matches[:MOST_MATCHES]))
