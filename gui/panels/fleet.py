"""Everything that carries or holds parcels: vans, drivers, depots and transfer points."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtGui import QIcon

from gui import carriers, formats, theme
from gui.map import day_layers
from gui.panels.base import Panel
from gui.tables import Column, Table, natural
from gui.widgets import column, search_box
from gui.window import Window
from model.day import Driver, Site, Vehicle
from model.plan import Carrier
from model.units import ALWAYS, bounds
from model.units import Window as Hours


@dataclass(frozen=True)
class Member:
    key: str  # of the day's list that holds it
    item: Vehicle | Driver | Site
    name: str
    kind: str
    carrier: Carrier | None = None
    capacity: tuple[float, ...] = ()
    hours: Hours = ALWAYS
    orders: int = 0
    km: float | None = None
    cost: float | None = None
    remark: str = ""

    @property
    def id(self) -> object:
        return self.carrier or (self.key, self.item.id)


class FleetPanel(Panel):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.table = Table(self._columns(), empty="No vans, drivers or depots yet.")
        self.table.setAccessibleName("Fleet")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.picked.connect(self._picked)
        self.table.opened.connect(lambda member: window.named_actions["edit"].trigger())
        self.table.menu_wanted.connect(lambda where: window.show_context_menu("carrier", where))
        self.desk.measured.connect(self.refresh_if_seen)
        self.setFocusProxy(self.table)
        self.setLayout(column(self.table, spacing=0))
        window.installed.connect(self._add_bar)

    def _add_bar(self) -> None:
        adding = "add_van", "add_crowd_driver", "add_driver", "add_depot", "add_transfer_point"
        search = search_box("Search the fleet", self.table.search)
        self.add_top(self.bar(search, None, *adding, "-edit", "-remove"))

    def refresh(self) -> None:
        self.table.set_rows([*self._vehicles(), *self._sites(), *self._drivers()])
        self.table.fit_columns(widest=220)

    def show_selection(self) -> None:
        chosen = self.desk.selection
        self.table.select_keys([chosen.carrier or chosen.site])

    def _picked(self) -> None:
        for member in self.table.selected_rows():
            if member.carrier:
                self.desk.select_carrier(member.carrier)
            else:
                self.desk.select(site=(member.key, member.item.id))

    def _vehicles(self) -> Iterator[Member]:
        day, plan, verdict = self.desk.day, self.desk.plan, self.desk.verdict
        routes = {route.key: route for route in plan.routes} if plan else {}
        locked, used = {route.key for route in day.locked}, Counter(key[0] for key in routes)
        for vehicle in day.vehicles:
            # A pool of hundreds is listed only as far as it is used.
            listed = vehicle.count if vehicle.count <= 50 else used[vehicle.id] + 1
            units = {*range(max(listed, 1)), *(n for name, n in routes if name == vehicle.id)}
            for unit in sorted(units):
                key = vehicle.id, unit
                figures = verdict.routes.get(key) if verdict else None
                yield Member(
                    "vehicles",
                    vehicle,
                    vehicle.label(unit),
                    "Van" if vehicle.kind == "fleet" else "Crowd driver",
                    Carrier("vehicle", *key),
                    vehicle.capacity,
                    vehicle.shift,
                    len(routes[key].orders) if key in routes else 0,
                    figures.distance if figures else None,
                    figures.cost if figures else None,
                    self._remark(vehicle, "route locked" if key in locked else ""),
                )

    def _drivers(self) -> Iterator[Member]:
        day, plan = self.desk.day, self.desk.plan
        won = [day.bid[name] for name in (plan.accepted_bids if plan else ()) if name in day.bid]
        wins = {bid.driver: bid for bid in won}
        for driver in sorted(day.drivers, key=lambda driver: driver.id not in wins):
            bid = wins.get(driver.id)
            yield Member(
                "drivers",
                driver,
                driver.name or driver.id,
                "Simulated driver" if driver.simulated else "Bidding driver",
                Carrier("driver", driver.id),
                driver.capacity,
                driver.available,
                len(bid.orders) if bid else 0,
                cost=bid.price if bid else None,
                remark=self._remark(driver, driver.phone),
            )

    def _sites(self) -> Iterator[Member]:
        day = self.desk.day
        for key, kind in (("depots", "Depot"), ("transfer_points", "Transfer point")):
            for site in getattr(day, key):
                remark = day.place[site.place].address
                remark += "" if day.located(site.place) else " (no position yet)"
                yield Member(key, site, site.id, kind, remark=remark)

    def _remark(self, who: Vehicle | Driver, more: str) -> str:
        barred = "off work today" * (who.id in self.desk.day.barred)
        return " · ".join(filter(None, (barred, more, ", ".join(who.skills))))

    def _icon(self, member: Member) -> QIcon:
        if member.carrier:
            return carriers.mark_icon(carriers.carrier_mark(self.desk.day, member.carrier))
        depot = member.key == "depots"
        symbol = day_layers.DEPOT if depot else day_layers.TRANSFER
        return carriers.mark_icon((theme.colours().text, symbol), not depot)

    def _columns(self) -> list[Column]:
        def hours(member: Member) -> str:
            return formats.window(member.hours) if member.carrier else ""

        def distance(member: Member) -> str:
            return "" if member.km is None else formats.distance(member.km)

        def cost(member: Member) -> str:
            return "" if member.cost is None else formats.money(member.cost)

        return [
            Column("Name", lambda m: m.name, 150, lambda m: natural(m.name), icon=self._icon),
            Column("Kind", lambda m: m.kind, 130),
            Column("Capacity", lambda m: formats.load(m.capacity), 80, lambda m: m.capacity),
            Column("Hours", hours, 135, lambda m: bounds(m.hours)),
            Column("Orders", lambda m: str(m.orders or ""), 64, lambda m: m.orders, right=True),
            Column("Distance", distance, 90, lambda m: m.km or 0, right=True),
            Column("Cost", cost, 90, lambda m: m.cost or 0, right=True),
            Column("Remarks", lambda m: m.remark),
        ]
