import os
import shutil
import socket

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from gui import phone_line, settings
from gui.dialogs.phone_link import LinkDialog
from gui.dialogs.phone_settings import PhoneSettings
from model.day import Bundle, Place
from model.events.desk import Put
from services.auction.bids import accept_bids
from services.portal.links import current_links, links_for
from services.store.open_day import OpenDay, read_stored_day
from tests.builders import day_with, order

MARKUP = "<img src=x onerror=alert(1)><b>Driver 1</b>"
QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture
def window(open_window):
    settings.remember("phones/port", 0)
    orders = [replace(order("a"), name=MARKUP), order("b")]
    day = day_with({"a": (3, 4), "b": (4, 4)}, orders, bundles=(Bundle("B1", ("a", "b")),))
    streets = Place("a", 3, 4, address="1 Mill Lane"), Place("b", 4, 4, address="2 Quay Street")
    shown = open_window(day, Put(places=streets))
    shown.named_actions["phones"].trigger()
    return shown


@pytest.fixture
def click(qtbot):
    return lambda button: qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


@pytest.fixture
def panel(window, click, settle):
    click(window.panel("phones").start)
    settle(window)
    return window.panel("phones")


@pytest.fixture
def phone():
    """A page at phone size. It fails the test on a script error or a request to elsewhere."""
    playwright = pytest.importorskip("playwright.sync_api")
    names = os.environ.get("WAYSIDE_BROWSER", "chromium"), "chromium-browser", "google-chrome"
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.skip("no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 375, "height": 667}, is_mobile=True)
        page.set_default_timeout(60_000)
        faults, requests = [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        yield page
        browser.close()
    assert faults == []
    assert all(url.startswith("http://127.0.0.1:") for url in requests)


def url_of(panel, role, subject=""):
    return links_for(panel.desk.open_day, role, [(subject, 0)])[0].url(panel.line.address)


def test_a_driver_joins_bids_wins_and_delivers(window, panel, phone, qtbot, click):
    desk = window.desk
    window.show_panel("bids")
    phone.goto(url_of(panel, "join"))
    phone.get_by_label("Your name").fill(MARKUP)
    phone.get_by_role("button", name="Join").click()
    phone.get_by_text("Waiting to be admitted").wait_for()
    qtbot.waitUntil(panel.admit.isEnabled)
    assert panel.table.model().index(0, 0).data() == MARKUP
    click(panel.admit)

    phone.get_by_role("button", name="Bid").click()
    assert "Mill Lane" not in phone.content()
    phone.get_by_label("Your price").fill("7,50")
    phone.get_by_role("button", name="Send bid").click()
    phone.get_by_text("Your bid: €7.50").wait_for()
    qtbot.waitUntil(lambda: len(window.panel("bids").bids.rows) == 1, timeout=60_000)
    desk.record("Accept", *accept_bids(desk.day, desk.day.bid))

    stop = phone.locator("article", has_text="1 Mill Lane")
    assert "destination=1+Mill+Lane" in stop.get_by_text("Navigate").get_attribute("href")
    assert (phone.inner_text("#who"), stop.locator("strong").inner_text()) == (MARKUP, MARKUP)
    assert phone.locator("b, main img").count() == 0
    assert phone.evaluate("document.documentElement.scrollWidth") == 375
    stop.get_by_role("button", name="Delivered").click()
    phone.get_by_label("Note").fill("By the door")
    phone.get_by_role("button", name="Confirm").click()
    stop.get_by_text("✓ Delivered").wait_for()
    qtbot.waitUntil(lambda: desk.state.live.report("a") is not None)
    assert read_stored_day(desk.open_day.path).live.report("a").note == "By the door"

    phone.goto(url_of(panel, "join"))  # scanning again leads back to the driver's own page
    phone.get_by_text("You won").wait_for()


def test_an_announcement_whose_answer_is_lost_counts_once(window, panel, phone, qtbot, click):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    phone.goto(url_of(panel, "customer", "b"))
    phone.route("**/announcements", lose_the_answer, times=1)
    phone.get_by_role("button", name="Say where my car is").click()
    phone.get_by_label("Address, or coordinates").fill("1.5, 2.5")
    phone.get_by_label("Until").fill("14:30")
    phone.get_by_role("button", name="Tell the shop").click()
    phone.locator("dialog").wait_for(state="detached")
    qtbot.waitUntil(lambda: len(window.desk.day.order["b"].dropoff) > 1)
    day = window.desk.open_day.state.day
    [_, car] = day.order["b"].dropoff
    assert (day.place[car.place].x, car.window[1]) == (1.5, 870)

    panel.table.select_keys([current_links(window.desk.state, "customer")["b", 0].token])
    panel.table.picked.emit([])
    click(panel.revoke)
    phone.reload()
    phone.get_by_text("This link has ended").wait_for()


def test_it_is_off_until_started_then_on_loopback_until_another_day_opens(
    window, click, settle, tmp_path
):
    panel = window.panel("phones")
    assert panel.line.server is None
    click(panel.start)
    settle(window)
    server = panel.line.server
    assert (server.host, panel.code.isVisible()) == ("127.0.0.1", True)
    window.desk.take(OpenDay.create(tmp_path / "next.wayside"))
    assert (panel.line.server, panel.start.isVisible()) == (None, True)
    socket.create_server((server.host, server.port)).close()  # the port is free again


def test_a_port_in_use_gets_a_clear_message(window, click, settle):
    with socket.create_server(("127.0.0.1", 0)) as other:
        settings.remember("phones/port", other.getsockname()[1])
        click(window.panel("phones").start)
        settle(window)
    assert "another program is using it" in window.findChild(QMessageBox).text()


def test_sharing_without_a_network_says_so(window, panel, settle, monkeypatch):
    monkeypatch.setattr(phone_line, "network_addresses", list)
    panel.share.setChecked(True)
    settle(window)
    assert "no network" in window.findChild(QMessageBox).text()
    assert panel.line.server is None


def test_a_selected_order_gets_one_link_however_often_it_is_asked_for(window, panel):
    window.desk.select(["a"])
    for _ in range(2):
        window.named_actions["phone_link"].trigger()
    [link] = current_links(window.desk.open_day.state, "customer").values()
    assert {d.url for d in window.findChildren(LinkDialog)} == {link.url(panel.line.address)}


def test_revoking_the_stores_code_puts_up_a_new_one(panel, click):
    [old] = panel.table.rows
    panel.table.selectRow(0)
    click(panel.revoke)
    [new] = panel.table.rows
    assert (new.role, new.token != old.token) == ("join", True)


def test_links_begin_with_the_public_address_while_the_server_stays_on_loopback(
    window, panel, click, settle
):
    click(panel.options)
    form = window.findChild(PhoneSettings)
    form.fields["public"].edit.setText("shop.example")
    form.accept()
    assert "Public address" in form.problem.text()
    form.fields["public"].edit.setText("https://shop.example/wayside/")
    form.accept()
    settle(window)
    assert url_of(panel, "join").startswith("https://shop.example/wayside/#")
    assert panel.line.server.host == "127.0.0.1"


def test_the_menu_gives_every_customer_a_link_and_selects_them(panel):
    menu = panel.new.menu()
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if "every &customer" in action.text()).trigger()
    assert [link.subject for link in panel.table.selected_rows()] == ["a", "b"]
