"""Ids for new bundles, bids and drivers."""

from collections.abc import Container, Iterator
from itertools import count


def fresh_ids(prefix: str, taken: Container[str]) -> Iterator[str]:
    """The prefix with 1, 2, 3..., passing over the ids in use."""
    return (name for number in count(1) if (name := f"{prefix}{number}") not in taken)
