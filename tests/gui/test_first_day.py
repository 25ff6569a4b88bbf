"""The main job from end to end, as a dispatcher clicks through it."""

from PySide6.QtWidgets import QFileDialog

from gui.features.days import open_at_start, open_new
from gui.map.legend import Legend
from model.day import Day, Travel
from tests.gui.driving import cells, click, click_row, click_tab, dialog, fill, planner_of, type_in

SHEET = """id,x,y,load
N1,1,2,1
N2,2,1,1
F1,-30,1,1
F2,-31,0,1
"""


def test_import_offer_bid_plan_accept_and_restart(
    open_window, settle, qtbot, tmp_path, monkeypatch
):
    window = open_window()
    open_new(window, lambda: Day("day/1", Travel("plane"), (), name="Monday"))
    settle(window)
    planner_of(window)
    summary = window.panel("summary")

    click(summary, "Add a depot")
    type_in(dialog(window).fields["place"].position, "0, 0")
    click(dialog(window), "Add")
    click(summary, "Add a van")
    fill(dialog(window), capacity="10")
    click(dialog(window), "Add")

    (sheet := tmp_path / "orders.csv").write_text(SHEET)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(sheet), ""))
    click(summary, "Import")
    wizard = dialog(window)
    for step in ("Choose a file…", "Next", "Next", "Import"):
        click(wizard, step)
        settle(window)
    assert cells(window.panel("orders").table, "Order") == ["N1", "N2", "F1", "F2"]

    click(summary, "Offer bundles")
    offer = dialog(window)
    offer.strategy.setCurrentIndex(offer.strategy.findData("corridors"))
    click(offer, "Offer")
    qtbot.waitUntil(lambda: bool(window.desk.day.bundles), timeout=600_000)
    click_tab(window, "Bids")
    settle(window)
    panel = window.panel("bids")
    far = next(line for line in panel.bundles.rows if set(line.orders) == {"F1", "F2"})
    click_row(panel.bundles, far.id)
    for driver, price in (("Driver 1", "25"), ("Driver 2", "12.50")):
        click(panel, "Enter bid")
        fill(dialog(window), driver=driver, price=price)
        click(dialog(window), "Enter")
        settle(window)
    assert cells(panel.bids, "Price") == ["€12.50", "€25.00"]

    click(window.toolbar, "Plan")
    settle(window)
    legend = window.findChild(Legend).list
    shown = [legend.item(number).text() for number in range(legend.count())]
    assert shown == ["Bidding drivers · 2", "Van 1 · 2", "Depot"]
    assert list(window.map.legs) == [("Van 1", 0)]
    assert summary.total.text() == "€18.39" and summary.saving.text().startswith("Saves €48.69")
    click(summary, "Accept 1 recommended bid")
    left = window.desk.state
    window.close()

    again = open_window()
    open_at_start(again, None)
    settle(again)
    assert again.desk.state == left
    click_tab(again, "Orders")
    orders = again.panel("orders").table
    assert cells(orders, "Carrier") == ["Van 1", "Van 1", "Driver 2", "Driver 2"]
    assert cells(orders, "Status")[2:] == ["Bid accepted"] * 2
    assert again.panel("summary").saving.text().startswith("Saves €48.69")
