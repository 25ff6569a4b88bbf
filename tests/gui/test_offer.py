from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from gui.dialogs.bundle_dialog import BundleDialog
from gui.dialogs.offer_dialog import OfferDialog
from gui.dialogs.what_if_dialog import WhatIfDialog
from model.day import Bundle, Driver
from services.auction.history import past_destinations
from services.planning.job import Settings
from tests.builders import bid, day_with

LEFT = Qt.MouseButton.LeftButton
POINTS = {"a": (5, 0), "b": (6, 1), "c": (-5, 0), "d": (-6, 1)}


def day(**more):
    return day_with(POINTS, bundle_capacity=(2,), **more)


def shown(window, kind):
    return next(dialog for dialog in window.findChildren(kind) if dialog.isVisible())


def offered(window):
    return {frozenset(bundle.orders) for bundle in window.desk.day.bundles}


def lasso(qtbot, window, corners):
    window.named_actions["lasso"].trigger()
    pixels = [window.map.to_pixel(corner) for corner in corners]
    qtbot.mousePress(window.map.viewport(), LEFT, pos=pixels[0])
    for pixel in pixels[1:]:
        qtbot.mouseMove(window.map.viewport(), pixel)
    qtbot.mouseRelease(window.map.viewport(), LEFT, pos=pixels[-1])


def test_the_dialog_previews_a_strategy_and_offers_it_as_one_undoable_step(
    qtbot, open_window, settle
):
    window = open_window(day())
    bare = window.map.grab().toImage()
    window.named_actions["offer"].trigger()
    dialog = shown(window, OfferDialog)
    dialog.strategy.setCurrentIndex(dialog.strategy.findData("clusters"))
    dialog.count.setValue(2)
    qtbot.waitUntil(lambda: dialog.shown is not None, timeout=600_000)
    assert dialog.summary.text() == "2 bundles, with 4 of 4 orders."
    assert window.map.grab().toImage() != bare
    assert not offered(window)

    qtbot.mouseClick(dialog.offer, LEFT)
    settle(window)
    assert offered(window) == {frozenset("ab"), frozenset("cd")}
    assert not window.panel("bids").visibleRegion().isEmpty()
    window.desk.undo()
    assert not offered(window)


def test_offer_pressed_before_the_preview_waits_for_it(qtbot, open_window):
    window = open_window(day())
    window.named_actions["offer"].trigger()
    qtbot.mouseClick(shown(window, OfferDialog).offer, LEFT)
    qtbot.waitUntil(lambda: bool(offered(window)), timeout=600_000)
    assert set().union(*offered(window)) == set(POINTS)


def test_a_lasso_offers_the_orders_inside_it(qtbot, open_window, settle):
    window = open_window(day())
    lasso(qtbot, window, [(4, -0.4), (6.4, -0.4), (6.4, 1.4), (4, 1.4)])
    settle(window)
    assert offered(window) == {frozenset("ab")}
    assert "Worth paying up to" in window.statusBar().currentMessage()
    assert window.map.tool is None


def test_a_selection_too_heavy_says_so_and_can_be_trimmed_by_keyboard(qtbot, open_window, settle):
    window = open_window(day())
    window.desk.select("abc")
    qtbot.keyClick(window, Qt.Key.Key_G, Qt.KeyboardModifier.ControlModifier)
    settle(window)
    dialog = shown(window, BundleDialog)
    assert dialog.problem.text() == "The load is 3, and a bundle holds at most 2."
    assert not dialog.save.isEnabled()

    qtbot.keyClick(dialog.list, Qt.Key.Key_Space)
    settle(window)
    qtbot.mouseClick(dialog.save, LEFT)
    assert offered(window) == {frozenset("bc")}


def test_editing_a_bundle_on_the_map_ends_the_bids_on_it(qtbot, open_window, settle):
    window = open_window(day(bundles=(Bundle("B1", ("a",)),), bids=(bid("x", "d1", "a", 3),)))
    window.desk.select("a", bundle="B1")
    window.named_actions["edit_bundle"].trigger()
    qtbot.mouseClick(window.map.viewport(), LEFT, pos=window.map.to_pixel(POINTS["b"]))
    settle(window)
    qtbot.mouseClick(shown(window, BundleDialog).save, LEFT)
    assert offered(window) == {frozenset("ab")}
    assert not window.desk.day.bids


def test_closing_a_day_remembers_where_its_drivers_went_and_closes_its_dialogs(open_window):
    window = open_window(day(drivers=(Driver("d1", home="b"),)))
    window.named_actions["what_if"].trigger()
    window.desk.take(None)
    assert past_destinations(day()).tolist() == [[6, 1]]
    assert not any(dialog.isVisible() for dialog in window.findChildren(QDialog))


def test_what_if_fills_every_study_and_leaves_the_day_alone(open_window, settle):
    window = open_window(day())
    before = window.desk.state
    window.named_actions["what_if"].trigger()
    dialog = shown(window, WhatIfDialog)
    dialog.compare(Settings(iterations=20, threads=1))
    settle(window)
    rows = []
    for tab in range(dialog.tabs.count()):
        dialog.tabs.setCurrentIndex(tab)
        rows.append(len(dialog.table.rows))
    assert rows == [6, 9, 3]
    assert window.desk.state is before
