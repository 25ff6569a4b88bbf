"""The panels under the map, and the layout of all panels."""

from gui.panels.bids import BidsPanel
from gui.panels.fleet import FleetPanel
from gui.panels.orders import OrdersPanel
from gui.window import Window

ORDER = 2


def install(window: Window) -> None:
    orders = OrdersPanel(window)
    orders.dock("orders", "Orders", "bottom", "Ctrl+1")

    BidsPanel(window).dock("bids", "Bids", "bottom", "Ctrl+2")
    FleetPanel(window).dock("fleet", "Fleet", "bottom", "Ctrl+3")

    def find() -> None:
        window.show_panel("orders")
        orders.search.setFocus()
        orders.search.selectAll()

    window.add_action(
        "Edit", "&Find orders", find, group="selection", shortcut="Ctrl+F", icon="search"
    )
    arrange = window.add_action("View", "&Arrange panels", None, group="layout", checked=False)
    arrange.toggled.connect(window.docks.show_handles)
    window.add_action(
        "View", "&Reset the layout", window.docks.reset, name="reset_layout", group="layout"
    )
