"""Makes or edits one bundle by hand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from gui import formats
from gui.dialogs.beside_map import BesideMap
from gui.jobs import Task
from gui.map.plan_layers import rings_around
from gui.tables import ROW_HEIGHT
from gui.widgets import button, column, label, row, search_box, show_text
from gui.window import Window
from model.day import Order
from model.errors import BadInput
from model.units import counted, total_load
from services.auction.bundles import bundle_obstacle, put_bundle
from services.auction.market import offerable
from services.auction.opening import opening
from services.auction.worth import Worth
from services.travel.choose import router_for

ORDER_ID = Qt.ItemDataRole.UserRole


@dataclass(frozen=True)
class Appraisal:
    obstacle: str
    worth: Worth

    def price_note(self, orders: Sequence[str]) -> str:
        most, sure = formats.money(self.worth.of(orders)), formats.money(self.worth.surely(orders))
        if most == formats.NOTHING:
            return "No van or taxi can take it all."
        return f"Worth paying up to {most}" + (
            f"; on its own it saves {sure}." if sure != most else "."
        )


def appraise(
    window: Window,
    orders: Sequence[str],
    done: Callable[[Appraisal], object],
    key: str,
    worth: Worth | None = None,
) -> None:
    """Finds out in the background whether anyone could drive these orders, and their worth."""
    state, known = window.desk.state, window.desk.router

    def work(task: Task) -> Appraisal:
        router = known or router_for(state.day)
        day, now = opening(state, router)
        obstacle = bundle_obstacle(day, router, orders, now)
        return Appraisal(obstacle or "", worth or Worth(state, router))

    window.jobs.start("" if worth else "Checking the bundle", work, done, key=key)


def offer_by_hand(window: Window, orders: Sequence[str], note: str, name: str | None) -> None:
    """Records the bundle and selects it. Raises BadInput."""
    desk = window.desk
    events = put_bundle(desk.day, orders, name)
    step = f"Edit bundle {name}" if name else f"Bundle {counted(len(orders), 'order')}"
    if events and desk.record(step, *events):
        bundle = desk.day.bundles[-1]
        desk.select(bundle.orders, bundle=bundle.id)
        window.say(f"Bundle {bundle.id} is on offer with {counted(len(orders), 'order')}. {note}")


def _describe(order: Order) -> str:
    parts = order.id, order.name, formats.window(order.door.window)
    return "  ·  ".join([*filter(None, parts), f"load {formats.load(order.load)}"])


class BundleDialog(BesideMap):
    def __init__(self, window: Window, orders: Sequence[str], name: str | None = None) -> None:
        super().__init__(window, f"Edit bundle {name}" if name else "New bundle")
        self.name, self.orders = name, list(orders)
        self._appraisal: Appraisal | None = None
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setAccessibleName("Orders in the bundle")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items: dict[str, QListWidgetItem] = {}
        self._fill()
        self.figures, self.problem = label(wrap=True), label(role="bad", wrap=True)
        self.save = button("Save" if name else "Offer", self._save, "bundle", primary=True)
        self.save.setDefault(True)
        hint = "Tick the orders of the bundle, or click them on the map."
        hint += " Changing it ends the open bids on it." if name else ""
        search = search_box("Find an order", self._search)
        buttons = row(None, button("Cancel", self.reject), self.save)
        parts = label(hint, "muted", wrap=True), search, self.list, self.figures, self.problem
        self.setLayout(column(*parts, buttons, margin=14, spacing=8))
        self.list.setFocus()
        self.list.itemChanged.connect(self._ticked)
        window.map.clicked.connect(self._map_clicked)
        self.desk.changed.connect(self._judge)
        self._judge()

    def _fill(self) -> None:
        day = self.desk.day
        others = [o for o in offerable(day) if o.id not in self.orders]
        for order in [*(day.order[name] for name in self.orders), *others]:
            self._items[order.id] = item = QListWidgetItem(_describe(order), self.list)
            item.setSizeHint(QSize(0, ROW_HEIGHT))
            item.setData(ORDER_ID, order.id)
            self._tick(order.id, order.id in self.orders)
        self.list.setCurrentRow(0)

    def _tick(self, name: str, on: bool) -> None:
        self._items[name].setCheckState(Qt.CheckState.Checked if on else Qt.CheckState.Unchecked)

    def _search(self, text: str) -> None:
        for item in self._items.values():
            item.setHidden(text.casefold() not in item.text().casefold())

    def _map_clicked(self, event: QMouseEvent) -> None:
        name = self.main.map.order_at(event.position())
        if name and name in self._items:
            self._tick(name, name not in self.orders)
            self.list.scrollToItem(self._items[name])

    def _ticked(self, item: QListWidgetItem) -> None:
        name, on = item.data(ORDER_ID), item.checkState() == Qt.CheckState.Checked
        self.orders = [other for other in self.orders if other != name] + [name] * on
        self._judge()

    def _judge(self) -> None:
        if self.preview.scene():
            self.orders = [name for name in self.orders if name in self.desk.day.order]
            self.save.setEnabled(False)
            self.draw(rings_around(self.main.map.places, [self.orders]))
            worth = self._appraisal.worth if self._appraisal else None
            appraise(self.main, tuple(self.orders), self._show, self._job, worth)

    def _show(self, appraisal: Appraisal) -> None:
        self._appraisal = appraisal
        load = formats.load(total_load([self.desk.day.order[name].load for name in self.orders]))
        note = "" if appraisal.obstacle else appraisal.price_note(self.orders)
        self.figures.setText(f"{counted(len(self.orders), 'order')}, load {load}. {note}")
        show_text(self.problem, appraisal.obstacle)
        self.save.setEnabled(not appraisal.obstacle)

    def _save(self) -> None:
        note = self._appraisal.price_note(self.orders) if self._appraisal else ""
        try:
            offer_by_hand(self.main, self.orders, note, self.name)
        except BadInput as error:
            show_text(self.problem, str(error))
        else:
            self.accept()
