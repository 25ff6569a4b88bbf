"""Chooses bundles by a strategy, with a preview on the map."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QProgressBar, QSpinBox

from gui import formats, settings
from gui.dialogs.beside_map import BesideMap
from gui.jobs import Task
from gui.map.plan_layers import MOST_OFFERS_DRAWN, rings_around
from gui.map.scene import Scene
from gui.tables import Column, Table
from gui.widgets import button, column, label, row
from gui.window import Window
from model.errors import WaysideError
from model.state import State
from model.units import counted
from services.auction.arrays import Floats
from services.auction.bundles import offer_bundles, undrivable
from services.auction.history import past_destinations
from services.auction.market import offerable
from services.auction.offer import (
    BUNDLES_PER_ORDER,
    DEFAULT_STRATEGY,
    STRATEGIES,
    Offer,
    thinking_time,
)
from services.auction.opening import opening
from services.auction.strategies import choose_bundles
from services.auction.worth import Worth
from services.travel.choose import router_for
from services.travel.router import Router

PAUSE_MILLISECONDS = 300  # after typing, before the preview follows
COLUMNS = (
    Column("Orders", lambda b: ", ".join(b.orders), 235, sort=lambda b: len(b.orders)),
    Column("Worth up to", lambda b: formats.money(b.worth), 90, lambda b: b.worth, right=True),
)


@dataclass(frozen=True)
class Proposed:
    orders: tuple[str, ...]
    worth: float


@dataclass(frozen=True)
class Preview:
    bundles: list[Proposed]
    rings: list[Floats]
    summary: str


def _preview(
    task: Task, state: State, known: Router | None, scene: Scene, strategy: str, count: int
) -> Preview:
    travel = known or router_for(state.day)
    day, now = opening(state, travel)
    offer = Offer(day, travel, strategy, count, thinking_time(day), now, stop=task.stop)
    offer = replace(offer, destinations=past_destinations(day), report=task.report)
    groups = choose_bundles(offer)
    task.check()
    worth = Worth(state, travel)
    covered, orders = {name for group in groups for name in group}, offerable(day)
    summary = f"{counted(len(groups), 'bundle')}, with {len(covered):,} of "
    summary += f"{counted(len(orders), 'order')}."
    left_out = [order for order in orders if order.id not in covered]
    if not orders:
        summary = "No order is free to offer: each is taken, or lacks a position or a depot."
    elif left_out and (unfit := undrivable(day, travel, left_out, now)):
        summary += f" Load, skills or window put {len(unfit):,} beyond any driver."
    if strategy == DEFAULT_STRATEGY and len(offer.destinations):
        summary += f" Guided by {counted(len(offer.destinations), 'earlier trip')}."
    bundles = [Proposed(group, worth.of(group)) for group in groups]
    return Preview(bundles, rings_around(scene, groups[:MOST_OFFERS_DRAWN]), summary)


class OfferDialog(BesideMap):
    def __init__(self, window: Window) -> None:
        super().__init__(window, "Offer bundles")
        self.shown: Preview | None = None
        self._task: Task | None = None
        self._offer_when_ready = False
        self._orders = offerable(self.desk.day)
        self._ground = self.desk.day.places, self.desk.day.travel
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._start)
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(self._show_progress)
        self._build()
        self.strategy.currentIndexChanged.connect(self._outdate)
        self.count.valueChanged.connect(self._outdate)
        self.table.picked.connect(self._draw_picked)
        self.desk.changed.connect(self._follow_day)
        self._outdate()
        self._start()

    def _build(self) -> None:
        self.strategy = QComboBox()
        for name, (title, _) in STRATEGIES.items():
            self.strategy.addItem(title, name)
        chosen = self.strategy.findData(settings.recall("offer/strategy", DEFAULT_STRATEGY))
        self.strategy.setCurrentIndex(max(0, chosen))
        self.count = QSpinBox(minimum=1, maximum=100_000, suffix=" bundles")
        per_order = settings.recall("offer/per_order", float(BUNDLES_PER_ORDER))
        self.count.setValue(round(per_order * len(self._orders)))
        self.about, self.summary = label(role="muted", wrap=True), label(wrap=True)
        self.about.setMinimumHeight(2 * self.about.fontMetrics().lineSpacing())
        self.progress = QProgressBar(maximum=100, textVisible=False)
        self.table = Table(COLUMNS, key=lambda bundle: bundle.orders)
        self.table.setAccessibleName("Bundles to offer")
        self.replace = QCheckBox("&Withdraw earlier bundles that have no real bid")
        self.replace.setToolTip("Bundles that you made by hand always stay.")
        self.replace.setChecked(True)
        self.replace.setVisible(bool(self.desk.day.bundles))
        self.offer = button("Offer", self._offer, "bundle", primary=True)
        self.offer.setDefault(True)
        form = QFormLayout()
        form.addRow("&Strategy", self.strategy)
        form.addRow("", self.about)
        form.addRow("At &most", self.count)
        buttons = row(None, button("Cancel", self.reject), self.offer)
        parts = form, self.summary, self.progress, self.table, self.replace, buttons
        self.setLayout(column(*parts, margin=14, spacing=8))

    def _follow_day(self) -> None:
        day, before = self.desk.day, (self._orders, self._ground)
        self._orders, self._ground = offerable(day), (day.places, day.travel)
        if before != (self._orders, self._ground):
            self._outdate()

    def _outdate(self) -> None:
        self.shown = None
        self.main.jobs.cancel(self._job)
        self.about.setText(STRATEGIES[self.strategy.currentData()][1])
        self.summary.setText("Choosing bundles…")
        self.table.setEnabled(False)
        self.offer.setEnabled(True)
        self.preview.setOpacity(0.3)
        self._pause.start()

    def _start(self) -> None:
        self._pause.stop()
        given = self.desk.state, self.desk.router, self.main.map.places
        choice = self.strategy.currentData(), self.count.value()
        self._task = self.main.jobs.start(
            "",
            lambda task: _preview(task, *given, *choice),
            self._show,
            failed=self._fail,
            key=self._job,
        )
        self._ticker.start()
        self._show_progress()

    def _show_progress(self) -> None:
        fraction = self._task.fraction if self._task else None
        self.progress.setMaximum(0 if fraction is None else 100)
        self.progress.setValue(round(100 * (fraction or 0)))
        self.progress.show()

    def _fail(self, error: WaysideError) -> None:
        self._show(Preview([], [], str(error)))

    def _show(self, preview: Preview) -> None:
        self.shown = preview
        self._ticker.stop()
        self.progress.hide()
        self.summary.setText(preview.summary)
        self.table.set_rows(preview.bundles)
        self.table.setEnabled(True)
        self.offer.setEnabled(bool(preview.bundles))
        self.preview.setOpacity(1)
        self._draw_picked(self.table.selected_keys())
        waiting, self._offer_when_ready = self._offer_when_ready, False
        if waiting and preview.bundles:
            self._offer()

    def _draw_picked(self, groups: list[tuple[str, ...]]) -> None:
        if self.shown:
            picked = rings_around(self.main.map.places, groups[:MOST_OFFERS_DRAWN])
            self.draw(picked or self.shown.rings)

    def _offer(self) -> None:
        if self.shown is None:
            self._offer_when_ready = True
            self.summary.setText("Choosing bundles; they will be offered when ready…")
            return
        groups = [bundle.orders for bundle in self.shown.bundles]
        events = offer_bundles(self.desk.day, groups, self.replace.isChecked())
        done = counted(len(groups), "bundle")
        if not events or self.desk.record(f"Offer {done}", *events):
            settings.remember("offer/strategy", self.strategy.currentData())
            per_order = self.count.value() / max(1, len(self._orders))
            settings.remember("offer/per_order", min(per_order, 2.0 * BUNDLES_PER_ORDER))
            self.main.say(f"{done} on offer.")
            self.main.show_panel("bids", focus=False)
            self.accept()

    def done(self, result: int) -> None:
        self._pause.stop()
        super().done(result)
