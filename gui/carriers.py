"""How each carrier looks, everywhere: a colour, and a shape for those who cannot tell colours."""

from functools import cache

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap

from gui import theme
from model.day import Day
from model.plan import Carrier

Mark = tuple[str, str]  # a colour, and one of pyqtgraph's symbols
_VEHICLE_SYMBOLS = ("o", "s", "p", "t2", "h")  # five, so that with eight colours 40 pairs differ
_numbers: tuple[object, dict[str, int]] = (None, {})


def vehicle_number(day: Day, carrier: Carrier) -> int:
    """Counts through the day's vehicles, so that each keeps its look from plan to plan."""
    global _numbers
    if _numbers[0] is not day.vehicles:
        firsts, total = {}, 0
        for vehicle in day.vehicles:
            firsts[vehicle.id] = total
            total += vehicle.count
        _numbers = day.vehicles, firsts
    return _numbers[1].get(carrier.id, 0) + carrier.unit


def carrier_mark(day: Day, carrier: Carrier) -> Mark:
    colours = theme.colours()
    if carrier.kind == "taxi":
        return colours.taxi, "star"
    if carrier.kind == "driver":
        return colours.crowd, "d"
    number, symbols = vehicle_number(day, carrier), _VEHICLE_SYMBOLS
    return colours.series[number % len(colours.series)], symbols[number % len(symbols)]


def carrier_colour(day: Day, carrier: Carrier) -> str:
    return carrier_mark(day, carrier)[0]


def unserved_mark() -> Mark:
    return theme.colours().bad, "x"


def unplanned_mark() -> Mark:
    return theme.colours().muted, "o"


@cache
def mark_icon(mark: Mark, hollow: bool = False) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(16, 16)
        painter.scale(20, 20)
        painter.setPen(QPen(QColor(mark[0]), 0.14))
        if not hollow:
            painter.setBrush(QColor(mark[0]))
        painter.drawPath(Symbols[mark[1]])
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
