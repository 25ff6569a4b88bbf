"""Draws papers as a PDF. Qt's text engine tries every installed font. Safe in any thread."""

import html
from collections.abc import Callable, Sequence

from PySide6.QtCore import QBuffer, QEventLoop, QLocale, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from services.exporting.papers import Lines, Paper

DOTS_PER_INCH = 96
FOOTER_HEIGHT = 26
ROWS_AT_ONCE = 120  # laying out holds up the window, so a very long paper is set in parts


def as_pdf(papers: Sequence[Paper], day_name: str, progress: Callable[[float], None]) -> bytes:
    QEventLoop()  # gives a plain thread the event dispatcher that Qt's font cache needs
    file = QBuffer()
    file.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(file)
    writer.setResolution(DOTS_PER_INCH)
    writer.setTitle(day_name)
    writer.setCreator("Wayside")
    letter = QLocale.system().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)
    writer.setPageMargins(QMarginsF(14, 14, 14, 10), QPageLayout.Unit.Millimeter)
    size = QSizeF(writer.width(), writer.height() - FOOTER_HEIGHT)
    with QPainter(writer) as painter:
        for number, paper in enumerate(papers):
            progress(number / len(papers))
            starts = range(0, max(1, len(paper.rows)), ROWS_AT_ONCE)
            parts = [_document(paper, first, size, writer) for first in starts]
            pages = [(part, page) for part in parts for page in range(part.pageCount())]
            for count, (part, page) in enumerate(pages, 1):
                if number or count > 1:
                    writer.newPage()
                _draw_page(painter, part, page, size)
                footer = (day_name, paper.title, f"page {count} of {len(pages)}")
                _draw_footer(painter, "  ·  ".join(filter(None, footer)), size)
    return bytes(file.data().data())


def _font(pixels: int) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    return font


def _document(paper: Paper, first: int, size: QSizeF, writer: QPdfWriter) -> QTextDocument:
    heads = "".join(
        f"<th width='{share}%' align='left' bgcolor='#e8e8e8'>{html.escape(title)}</th>"
        for title, share in paper.columns
    )
    rows = "".join(
        f"<tr>{''.join(map(_cell, (*row, ())))}</tr>"
        for row in paper.rows[first : first + ROWS_AT_ONCE]
    )
    heading = (
        f"<p style='font-size:21px; font-weight:600; margin:0'>{html.escape(paper.title)}</p>"
        f"<p style='margin:4px 0 0 0'>{html.escape('  ·  '.join(paper.facts))}</p>"
    )
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(_font(12))
    document.setDocumentMargin(1)
    document.setDefaultStyleSheet("td { border-bottom: 1px solid #999 }")
    document.setHtml(
        f"{heading * (first == 0)}<table width='100%' "
        "cellpadding='5' cellspacing='0' style='margin-top:10px'>"
        f"<thead><tr>{heads}</tr></thead>{rows}</table>"
    )
    document.setPageSize(size)
    return document


def _cell(lines: Lines) -> str:
    safe = [html.escape(line).replace("\n", "<br>") for line in lines if line]
    small = (f"<span style='font-size:11px; color:#444'>{line}</span>" for line in safe[1:])
    return f"<td>{'<br>'.join([*safe[:1], *small])}</td>"


def _draw_page(painter: QPainter, document: QTextDocument, page: int, size: QSizeF) -> None:
    context = QAbstractTextDocumentLayout.PaintContext()
    ink = QPalette()
    ink.setColor(QPalette.ColorRole.Text, Qt.GlobalColor.black)  # whatever the window's theme
    context.palette = ink
    context.clip = QRectF(0, page * size.height(), size.width(), size.height())
    painter.save()
    painter.translate(0, -context.clip.top())
    painter.setClipRect(context.clip)
    document.documentLayout().draw(painter, context)
    painter.restore()


def _draw_footer(painter: QPainter, text: str, size: QSizeF) -> None:
    painter.setFont(_font(10))
    painter.setPen(Qt.GlobalColor.darkGray)
    box = QRectF(0, size.height(), size.width(), FOOTER_HEIGHT)
    painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, text)
