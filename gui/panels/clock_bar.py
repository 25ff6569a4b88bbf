"""The strip under the map: the day's clock, and the controls of a simulation or a replay."""

import time

from PySide6.QtCore import QLineF, Qt, QTimer
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QFrame, QSlider, QStyle

from gui import formats, theme
from gui.dialogs.live_forms import SPEEDS
from gui.replaying import Player
from gui.running import Running
from gui.widgets import action_button, label, row
from gui.window import Window
from model.events import live
from services.live.live_day import QUIET
from services.live.recording import Entry, Recording

STEPS_PER_MINUTE = 10
HANDLE_PIXELS = 8  # that the groove is short of each end
_TROUBLE = (live.StopFailed, live.VehicleLate, live.VehicleBrokeDown, live.OrderCancelled)


def entry_colour(entry: Entry) -> str:
    """The name of a theme colour: trouble, a decision, a delivery, or other news."""
    for kinds, colour in ((_TROUBLE, "bad"), (live.Replanned, "accent"), (live.StopDone, "good")):
        if any(isinstance(event, kinds) for event in entry.events):
            return colour
    return "muted"


class Scrubber(QSlider):
    """A mark for each event: trouble and decisions above the groove, the rest below."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName("Time in the recorded day")
        self.setMinimumHeight(34)
        self.setSingleStep(STEPS_PER_MINUTE)
        self.setPageStep(30 * STEPS_PER_MINUTE)
        self.marks: dict[str, set[int]] = {}

    def take(self, recording: Recording) -> None:
        begins, ends = recording.span
        self.setRange(int(begins * STEPS_PER_MINUTE), int(ends * STEPS_PER_MINUTE) + 1)
        self.marks = {colour: set() for colour in ("muted", "good", "accent", "bad")}
        for entry in recording.entries[recording.first :]:
            if entry.label != QUIET:
                self.marks[entry_colour(entry)].add(round(entry.minute * STEPS_PER_MINUTE))

    def paintEvent(self, event: QPaintEvent) -> None:
        scale = (self.width() - 2 * HANDLE_PIXELS) / max(1, self.maximum() - self.minimum())
        with QPainter(self) as painter:
            for colour, values in self.marks.items():
                top = 1 if colour in ("bad", "accent") else self.height() - 9
                painter.setPen(QColor(getattr(theme.colours(), colour)))
                xs = {HANDLE_PIXELS + round((value - self.minimum()) * scale) for value in values}
                painter.drawLines([QLineF(x, top, x, top + 7) for x in xs])
        super().paintEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Jumps to the click, where a slider would move by a page."""
        along, room = round(event.position().x()) - HANDLE_PIXELS, self.width() - 2 * HANDLE_PIXELS
        self.setValue(QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), along, room))
        super().mousePressEvent(event)


class ClockBar(QFrame):
    def __init__(self, window: Window, running: Running, player: Player) -> None:
        super().__init__()
        self._desk, self._running, self._player = window.desk, running, player
        self._shown: Recording | None = None
        actions = window.named_actions
        self._play = actions["play"]
        self.time, self.word = label(role="title"), label(role="muted")
        self.time.setAccessibleName("The day's clock")
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed")
        self.speed.addItems([f"{speed}×" for speed in SPEEDS])
        self.speed.activated.connect(lambda index: self._set_speed(SPEEDS[index]))
        self.scrubber = Scrubber()
        self.scrubber.valueChanged.connect(lambda value: player.seek(value / STEPS_PER_MINUTE))
        back, play, on = (action_button(actions[n], False) for n in ("step_back", "play", "step"))
        rerun, close = (
            action_button(actions["rerun"]),
            action_button(actions["close_replay"], False),
        )
        self._end = action_button(actions["end_day"])
        self._paced, self._replay_only = (play, self.speed), (back, on, self.scrubber, rerun, close)
        parts = self.time, back, play, on, self.speed, self.word, self.scrubber, rerun, close
        layout = row(*parts, self._end, spacing=4)
        layout.setContentsMargins(12, 3, 8, 3)
        layout.setStretchFactor(self.scrubber, 1)
        layout.setStretchFactor(self.word, 1)
        self.setLayout(layout)
        self._ticks = QTimer(self, interval=100)
        self._ticks.timeout.connect(self._show_time)
        for signal in (self._desk.changed, player.changed):
            signal.connect(self._refresh)

    def toggle(self) -> None:
        if self._player.recording:
            self._player.play(not self._player.playing)
        else:
            paused = not self._running.live.clock.speed
            self._running.set_speed(SPEEDS[self.speed.currentIndex()] if paused else 0)

    def _set_speed(self, speed: float) -> None:
        if self._player.recording:
            self._player.set_speed(speed)
        elif self._running.live.clock.speed:
            self._running.set_speed(speed)

    def _refresh(self) -> None:
        recording, live = self._player.recording, self._desk.state.live
        self.setVisible(live.started)
        moving = self._player.playing if recording else live.running and live.clock.speed > 0
        self._ticks.start() if moving else self._ticks.stop()
        for widget in self._paced:
            widget.setVisible(bool(recording) or (live.running and live.simulated))
        for control in self._replay_only:
            control.setVisible(bool(recording))
        self._end.setVisible(live.running and not recording)
        self.word.setVisible(not recording)
        kind = "Simulated day" if live.simulated else "The day is running"
        self.word.setText(" " + (kind if live.running else "The day has ended"))
        if self._play.text() != (text := "&Pause" if moving else "&Play"):
            self._play.setText(text)
            theme.set_icon(self._play, "pause" if moving else "play")
        speed = self._player.speed if recording else live.clock.speed
        if speed in SPEEDS:
            self.speed.setCurrentIndex(SPEEDS.index(int(speed)))
        if recording and recording is not self._shown:
            self.scrubber.blockSignals(True)
            self.scrubber.take(recording)
        self._shown = recording
        self._show_time()

    def _show_time(self) -> None:
        replaying = self._player.recording
        minute = self._player.minute if replaying else self._desk.state.live.minute(time.time())
        self.time.setText(formats.clock(int(minute)))
        self.time.setMinimumWidth(
            self.time.fontMetrics().horizontalAdvance(formats.clock(1200)) + 8
        )
        self.scrubber.blockSignals(True)
        if replaying and not self.scrubber.isSliderDown():
            self.scrubber.setValue(round(minute * STEPS_PER_MINUTE))
        self.scrubber.blockSignals(False)
