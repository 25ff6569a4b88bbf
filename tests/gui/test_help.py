from PySide6.QtCore import Qt, QUrl

from gui.dialogs.about import About
from gui.dialogs.manual import Manual
from services.installation import VERSION


def test_f1_opens_the_manual_whose_links_and_search_work(open_window, qtbot):
    window = open_window()
    qtbot.waitUntil(window.isActiveWindow)
    qtbot.keyClick(window, Qt.Key.Key_F1)
    manual = window.findChild(Manual)
    manual.follow(QUrl("importing.md#limits"))
    assert manual.text.toPlainText().startswith("Importing")
    assert manual.text.verticalScrollBar().value() > 0
    qtbot.keyClicks(manual.search, "smoke_test")
    assert manual.text.textCursor().selectedText() == "smoke_test"


def test_about_names_the_version(open_window):
    window = open_window()
    window.named_actions["about"].trigger()
    assert VERSION in window.findChild(About).title.text()
