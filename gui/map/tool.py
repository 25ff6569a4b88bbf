"""What the mouse does on the map."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent

from services.travel.router import Table


class MapTool:
    """Override what you need. `point` is the map's x, y; `event.position()` is in pixels."""

    hint = ""  # shown over the map while this is the view's one tool
    cursor = Qt.CursorShape.CrossCursor

    def press(self, point: Table, event: QMouseEvent) -> bool:
        """The left button. True takes the moves and the release that follow, in place of a pan."""
        return False

    def move(self, point: Table, event: QMouseEvent) -> None:
        pass

    def release(self, point: Table, event: QMouseEvent) -> None:
        pass

    def cancel(self) -> None:
        """Esc was pressed, or another tool took over."""
