"""What the map's marks mean. Clicking a carrier selects it."""

from collections import Counter
from collections.abc import Iterator

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from gui import carriers, theme
from gui.desk import Desk
from gui.map import day_layers
from gui.widgets import column
from model.plan import TAXI, Carrier

ROW_HEIGHT = 19
MOST_ROWS = 10
Entry = tuple[QIcon, str, Carrier | list[str] | None]  # the last is what a click selects


class Legend(QFrame):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._entries: list[Entry] = []
        self._sources: tuple[object, ...] = ()
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setIconSize(QSize(15, 15))
        self.list.setAccessibleName("Legend")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        self.setProperty("role", "card")
        self.setLayout(column(self.list, margin=5))
        desk.changed.connect(self._fill)

    def carrier_at(self, screen_point: QPoint) -> Carrier | None:
        number = self.list.indexAt(self.list.viewport().mapFromGlobal(screen_point)).row()
        target = self._entries[number][2] if number >= 0 else None
        return target if isinstance(target, Carrier) else None

    def _choose(self, item: QListWidgetItem) -> None:
        target = self._entries[self.list.row(item)][2]
        if isinstance(target, Carrier):
            self._desk.select_carrier(target)
        else:
            self._desk.select(target or ())

    def _fill(self) -> None:
        desk, day = self._desk, self._desk.day
        things = day.orders, day.vehicles, day.depots, day.transfer_points
        sources = *things, desk.plan, desk.assignments, theme.colours()
        if sources == self._sources:
            return
        self._sources = sources
        self._entries = [*self._carriers(), *self._places()]
        self.list.clear()
        for icon, text, _ in self._entries:
            item = QListWidgetItem(icon, text, self.list)
            item.setSizeHint(QSize(0, ROW_HEIGHT))
        widest = max((self.fontMetrics().horizontalAdvance(e[1]) for e in self._entries), default=0)
        self.list.setFixedWidth(min(widest, 170) + 42)
        self.list.setMaximumHeight(min(len(self._entries), MOST_ROWS) * ROW_HEIGHT + 2)
        self.list.setMinimumHeight(ROW_HEIGHT)
        self.setMaximumHeight(self.list.maximumHeight() + 12 if self._entries else 0)

    def _carriers(self) -> Iterator[Entry]:
        desk, day = self._desk, self._desk.day
        loads = Counter(found.carrier for found in desk.assignments.values())
        by_bid = [name for name, found in desk.assignments.items() if found.bid]
        left = {item.order for item in desk.plan.unserved} if desk.plan else set()
        unserved = [name for name in left if name in day.order and not day.order[name].optional]
        waiting = list(day.order.keys() - desk.assignments.keys() - set(unserved))
        declined = desk.plan and all(day.order[name].optional for name in waiting)
        for names, mark, text in (
            (unserved, carriers.unserved_mark(), "Unserved"),
            (waiting, carriers.unplanned_mark(), "Not taken" if declined else "Not planned"),
            (by_bid, carriers.carrier_mark(day, Carrier("driver")), "Bidding drivers"),
        ):
            if names:
                yield carriers.mark_icon(mark, names is waiting), f"{text} · {len(names):,}", names
        routed = [Carrier("vehicle", *r.key) for r in desk.plan.routes] if desk.plan else []
        for carrier in [TAXI] * (TAXI in loads) + routed:
            icon = carriers.mark_icon(carriers.carrier_mark(day, carrier))
            count = f" · {loads[carrier]:,}" if carrier in loads else ""
            yield icon, day.carrier_label(carrier) + count, carrier

    def _places(self) -> Iterator[Entry]:
        day, ink = self._desk.day, theme.colours().text
        ends = {(len(order.pickup), len(order.dropoff)) for order in day.orders}
        heading_off = any(v.end_place not in (None, v.start) for v in day.vehicles)
        for present, symbol, hollow, text in (
            (day.depots, day_layers.DEPOT, False, "Depot"),
            (day.transfer_points, day_layers.TRANSFER, True, "Transfer point"),
            (any(map(all, ends)), day_layers.PICKUP, True, "Pickup"),
            (any(not dropoffs for _, dropoffs in ends), day_layers.RETURN, False, "Return"),
            (any(max(counts) > 1 for counts in ends), "o", True, "Other place"),
            (heading_off, day_layers.DESTINATION, False, "Destination"),
        ):
            if present:
                yield carriers.mark_icon((ink, symbol), hollow), text, None
