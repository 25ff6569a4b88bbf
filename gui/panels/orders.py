"""The table of orders."""

import math

from PySide6.QtGui import QIcon

from gui import carriers, formats, theme
from gui.describing import OrderFacts
from gui.panels.base import Panel
from gui.tables import Column, Table, natural
from gui.widgets import column, label, search_box
from gui.window import Window
from model.day import Order
from model.units import bounds, counted


class OrdersPanel(Panel):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._facts = OrderFacts(self.desk)
        self._words: dict[str, str] = {}
        self.table = Table(self._columns(), words=self._searchable, empty="No orders yet.")
        self.table.setObjectName("orders_table")
        self.table.setAccessibleName("Orders")
        self.search = search_box("Search orders", self._search)
        self._count = label(role="muted")
        self._count.setIndent(8)
        self.table.picked.connect(self.desk.select)
        # The rows may be selected already, as a van's. A press on them means the orders.
        self.table.pressed.connect(lambda index: self.desk.select(self.table.selected_keys()))
        self.table.opened.connect(self._edit)
        self.table.menu_wanted.connect(lambda where: window.show_context_menu("orders", where))
        self.setFocusProxy(self.table)
        self.setLayout(column(self.table, spacing=0))
        window.installed.connect(self._add_bar)

    def _add_bar(self) -> None:
        actions = "add_order", "edit", "remove", "why"
        self.add_top(self.bar(self.search, self._count, None, *actions))

    def refresh(self) -> None:
        self._facts, self._words = OrderFacts(self.desk), {}
        orders, places = self.desk.day.orders, self.desk.day.place
        self.table.set_rows(orders)
        self.table.fit_columns(widest=190)
        self.table.setColumnHidden(1, not any(order.name for order in orders))
        self.table.setColumnHidden(2, not any(place.address for place in places.values()))

    def show_selection(self) -> None:
        chosen, total, shown = self.desk.selection.orders, self.desk.day.orders, self.table.rows
        self.table.select_keys(chosen)
        text = counted(len(total), "order")
        text = text if len(shown) == len(total) else f"{len(shown):,} of {text}"
        self._count.setText(text + (f", {len(chosen):,} selected" if chosen else ""))

    def _edit(self, order: Order) -> None:
        self.desk.select([order.id])
        self.main.named_actions["edit"].trigger()

    def _search(self, text: str) -> None:
        self.table.search(text)
        self.show_selection()

    def _searchable(self, order: Order) -> str:
        if order.id not in self._words:
            facts = self._facts
            known = facts.address(order), facts.status(order), facts.carrier(order)
            own = order.id, order.name, order.phone, order.notes, *order.skills
            self._words[order.id] = " ".join((*own, *known))
        return self._words[order.id]

    def _icon(self, order: Order) -> QIcon | None:
        return carriers.mark_icon(self._facts.mark(order)) if self._facts.carrier(order) else None

    def _columns(self) -> list[Column]:
        def arrival(order: Order) -> float:
            minute = self._facts.arrival(order)
            return math.inf if minute is None else minute

        def alarm(order: Order) -> str | None:
            return theme.colours().bad if self._facts.unserved(order) else None

        return [
            Column("Order", lambda o: o.id, 50, lambda o: natural(o.id)),
            Column("Customer", lambda o: o.name, 80),
            Column("Address", lambda o: self._facts.address(o), 80),
            Column("Load", lambda o: formats.load(o.load), 50, lambda o: o.load),
            Column(
                "Window",
                lambda o: formats.window(o.door.window),
                80,
                lambda o: bounds(o.door.window),
            ),
            Column("Status", lambda o: self._facts.status(o), 90, colour=alarm),
            Column("Carrier", lambda o: self._facts.carrier(o), 80, icon=self._icon),
            Column("Arrival", lambda o: formats.clock(arrival(o)), 60, arrival),
            Column("Remarks", lambda o: self._facts.remarks(o), 100, colour=alarm),
        ]
