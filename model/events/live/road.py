"""What is reported from the road."""

from model.events.live.base import LiveEvent
from model.live_state import Action, Incident, Report
from model.state import State
from model.units import Amount, Count, Id, Text


class _StopReported(LiveEvent, frozen=True):
    order: Id
    action: Action = "dropoff"
    note: Text = ""
    as_planned: bool = False  # said by the simulator, from the timetable

    def _reported(self, state: State, done: bool) -> State:
        key = "pickups" if self.action == "pickup" else "dropoffs"
        reports = getattr(state.live, key)
        if not (done and self.order in state.live.returning):  # the failure's note stands
            reports = reports.copy()
            reports[self.order] = Report(self.at, done, self.note)
        if self.as_planned:
            return self._with(state, **{key: reports})
        if self.order in state.live.doomed:
            state = self._with(state, doomed=state.live.doomed - {self.order})
        incident = Incident(self.at, "done" if done else "failed", self.order, action=self.action)
        return self._noting(state, incident, **{key: reports})


class StopDone(_StopReported, frozen=True, tag="stop_done"):
    def apply(self, state: State) -> State:
        return self._reported(state, True)


class StopFailed(_StopReported, frozen=True, tag="stop_failed"):
    def apply(self, state: State) -> State:
        return self._reported(state, False)


class VehicleLate(LiveEvent, frozen=True, tag="vehicle_late"):
    vehicle: Id
    minutes: Amount
    unit: Count = 0

    def apply(self, state: State) -> State:
        return self._noting(state, Incident(self.at, "late", self.vehicle, self.unit, self.minutes))


class VehicleBrokeDown(LiveEvent, frozen=True, tag="vehicle_broke_down"):
    vehicle: Id
    unit: Count = 0

    def apply(self, state: State) -> State:
        broken = state.live.broken | {(self.vehicle, self.unit)}
        incident = Incident(self.at, "broken", self.vehicle, self.unit)
        return self._noting(state, incident, broken=broken)
