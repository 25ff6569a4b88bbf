"""What the rules need to know about travel."""

from typing import Protocol


class Legs(Protocol):
    def leg(self, origin: str, target: str) -> tuple[float, float]:
        """Distance and minutes between two places, parking included; infinite with no way."""
