"""Shows a recorded day on the desk, read-only, at any minute and speed."""

import time

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal

from gui.desk import Desk
from model.live_state import Clock
from services.live.live_day import QUIET
from services.live.recording import Recording

TICK_MILLISECONDS = 200  # vehicles move between ticks, by the shown state's clock


class Player(QObject):
    changed = Signal()  # the recording, the position, or whether it plays

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk = desk
        self.recording: Recording | None = None
        self.count = 0  # of the recording's entries that are shown
        self.speed = 120.0
        self._clock = Clock()
        self._ticks = QTimer(self, interval=TICK_MILLISECONDS)
        self._ticks.timeout.connect(self._tick)
        desk.leaving.connect(self.close)

    @property
    def playing(self) -> bool:
        return self._ticks.isActive()

    @property
    def minute(self) -> float:
        clock = self._clock
        minute = clock.minute + clock.speed * (time.time() - clock.wall) / 60
        return min(minute, self.recording.span[1]) if self.recording else minute

    def open(self, recording: Recording) -> None:
        self.recording = recording
        self._ticks.stop()
        self.seek(recording.span[0])

    def close(self) -> None:
        if self.recording:
            self.recording = None
            self._ticks.stop()
            self._desk.show_state(None)
            self.changed.emit()

    def play(self, playing: bool = True) -> None:
        if self.recording:
            minute, count = self.minute, self.count
            if playing and count == len(self.recording.entries):
                minute, count = self.recording.span[0], self.recording.first
            self._ticks.start() if playing else self._ticks.stop()
            self._show(minute, count)

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.play(self.playing)

    def seek(self, minute: float) -> None:
        if self.recording:
            begins, ends = self.recording.span
            minute = min(max(minute, begins), ends)
            self._show(minute, self.recording.count_at(minute))

    def step(self, direction: int) -> None:
        """Pauses just after the next event, or the one before."""
        if not self.recording:
            return
        entries, first = self.recording.entries, self.recording.first
        count = self.count + direction
        while first < count < len(entries) and entries[count - 1].label == QUIET:
            count += direction
        count = min(max(count, first), len(entries))
        self._ticks.stop()
        self._show(entries[count - 1].minute, count)

    def _tick(self) -> None:
        if self.recording:
            minute = self.minute
            if minute >= self.recording.span[1]:
                self._ticks.stop()
            if self.recording.count_at(minute) != self.count or not self.playing:
                self.seek(minute)

    def _show(self, minute: float, count: int) -> None:
        if self.recording:
            self.count = count
            self._clock = Clock(minute, time.time(), self.speed if self.playing else 0)
            state = self.recording.state_after(count)
            live = replace(state.live, clock=self._clock, now=min(state.live.now, minute))
            self._desk.show_state(replace(state, live=live))
            self.changed.emit()
