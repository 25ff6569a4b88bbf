"""Real clicks and keys, for the tests of the window."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QMessageBox, QTabBar

from gui.planner import Planner

LEFT = Qt.MouseButton.LeftButton


def click(parent, text):
    """Clicks the visible button that says `text`."""
    QApplication.processEvents()
    buttons = [b for b in parent.findChildren(QAbstractButton) if not b.visibleRegion().isEmpty()]
    button = next((b for b in buttons if b.text().replace("&", "") == text), None)
    assert button, f"no '{text}' among {[b.text() for b in buttons]}"
    assert button.isEnabled(), f"'{text}' is switched off"
    QTest.mouseClick(button, LEFT)


def click_tab(window, title):
    for bar in window.findChildren(QTabBar):
        for number in range(bar.count()):
            if bar.isVisible() and bar.tabText(number) == title:
                QTest.mouseClick(bar, LEFT, pos=bar.tabRect(number).center())
                QApplication.processEvents()
                return
    raise AssertionError(f"no tab '{title}'")


def click_row(table, key, modifier=Qt.KeyboardModifier.NoModifier):
    index = table.model().index([row.id for row in table.rows].index(key), 0)
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), LEFT, modifier, table.visualRect(index).center())


def click_header(table, title):
    header, number = table.horizontalHeader(), titles(table).index(title)
    point = header.rect().center()
    point.setX(header.sectionViewportPosition(number) + header.sectionSize(number) // 2)
    QTest.mouseClick(header.viewport(), LEFT, pos=point)


def click_map(window, point, modifier=Qt.KeyboardModifier.NoModifier):
    QTest.mouseClick(window.map.viewport(), LEFT, modifier, window.map.to_pixel(point))


def titles(table):
    model = table.model()
    return [model.headerData(n, Qt.Orientation.Horizontal) for n in range(model.columnCount())]


def cells(table, title):
    number = titles(table).index(title)
    return [table.model().index(row, number).data() for row in range(len(table.rows))]


def press(window, keys):
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    QTest.keySequence(window, keys)


def type_in(field, text):
    edit = field
    while edit.focusProxy():
        edit = edit.focusProxy()
    edit.selectAll()
    QTest.keyClick(edit, Qt.Key.Key_Backspace)
    QTest.keyClicks(edit, text)


def dialog(window):
    QApplication.processEvents()
    [shown] = [each for each in window.findChildren(QDialog) if each.isVisible()]
    return shown


def fill(form, **texts):
    for key, text in texts.items():
        type_in(form.fields[key], text)


def complaint(window):
    box = dialog(window)
    assert isinstance(box, QMessageBox)
    text = box.text()
    box.close()
    return text


def planner_of(window, **settings):
    """The window's planner, made quick and repeatable."""
    planner = window.findChild(Planner)
    planner.choose(**{"iterations": 300, "threads": 1} | settings)
    return planner
