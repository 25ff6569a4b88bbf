"""Helpers for filling the kernel's tables."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from services.planning.kernel import layout
from services.planning.kernel.layout import NEVER

Array = NDArray[Any]


def table(name: str, rows: list[dict[str, Any]]) -> Array:
    made = np.zeros(len(rows), layout.TABLES[name])
    for key in rows[0] if rows else ():
        made[key] = [row[key] for row in rows]
    return made


def limit(value: float | None) -> float:
    return NEVER if value is None else min(value, NEVER)


def padded(axes: int, rows: list[tuple[float, ...]], filler: float) -> Array:
    """Loads or capacities, each with a figure for every dimension."""
    return np.array([(row + (filler,) * axes)[:axes] for row in rows], float).ravel()


class Growing:
    """An array that is appended to often."""

    def __init__(self, items: Array) -> None:
        self._room, self.size = items.copy(), len(items)

    @property
    def items(self) -> Array:
        return self._room[: self.size]

    def extend(self, more: Array) -> Array:
        size = self.size + len(more)
        if size > len(self._room):
            self._room = np.concatenate([self.items, np.zeros(size, self._room.dtype)])
        self._room[self.size : size] = more
        self.size = size
        return self.items
