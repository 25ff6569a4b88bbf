"""The manual's Markdown pages, in a window of their own."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from gui import theme
from gui.widgets import column, row, search_box
from services.installation import manual_folder

_CONTENTS = "README.md"
_PICTURE_WIDTH = 740


def _pages(folder: Path) -> dict[str, str]:
    """Each page's text by its file name: the contents, then as the contents list them."""
    texts = {file.name: file.read_text(encoding="utf-8") for file in sorted(folder.glob("*.md"))}
    listed = [_CONTENTS, *re.findall(r"\(([\w-]+\.md)", texts.get(_CONTENTS, "")), *texts]
    return {name: texts[name] for name in listed if name in texts}


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Wayside manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1080, min(760, parent.height() - 40))
        self.folder = manual_folder()
        self.pages = _pages(self.folder)
        self.search = search_box("Search the manual", self._filter)
        self.contents = QListWidget()
        self.contents.setMaximumWidth(240)
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setAccessibleName("Pages")
        self.contents.addItems(
            [text.partition("\n")[0].strip("# ") for text in self.pages.values()]
        )
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("Page")
        self.setLayout(row(column(self.search, self.contents), self.text, margin=10, spacing=10))
        self.contents.currentRowChanged.connect(self._show_page)
        self.text.anchorClicked.connect(self.follow)
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        self.contents.setCurrentRow(0)

    def follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
            return
        if link.path() in self.pages:
            self.search.clear()
            self.contents.setCurrentRow([*self.pages].index(link.path()))
        for block in self._blocks():
            if block.blockFormat().headingLevel() and _anchor(block.text()) == link.fragment():
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(int(top))

    def _filter(self, sought: str) -> None:
        found = [sought.casefold() in text.casefold() for text in self.pages.values()]
        for number, has_it in enumerate(found):
            self.contents.setRowHidden(number, not has_it)
        if any(found) and not found[self.contents.currentRow()]:
            self.contents.setCurrentRow(found.index(True))
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _find_next(self) -> None:
        if self.search.text() and not self.text.find(self.search.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self.search.text())

    def _show_page(self, number: int) -> None:
        page, document = [*self.pages.values()][number], self.text.document()
        document.setMarkdown(page)
        document.setDocumentMargin(18)
        for name in re.findall(r"!\[[^]]*]\(([^) ]+)", page):
            document.addResource(
                QTextDocument.ResourceType.ImageResource, QUrl(name), self._picture(name)
            )
        self._dress()
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _picture(self, name: str) -> QImage:
        picture = QImage(str(self.folder / name))
        if picture.width() > _PICTURE_WIDTH:
            pixels = round(_PICTURE_WIDTH * self.devicePixelRatio())
            picture = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(self.devicePixelRatio())
        return picture

    def _blocks(self) -> Iterator[QTextBlock]:
        document = self.text.document()
        return map(document.findBlockByNumber, range(document.blockCount()))

    def _dress(self) -> None:
        """Qt sets Markdown tightly, and no style sheet reaches it."""
        colours, edit = theme.colours(), QTextCursor(self.text.document())
        edit.beginEditBlock()
        for block in self._blocks():
            look = block.blockFormat()
            if look.headingLevel():
                look.setTopMargin(20)
                look.setBottomMargin(8)
            elif look.hasProperty(QTextFormat.Property.BlockCodeLanguage):
                look.setBackground(QColor(colours.raised))
                look.setNonBreakableLines(False)
            QTextCursor(block).setBlockFormat(look)
        for frame in self.text.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                lines = frame.format()
                lines.setCellPadding(5)
                lines.setBorderCollapse(True)
                lines.setBorderBrush(QColor(colours.border))
                lines.setTopMargin(6)
                lines.setBottomMargin(10)
                frame.setFormat(lines)
        edit.endEditBlock()
