"""Which kinds of vehicle may take an order, and which find it in stock where they start."""

from collections.abc import Sequence

import numpy as np

from model.day import Day, Order, Vehicle
from services.planning.encoding.tables import Array
from services.planning.kernel import layout


class Access:
    """Works each rule out once, as a day may have as many stock lists as orders."""

    def __init__(self, day: Day, kinds: Sequence[Vehicle]) -> None:
        self._day, self._kinds = day, kinds
        self._allowed: dict[tuple[tuple[str, ...], ...], Array] = {}
        self._starting_at = {depot.id: np.zeros(len(kinds), bool) for depot in day.depots}
        for index, kind in enumerate(kinds):
            for depot in day.loading_depots(kind):
                self._starting_at[depot.id][index] = depot.place == kind.start

    def of(self, order: Order) -> Array:
        """The bits of `layout.access` for each kind."""
        stocked = np.zeros(len(self._kinds), bool)
        for depot in self._day.stocking_depots(order):
            stocked |= self._starting_at[depot.id]
        terms = (order.skills, order.forbidden)
        if terms not in self._allowed:
            banned, needed = {*order.forbidden, *self._day.barred}, set(order.skills)
            flags = [kind.id not in banned and needed <= set(kind.skills) for kind in self._kinds]
            self._allowed[terms] = np.array(flags, bool)
        return self._allowed[terms] * (layout.ALLOWED | layout.STOCKED_AT_START * stocked)
