"""The bundles on offer beside the bids on them."""

import math
from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QSplitter

from gui import formats, theme
from gui.jobs import Task
from gui.panels.base import Panel
from gui.tables import Column, Table, natural
from gui.widgets import column, label, search_box
from gui.window import Window
from model.plan import Carrier
from model.units import counted
from services.auction.worth import Worth
from services.dispatching import bid_book as book
from services.dispatching.bid_book import BidBook, BidLine, BundleLine

_ICONS = {book.ACCEPTED: "accept_all", book.RECOMMENDED: "accept", book.REJECTED: "reject"}
_WORTH = (
    "What these orders cost with the vans alone: their own detour, and their share of the van. "
    "The share is saved only when enough bids win to spare a van."
)
_SAVES = "The bundle's worth less the price. The plan weighs all the bids together."
_NO_BIDS = "No bids yet. Enter one, import a sheet, or let simulated drivers bid."


def _worth(amount: float | None) -> str:
    return "no other way" if amount == math.inf else formats.money(amount)


def _colour(line: BidLine | BundleLine) -> str | None:
    colours = theme.colours()
    return {book.OPEN: colours.muted, book.REJECTED: colours.bad}.get(line.standing, colours.good)


def _icon(line: BidLine | BundleLine) -> QIcon | None:
    return theme.icon(_ICONS[line.standing], _colour(line)) if line.standing in _ICONS else None


def _driver(line: BidLine) -> str:
    return f"{line.driver} (simulated)" if line.bid.simulated else line.driver


def _loss(line: BidLine) -> str | None:
    return theme.colours().bad if (line.saving or 0) < 0 else None


BUNDLE_COLUMNS = (
    Column("Bundle", lambda b: b.id, 76, lambda b: natural(b.id), icon=_icon),
    Column("Orders", lambda b: str(len(b.orders)), 54, lambda b: len(b.orders), right=True),
    Column("Worth up to", lambda b: _worth(b.worth), 94, lambda b: b.worth or 0, True, tip=_WORTH),
    Column("Bids", lambda b: f"{len(b.bids):,}", 46, lambda b: len(b.bids), right=True),
    Column("Lowest", lambda b: formats.money(b.lowest), 70, lambda b: b.lowest or 0, right=True),
)
BID_COLUMNS = (
    Column("Driver", _driver, 160, lambda b: natural(b.driver)),
    Column("Bundle", lambda b: b.bundle, 58, lambda b: natural(b.bundle)),
    Column("Price", lambda b: formats.money(b.bid.price), 72, lambda b: b.bid.price, right=True),
    Column(
        "Saves",
        lambda b: _worth(b.saving),
        92,
        lambda b: b.saving or 0,
        True,
        colour=_loss,
        tip=_SAVES,
    ),
    Column(
        "Status",
        lambda b: b.standing,
        132,
        lambda b: book.STANDINGS[b.standing],
        icon=_icon,
        colour=_colour,
    ),
    Column("Orders", lambda b: ", ".join(b.bid.orders), 80, lambda b: len(b.bid.orders)),
)


class BidsPanel(Panel):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._book = BidBook()
        self._sources: tuple[object, ...] = ()
        self._listed: list[BidLine] | None = None
        self._valued: tuple[object, ...] = ()
        self._picking = False
        self._listing: Task | None = None
        self._worth: Worth | None = None
        self.desk.measured.connect(self.refresh_if_seen)
        self.desk.leaving.connect(self._forget)
        self.bundles = Table(BUNDLE_COLUMNS, empty="No bundles on offer. See Auction > Offer.")
        self.bids = Table(BID_COLUMNS, words=lambda line: line.words, empty=_NO_BIDS)
        self._count = label(role="muted")
        self._count.setIndent(8)
        self._count.setMinimumWidth(1)
        self._wire()
        splitter = QSplitter(childrenCollapsible=False)
        for table, name, stretch in ((self.bundles, "Bundles", 0), (self.bids, "Bids", 1)):
            table.setAccessibleName(name)
            splitter.addWidget(table)
            splitter.setStretchFactor(splitter.count() - 1, stretch)
        splitter.setSizes([380, 600])
        self.setFocusProxy(self.bids)
        self.setLayout(column(splitter, spacing=0))

    def _wire(self) -> None:
        window, actions = self.main, self.main.named_actions
        self.bundles.picked.connect(self._bundle_picked)
        self.bundles.opened.connect(lambda line: actions["enter_bid"].trigger())
        self.bundles.menu_wanted.connect(lambda where: window.show_context_menu("bundle", where))
        self.bids.picked.connect(self._bid_picked)
        self.bids.menu_wanted.connect(lambda where: window.show_context_menu("bid", where))
        window.installed.connect(self._add_bar)

    def _add_bar(self) -> None:
        search = search_box("Search bids", self.bids.search)
        taking = "enter_bid", "import_bids", "simulate_bids"
        deciding = "accept_bid", "reject_bid", "-withdraw_bid", "-why", "-accept_recommended"
        self.add_top(self.bar(search, self._count, None, *taking, *deciding))

    def chosen_bids(self) -> list[str]:
        """The desk's selected bid, with any that are selected beside it here."""
        chosen, rows = self.desk.selection.bid, self.bids.selected_keys()
        return rows if chosen in rows else [chosen] if chosen else []

    def refresh(self) -> None:
        day, plan = self.desk.day, self.desk.plan
        worth = self._current_worth() if day.bundles or day.bids else None
        sources = day.bundles, day.bids, day.drivers, plan and plan.accepted_bids, worth
        if sources != self._sources and not (self._listing and self._listing.running):
            self._sources, worth_of = sources, worth.of if worth else None
            work = partial(book.bid_book, day, plan, worth_of)
            self._listing = self.desk.jobs.start("", lambda task: work(), self._take_book)
        self.update()

    def _take_book(self, made: BidBook) -> None:
        """While bids pour in, each list is finished and shown before the next is begun."""
        self._show(made)
        self.refresh_if_seen()

    def _forget(self) -> None:
        if self._listing:
            self._listing.cancel()
        self._listing, self._sources = None, ()
        self._show(BidBook())

    def _current_worth(self) -> Worth | None:
        """None while it is worked out; bids are listed meanwhile."""
        state, router, jobs = self.desk.state, self.desk.router, self.desk.jobs
        day = state.day
        sources = day.orders, day.vehicles, day.depots, day.taxi_cost, state.vans_alone, router
        if sources != self._valued:
            self._valued, self._worth = sources, None
            jobs.cancel("worth")
            if router:
                jobs.start("", lambda task: Worth(state, router), self._take_worth, key="worth")
        return self._worth

    def _take_worth(self, worth: Worth) -> None:
        self._worth = worth
        self.refresh_if_seen()

    def _show(self, shown: BidBook) -> None:
        self._book, self._listed = shown, None
        self.bundles.set_rows(shown.bundles)
        self.bundles.fit_columns(widest=130)
        self.show_selection()

    def show_selection(self) -> None:
        chosen, shown = self.desk.selection, self._book
        if chosen.bundle not in self.bundles.selected_keys():
            self.bundles.select_keys([chosen.bundle])
        bundle = next((line for line in shown.bundles if line.id == chosen.bundle), None)
        lines = bundle.bids if bundle else shown.bids
        if lines is not self._listed:
            self._listed = lines
            self.bids.empty = f"No bids on {bundle.id} yet." if bundle else _NO_BIDS
            self.bids.set_rows(lines)
            self.bids.fit_columns(widest=200)
        wanted = chosen.bid or self._won_by(chosen.carrier)
        if not (self._picking or wanted in self.bids.selected_keys()):
            self.bids.select_keys([wanted] if wanted else [])
        text = f"{counted(len(lines), 'bid')} on {bundle.id}" if bundle else self._totals()
        self._count.setText(text)

    def _totals(self) -> str:
        total, simulated = len(self._book.bids), self._book.simulated
        share = "all" if simulated == total else f"{simulated:,}"
        return counted(total, "bid") + (f", {share} simulated" if simulated else "")

    def _won_by(self, carrier: Carrier | None) -> str | None:
        found = self.desk.assignments.values() if carrier else ()
        return next((each.bid for each in found if each.carrier == carrier), None)

    def _bundle_picked(self) -> None:
        lines = self.bundles.selected_rows()
        self.desk.select(lines[0].orders if lines else (), bundle=lines[0].id if lines else None)

    def _bid_picked(self) -> None:
        bundle = self.desk.selection.bundle
        if lines := self.bids.selected_rows():
            self._picking = True  # the table already shows this selection
            self.desk.select(lines[0].bid.orders, bid=lines[0].id, bundle=bundle)
            self._picking = False
        else:
            self._bundle_picked()
