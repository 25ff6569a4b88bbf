"""The day's start and end, its clock, its rules and its script."""

from msgspec.structs import replace

from model.day import Happening
from model.events.base import Event
from model.events.live.base import LiveEvent
from model.live_state import Clock, Rules, Speed
from model.state import State
from model.units import Id


class DayStarted(LiveEvent, frozen=True, tag="day_started"):
    """The day file's `events` become the script, out of the planner's sight."""

    wall: float = 0
    speed: Speed = 0
    simulated: bool = False

    def apply(self, state: State) -> State:
        live = replace(
            state.live,
            started=True,
            ended=False,
            now=self.at,
            clock=Clock(self.at, self.wall, self.speed),
            script=state.live.script + state.day.events,
            simulated=self.simulated,
        )
        return replace(state, day=replace(state.day, events=()), live=live)


class ClockSet(LiveEvent, frozen=True, tag="clock_set"):
    wall: float = 0
    speed: Speed = 0

    def apply(self, state: State) -> State:
        return self._with(state, clock=Clock(self.at, self.wall, self.speed))


class DayEnded(LiveEvent, frozen=True, tag="day_ended"):
    def apply(self, state: State) -> State:
        return self._with(state, ended=True, clock=Clock(self.at))


class RulesSet(Event, frozen=True, tag="rules_set"):
    rules: Rules

    def apply(self, state: State) -> State:
        return replace(state, live=replace(state.live, rules=self.rules))


class Scripted(Event, frozen=True, tag="scripted"):
    """Sets what is still to happen, and lets stops report themselves from now on."""

    happenings: tuple[Happening, ...]

    def apply(self, state: State) -> State:
        live = replace(state.live, script=self.happenings, played=0, simulated=True)
        return replace(state, live=live)


class Played(LiveEvent, frozen=True, tag="played"):
    """Recorded beside the events that the script's next `count` happenings became."""

    count: int = 1
    doomed: tuple[Id, ...] = ()

    def apply(self, state: State) -> State:
        live = state.live
        doomed = live.doomed.union(self.doomed)
        return self._with(state, played=live.played + self.count, doomed=doomed)
