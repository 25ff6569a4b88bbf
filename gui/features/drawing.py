"""Puts the day on the map, with its legend and buttons."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from gui import theme
from gui.map.day_layers import DayLayers
from gui.map.legend import Legend
from gui.map.plan_layers import BundleLayers, RouteLayers
from gui.map.pointer import Pointer
from gui.widgets import action_button, column, holder
from gui.window import Window

ORDER = 1
ZOOM_STEP = 1.4


def install(window: Window) -> None:
    view, desk = window.map, window.desk
    for part in (DayLayers, RouteLayers, BundleLayers, Pointer):
        part(view)
    legend = Legend(desk)
    view.add_overlay(legend, Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
    switch = view.layers_menu.addAction("Legend")
    switch.setCheckable(True)
    switch.setChecked(True)
    switch.toggled.connect(legend.setVisible)
    _install_buttons(window)
    _keep_in_view(window)
    QGuiApplication.styleHints().colorSchemeChanged.connect(window.follow_system_theme)


def _install_buttons(window: Window) -> None:
    view, desk = window.map, window.desk
    add = partial(window.add_action, "View", group="zoom")
    actions = [
        add("Zoom &in", lambda: view.zoom(ZOOM_STEP), shortcut="Ctrl++", icon="add"),
        add("Zoom &out", lambda: view.zoom(1 / ZOOM_STEP), shortcut="Ctrl+-", icon="minus"),
        add("&Fit the day", view.fit, name="fit", shortcut="Ctrl+0", icon="fit"),
    ]
    add(
        "Zoom to the &selection",
        lambda: view.fit(view.places.of_orders(desk.selection.orders)),
        name="zoom_selection",
        shortcut="Ctrl+J",
        enabled=lambda: desk.selection.orders,
    )
    add("Go to the &map", view.setFocus, shortcut="Ctrl+M")
    layers = view.layers_menu.menuAction()
    theme.set_icon(layers, "layers")
    window.menus["View"].add(layers, "map")
    buttons = (action_button(action, text=False) for action in (*actions, layers))
    card = holder(column(*buttons, margin=2, spacing=0), "card")
    view.add_overlay(card, Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight)


def _keep_in_view(window: Window) -> None:
    """Fits the map to a day when it opens, and when its first depot or many orders arrive."""
    view, desk = window.map, window.desk
    orders, projection = 0, view.projection

    def follow() -> None:
        nonlocal orders, projection
        if len(desk.day.orders) > 2 * orders + 1 or projection != view.projection:
            view.fit()
        orders, projection = len(desk.day.orders), view.projection

    view.redrawn.connect(follow)
    desk.opened.connect(view.fit)
