"""Rows as bids."""

import re
from itertools import count

from model.day import Bid, Day, Driver
from services.importing.sheets.builder import Builder, updated
from services.importing.sheets.choices import RowFault
from services.importing.sheets.table import Row, Table


class Bids(Builder):
    needs = (
        ("the driver", {"driver"}),
        ("a bundle or its orders", {"bundle", "orders"}),
        ("the price", {"price"}),
    )

    def __init__(self, table: Table, day: Day) -> None:
        super().__init__(table, day)
        self._bundles = {bundle.id.casefold(): bundle.orders for bundle in day.bundles}
        self._drivers = {driver.name.casefold(): driver.id for driver in day.drivers}
        self._drivers |= {driver.id.casefold(): driver.id for driver in day.drivers}
        # A driver has one price for a set of orders, so a sheet without ids doubles nothing.
        self._ids = {(bid.driver, frozenset(bid.orders)): bid.id for bid in day.bids}
        taken = {*day.bid, *(table.text(row, "id") for row in table.rows)}
        self._free_ids = (name for n in count(1) if (name := f"bid {n}") not in taken)

    def add(self, row: Row) -> None:
        table = self.table
        bidder, orders = table.line(row, "driver"), self._orders(row)
        if not bidder:
            raise RowFault("It names no driver.", table.column["driver"])
        if (price := table.number(row, "price")) is None:
            raise RowFault("It has no price.", table.column["price"])
        driver = self._drivers.setdefault(bidder.casefold(), bidder)
        offer = (driver, frozenset(orders))
        name = table.line(row, "id") or self._ids.get(offer) or next(self._free_ids)
        self._refuse_change_of_promise(name, offer, price)
        self.claim(name, row)
        self._ids[offer] = name
        if driver not in self.day.driver:
            self.lists["drivers"].setdefault(driver, Driver(driver))
        details = {"driver": driver, "orders": orders, "price": price, "simulated": False}
        bid = updated(self.day.bid, Bid(name, driver, orders, price), name, details)
        self.take(row, "bids", bid, [self.day.order[order].door.place for order in orders])

    def _refuse_change_of_promise(
        self, name: str, offer: tuple[str, frozenset[str]], price: float
    ) -> None:
        known = self.day.bid.get(name)
        if known and (known.driver, frozenset(known.orders)) != offer:
            raise RowFault(f"The day has another bid called '{name}'.", self.table.column.get("id"))
        if known and known.status == "accepted" and known.price != price:
            message = f"This bid is already accepted, at {known.price:g}."
            raise RowFault(message, self.table.column["price"])

    def _orders(self, row: Row) -> tuple[str, ...]:
        table, known = self.table, self.day.order
        if not (listed := table.line(row, "orders", 10_000)):
            if not (bundle := table.line(row, "bundle")):
                column = table.column.get("bundle", table.column.get("orders"))
                raise RowFault("It names no bundle and no orders.", column)
            if bundle.casefold() not in self._bundles:
                raise table.fault(row, table.column["bundle"], "is not on offer")
            return self._bundles[bundle.casefold()]
        parts = [listed] if listed in known else table.names(row, "orders")
        names = [
            n for part in parts for n in ([part] if part in known else re.split("[ +]+", part))
        ]
        for name in names or [listed]:
            if name not in known:
                raise RowFault(f"The day has no order '{name[:60]}'.", table.column["orders"])
        return tuple(dict.fromkeys(names))
