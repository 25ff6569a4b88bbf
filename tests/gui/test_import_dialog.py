import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from gui.dialogs.find_addresses import FindAddresses
from gui.dialogs.importing.wizard import ImportWizard
from model.day import empty_day
from tests.builders import day_with
from tests.travel.streets import addressed

SHEET = "Id,Lat,Lon,Weight\na,60.17,24.94,1\nb,60.18,24.95,2\n"
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def drop(tmp_path, settle):
    def run(window, text):
        (tmp_path / "sheet.csv").write_text(text)
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(tmp_path / "sheet.csv")])
        plain = Qt.KeyboardModifier.NoModifier
        window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, plain))
        settle(window)
        return window.findChildren(ImportWizard)[-1]

    return run


@pytest.fixture
def advance(qtbot, settle):
    def run(wizard, steps=1):
        window = wizard.parent()
        for _ in range(steps):
            assert wizard.next.isEnabled(), wizard.obstacle.text()
            qtbot.mouseClick(wizard.next, LEFT)
            settle(window)

    return run


def test_a_dropped_sheet_is_imported_as_one_undoable_step(open_window, drop, advance):
    window = open_window(empty_day())
    advance(drop(window, SHEET), 3)
    advance(drop(window, SHEET), 3)
    assert [*window.desk.day.order] == ["a", "b"]
    window.named_actions["undo"].trigger()
    assert window.desk.day == empty_day()


def test_pasted_cells_are_imported(open_window, advance, settle):
    window = open_window(empty_day())
    QApplication.clipboard().setText(SHEET.replace(",", "\t"))
    window.named_actions["paste_cells"].trigger()
    settle(window)
    advance(window.findChild(ImportWizard), 3)
    assert window.desk.day.order["b"].load == (2,)


def test_a_row_is_mended_in_place_and_another_left_out(open_window, drop, advance, qtbot, settle):
    window = open_window(empty_day())
    wizard = drop(window, SHEET + "c,60.19,24.96,heavy\n")
    advance(wizard, 2)
    preview = wizard.preview
    assert "Weight 'heavy' is not a number" in preview.detail.text()
    qtbot.keyClick(preview.grid, Qt.Key.Key_F2)
    editor = preview.grid.indexWidget(preview.grid.currentIndex())
    qtbot.keyClicks(editor, "7")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    settle(window)
    assert len(preview.map.dots.points()) == 3
    preview.go_to(2)
    qtbot.mouseClick(preview.leave_out, LEFT)
    settle(window)
    advance(wizard)
    assert {order.id: order.load for order in window.desk.day.orders} == {"b": (2,), "c": (7,)}


def test_a_question_must_be_answered(open_window, drop, advance, qtbot, settle):
    window = open_window(empty_day())
    wizard = drop(window, "Id,Lat,Lon,Date\na,60.17,24.94,2026-03-02\nb,60.18,24.95,2026-03-03\n")
    advance(wizard, 2)
    assert not wizard.next.isEnabled()
    qtbot.keyClick(wizard.preview.answers["date"], Qt.Key.Key_Down)
    settle(window)
    advance(wizard)
    assert [*window.desk.day.order] == ["a"]


def test_a_corrected_column_is_remembered(open_window, drop, advance, qtbot):
    window, sheet = open_window(empty_day()), SHEET.replace("Weight", "Heft")
    wizard = drop(window, sheet)
    advance(wizard)
    qtbot.keyClicks(wizard.columns.boxes[3], "Weight")
    advance(wizard, 2)
    advance(drop(window, sheet + "c,60.19,24.96,3\n"), 3)
    assert [order.load for order in window.desk.day.orders] == [(1,), (2,), (3,)]


def test_real_orders_start_a_new_day_beside_an_invented_one(open_window, drop, advance):
    window = open_window(day_with({"z": (1, 1)}))
    before = window.desk.open_day.path
    advance(drop(window, SHEET), 3)
    assert [*window.desk.day.order] == ["a", "b"] and window.desk.open_day.path != before


def test_a_file_that_cannot_be_read_is_explained(open_window, drop):
    wizard = drop(open_window(empty_day()), "%PDF-1.7")
    assert "it is a PDF" in wizard.obstacle.text() and not wizard.next.isEnabled()


@pytest.mark.parametrize(("address", "asked"), [("Old High Street 7", 0), ("Oak Lane 1", 1)])
def test_an_import_asks_only_about_addresses_that_are_not_found(
    open_window, drop, advance, tmp_path, address, asked
):
    window = open_window(addressed(tmp_path / "town.osm.pbf").day("AB"))
    advance(drop(window, f"Id,Address\nx,Kirchgasse 9\ny,{address}\n"), 3)
    assert len(window.findChildren(FindAddresses)) == asked
    [found] = window.map.places.of_orders(["x"])
    assert window.map.rect().contains(window.map.to_pixel(found))


def test_a_further_row_of_an_order_does_not_read_as_another_order(open_window, drop, advance):
    wizard = drop(open_window(empty_day()), SHEET + "b,,,3\n")
    advance(wizard, 2)
    assert wizard.preview.grid.model().verdict(4) == "With the row above: Delivery, load 5"
