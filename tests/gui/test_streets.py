import pytest
from msgspec.structs import replace
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QColor, QImage

from gui.dialogs.find_addresses import FindAddresses
from gui.dialogs.map_settings import MapSettings
from gui.features.streets import Streets
from model.events.desk import Put
from services.examples import demo_day
from services.travel.map_choice import map_choice, new_day
from tests.travel.streets import BLOCKS, STREETS, Sketch, addressed, stand_in

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def town(tmp_path):
    return addressed(tmp_path / "town.osm.pbf")


@pytest.fixture
def dialog(settle):
    def show(window, action, kind):
        window.named_actions[action].trigger()
        settle(window)
        return next(found for found in window.findChildren(kind) if found.isVisible())

    return show


@pytest.fixture
def colour_at(settle):
    def look(window, point):
        window.findChild(Streets).backdrop.paint()
        settle(window)
        pixel = window.map.to_pixel(window.map.projection.to_map(*point))
        return window.map.viewport().grab().toImage().pixelColor(pixel)

    return look


def test_streets_and_water_are_drawn_where_they_lie(open_window, tmp_path, colour_at):
    lake = {"highway": "", "natural": "water"}
    town = Sketch(tmp_path / "lake.osm.pbf", STREETS | {"BCFEB": lake})
    window = open_window(town.day("AF"))
    lat, lon = town.at["4"]
    street, land, water = (colour_at(window, (lat, lon + east)) for east in (0, -0.003, 0.003))
    assert water.blue() > water.red() + 20
    assert len({street.name(), land.name(), water.name()}) == 3
    assert "OpenStreetMap" in window.findChild(Streets).credit.text()


def test_a_chosen_map_replaces_estimates_and_carries_over(open_window, town, qtbot, settle):
    window = open_window(town.day("14", kind="earth", map=""))
    streets = window.findChild(Streets)
    assert streets.estimates.isVisible()
    window.open_path(town.path)
    qtbot.mouseClick(window.findChild(MapSettings).ok, LEFT)
    settle(window)
    assert window.desk.router.leg("1", "4")[0] == pytest.approx(7 / 6, abs=0.01)
    assert not streets.estimates.isVisible()
    assert new_day().travel == window.desk.day.travel
    assert not (map_choice().tiles_on or map_choice().geocoder)
    window.desk.undo()
    assert streets.estimates.isVisible()


def test_the_demo_day_keeps_its_town_and_new_days_never_get_it(
    open_window, town, dialog, qtbot, settle
):
    window = open_window(demo_day())
    for name, expected in (("example:town", ""), (str(town.path), str(town.path))):
        settings = dialog(window, "map_settings", MapSettings)
        settings.use_map(name)
        qtbot.mouseClick(settings.ok, LEFT)
        settle(window)
        assert (window.desk.day.travel.map, new_day().travel.map) == ("example:town", expected)


def test_a_failing_server_is_reported_in_the_settings(open_window, town, dialog, qtbot, settle):
    window = open_window(town.day("14"))
    settings = dialog(window, "map_settings", MapSettings)
    with stand_in(lambda path: None) as (url, _):
        settings.kinds["osrm"].click()
        qtbot.keyClicks(settings.osrm_url, url)
        qtbot.mouseClick(settings.ok, LEFT)
        settle(window)
    assert settings.isVisible() and "cannot be reached" in settings.problem.text()
    assert window.desk.day.travel.kind == "roads"


def test_tiles_are_fetched_only_once_switched_on(
    open_window, town, dialog, qtbot, colour_at, settle
):
    red, file = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    red.fill(QColor("red"))
    red.save(file, "PNG")
    picture = bytes(file.data())
    window = open_window(town.day("AF"))
    with stand_in(lambda path: (200, picture)) as (url, requests):
        for switch_on in (False, True):
            settings = dialog(window, "map_settings", MapSettings)
            settings.tiles_url.setText(url + "/{z}/{x}/{y}.png")
            settings.tiles_on.setChecked(switch_on)
            qtbot.mouseClick(settings.ok, LEFT)
            settle(window)
            colour = colour_at(window, town.at["4"])
            assert bool(requests) == (colour.red() > colour.green() + 50) == switch_on
        window.close()


def test_a_missing_map_is_reported_and_can_be_tried_again(open_window, town, qtbot, settle):
    away = town.path.rename(town.path.with_name("away"))
    window = open_window(town.day("14"))
    streets = window.findChild(Streets)
    assert streets.bar.isVisible() and "town.osm.pbf is missing" in streets.notice.text()
    away.rename(town.path)
    qtbot.mouseClick(streets.retry_button, LEFT)
    settle(window)
    assert window.desk.router and not streets.bar.isVisible()


def test_a_place_without_a_road_is_named(open_window, tmp_path):
    town = Sketch(tmp_path / "far.osm.pbf", picture=BLOCKS + "\n" * 12 + "8")
    assert open_window(town.day("148")).findChild(Streets).notice.text() == "No road reaches 8."


def test_addresses_are_found_picked_or_pinned_and_known_the_next_day(
    open_window, town, dialog, qtbot, settle
):
    day = town.day("A", ["Kirchgasse 9", "1 High Street", "<b>Oak</b> 1"])
    window = open_window(day)
    finding = dialog(window, "find_addresses", FindAddresses)
    assert [entry.status for entry in finding.table.rows] == ["Several matches", "Not found"]
    assert not finding.use.isEnabled()
    southby = finding.matches.visualItemRect(finding.matches.item(1)).center()
    qtbot.mouseClick(finding.matches.viewport(), LEFT, pos=southby)
    qtbot.mouseClick(finding.use, LEFT)
    settle(window)
    qtbot.mouseClick(finding.map.viewport(), LEFT)
    qtbot.keyClick(finding.table, Qt.Key.Key_Return)
    settle(window)
    places = window.desk.day.places
    assert (places[2].lat, places[2].lon) == pytest.approx(town.at["5"])
    assert not finding.table.rows
    finding.reject()

    window.desk.undo()
    settle(window)
    assert not window.desk.day.located("<b>Oak</b> 1")
    assert open_window(day).desk.day.places == places


def test_finding_an_address_adds_no_step_to_undo(open_window, town, settle):
    day = town.day("A", ["Kirchgasse 9"])
    window = open_window(replace(day, places=day.places[:1], orders=()))
    window.desk.record("Import", Put(places=day.places[1:], orders=day.orders))
    settle(window)
    assert window.desk.day.located("Kirchgasse 9")
    window.desk.undo()
    assert window.desk.day.places == day.places[:1]
