"""The Timeline panel: the view, with its buttons and a key to its shapes."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui import theme
from gui.dragging import Drag
from gui.panels.base import Panel
from gui.panels.timeline_paint import NAMES_WIDTH, ROW_HEIGHT, STOP_HEIGHT, Artist, Scale
from gui.panels.timeline_view import TimelineView
from gui.widgets import action_button, column
from model.plan import Stop
from model.units import ALWAYS
from services.editing.timeline import Halt, Span

_SHAPES = ("driving", "waiting", "stop", "depot", "transfer", "break", "window", "late")


class TimelinePanel(Panel):
    def __init__(self, drag: Drag) -> None:
        super().__init__(drag.window)
        self.view = TimelineView(drag)
        buttons = []
        for text, icon, factor in (
            ("Zoom out (−)", "minus", 1 / 1.5),
            ("Zoom in (+)", "add", 1.5),
            ("The whole day (0)", "fit", 0.0),
        ):
            action = QAction(text, self)
            theme.set_icon(action, icon)
            action.triggered.connect(lambda _=False, factor=factor: self.view.zoom(factor))
            buttons.append(action_button(action, text=False))
        bar = self.bar("move", "pin", "lock", "why", _Key(), *buttons)
        self.setLayout(column(bar, self.view, spacing=0))
        self.setFocusProxy(self.view)
        self.desk.measured.connect(self.refresh_if_seen)

    def refresh(self) -> None:
        self.view.rebuild()

    def show_selection(self) -> None:
        self.view.show_selection()


class _Key(QWidget):
    """Drawn by the timeline's own artist, as far as there is room."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            font = painter.font()
            font.setPixelSize(11)
            painter.setFont(font)
            artist = Artist(painter, Scale(NAMES_WIDTH, 1, self.width()), ())  # a pixel a minute
            widths = [painter.fontMetrics().horizontalAdvance(word) + 28 for word in _SHAPES]
            left = max(12, self.width() - sum(widths))
            for word, width in zip(_SHAPES, widths, strict=True):
                if left + width <= self.width():
                    self._sample(artist, word, left)
                    painter.setPen(QColor(artist.colours.muted))
                    box = QRectF(left + 18, 0, width, self.height())
                    painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, word)
                left += width

    def _sample(self, artist: Artist, word: str, left: int) -> None:
        middle, colour = self.height() / 2, artist.colours.muted
        box = QRectF(left + 3, middle - STOP_HEIGHT / 2, 8, STOP_HEIGHT)
        stop = Stop("dropoff", (), "", 0)
        match word:
            case "driving" | "waiting" | "break":
                artist.span(Span(word, left, left + 14), middle - ROW_HEIGHT / 2 - 2, colour)
            case "depot" | "transfer":
                artist.halt(Halt(0, stop, word, 0, ALWAYS, 0), box, colour, False)
            case "stop":
                artist.halt(Halt(0, stop, "door", 0, ALWAYS, 0), box, colour, False)
            case "window":
                artist.window((left, left + 14), box.top(), STOP_HEIGHT)
            case "late":
                artist.late_sign(left + 7, middle + 5)
