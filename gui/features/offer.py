"""Offering bundles, by a strategy or by hand, and the what-if comparison."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QDialog, QMenu

from gui.dialogs.bundle_dialog import Appraisal, BundleDialog, appraise, offer_by_hand
from gui.dialogs.offer_dialog import OfferDialog
from gui.dialogs.what_if_dialog import WhatIfDialog
from gui.map.lasso import Lasso
from gui.window import Window
from model.errors import BadInput
from services.auction.history import forget_destinations, remember_destinations

ORDER = 20


def install(window: Window) -> None:
    desk, lasso = window.desk, Lasso(window.map, partial(_bundle, window))
    add = partial(window.add_action, "Auction", group="offer", edits=True)
    add(
        "&Offer bundles…",
        lambda: _show_one(window, OfferDialog),
        name="offer",
        shortcut="Ctrl+B",
        icon="bundle",
        toolbar="Offer",
        enabled=lambda: desk.day.orders,
    )
    add(
        "&Lasso a bundle",
        lambda: window.map.set_tool(lasso),
        name="lasso",
        shortcut="Ctrl+L",
        icon="lasso",
        toolbar=True,
        enabled=lambda: desk.day.orders,
    )
    from_selection = add(
        "Bundle the selected o&rders",
        lambda: _bundle(window, [o.id for o in desk.day.orders if o.id in desk.selection.orders]),
        name="bundle_selection",
        shortcut="Ctrl+G",
        icon="bundle",
        enabled=lambda: desk.selection.orders,
    )
    edit = add(
        "Ed&it bundle…",
        lambda: _edit(window),
        name="edit_bundle",
        icon="edit",
        enabled=lambda: desk.selection.bundle,
    )
    _install_studies(window)

    def extend(menu: QMenu, subject: str) -> None:
        if action := {"orders": from_selection, "bundle": edit}.get(subject):
            menu.addAction(action)

    window.context_menu.connect(extend)
    desk.leaving.connect(lambda: window.jobs.cancel("bundle by hand"))
    desk.leaving.connect(lambda: _remember(window))


def _install_studies(window: Window) -> None:
    def forget() -> None:
        forget_destinations()
        window.say("Where drivers went on earlier days is forgotten.")

    add = partial(window.add_action, "Auction", group="study")
    add(
        "&What if…",
        lambda: _show_one(window, WhatIfDialog),
        name="what_if",
        icon="chart",
        tip="Compare the day under other bundles, drivers and fleets",
        enabled=lambda: window.desk.day.orders,
    )
    add("&Forget where drivers went", forget, name="forget_destinations")


def _show_one(window: Window, kind: Callable[[Window], QDialog]) -> None:
    """Opens this kind of dialog, or brings the open one forward."""
    shown = (each for each in window.findChildren(QDialog) if type(each) is kind)
    dialog = next((each for each in shown if each.isVisible()), None) or kind(window)
    dialog.show()
    dialog.activateWindow()


def _open_bundle(window: Window, orders: Sequence[str], name: str | None = None) -> None:
    for other in window.findChildren(BundleDialog):
        other.reject()
    BundleDialog(window, orders, name).show()


def _edit(window: Window) -> None:
    for bundle in window.desk.day.bundles:
        if bundle.id == window.desk.selection.bundle:
            _open_bundle(window, bundle.orders, bundle.id)


def _bundle(window: Window, orders: Sequence[str]) -> None:
    """Offers the orders at once if someone could drive them; else shows what to mend."""

    def done(appraisal: Appraisal) -> None:
        if appraisal.obstacle:
            _open_bundle(window, [name for name in orders if name in window.desk.day.order])
            return
        try:
            offer_by_hand(window, orders, appraisal.price_note(orders), None)
        except BadInput as error:
            window.complain(str(error))

    window.desk.select(orders)
    appraise(window, orders, done, "bundle by hand")


def _remember(window: Window) -> None:
    if open_day := window.desk.open_day:
        remember_destinations(open_day.path, open_day.state.day)
