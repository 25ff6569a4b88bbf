"""Hand edits on a day as it stands. While the day runs, they touch only what is left of it."""

from collections.abc import Sequence
from dataclasses import replace as with_fields
from functools import cached_property

from msgspec.structs import replace

from model.checker import check, priced
from model.day import Day
from model.errors import BadInput
from model.events.base import Event
from model.events.desk import BidsDecided, PlanAdopted
from model.events.live import Replanned
from model.plan import TAXI, Carrier, Plan, RouteKey
from model.plan_change import plan_change
from model.state import State
from services.editing import controls
from services.editing.board import Board, newly_broken
from services.editing.controls import Edit
from services.editing.draft import Draft
from services.editing.mends import Change, applied
from services.editing.moves import Move, Target, move, move_label
from services.live.fleet_left import stand_ins
from services.live.remainder import Remainder
from services.travel.router import Router


def editor_for(state: State, router: Router, minute: float) -> "Editor":
    """Cheap: the first question does the work."""
    return (LiveEditor if state.live.started else Editor)(state, router, minute)


class Editor:
    """Takes and gives the day's own carriers, and plans for the whole day."""

    def __init__(self, state: State, router: Router, minute: float) -> None:
        self.state, self.router, self.minute = state, router, minute

    @cached_property
    def board(self) -> Board:
        """What can still be changed."""
        return Board(self.state.day, self.state.plan, self.router)

    def real(self, key: RouteKey) -> RouteKey:
        """The day's own name for one of the board's vehicles."""
        return key

    def require_open(self, names: Sequence[str]) -> None:
        for name in names:
            if name not in self.state.day.order:
                raise BadInput(f"Order {name} is no longer part of the day.")

    def carriers_for(self, names: Sequence[str]) -> list[Carrier | None]:
        """Whoever might take these orders. None stands for nobody."""
        day, wanted = self.board.day, set(names)
        keys = Draft(self.board, day).open_routes()
        bidders = dict.fromkeys(bid.driver for bid in day.bids if wanted.issubset(bid.orders))
        return [
            *(Carrier("vehicle", *self.real(key)) for key in keys),
            *[TAXI] * (day.taxi_cost is not None),
            *(Carrier("driver", driver) for driver in bidders),
            None,
        ]

    def move(self, names: Sequence[str], target: Target, changes: Sequence[Change] = ()) -> Move:
        """What the move would do, after these changes to the day. Raises BadInput if it cannot."""
        self.require_open(names)
        return move(self.board, names, target, applied(self.state.day, changes)[0])

    def moved(
        self,
        names: Sequence[str],
        target: Target,
        pin: bool = False,
        changes: Sequence[Change] = (),
    ) -> tuple[Move, Edit]:
        """The move, and the one step that makes it and all that goes with it."""
        done = self.move(names, target, changes)
        day, events = applied(self.state.day, changes)
        label = done.label + " and pin there" * pin
        if pinned := names if pin else done.repinned:
            if target.carrier:
                events += controls.pin(day, dict.fromkeys(pinned, target.carrier)).events
            else:
                events += controls.unpin(day, pinned).events
        if done.reopened:
            events += (BidsDecided(tuple(bid.id for bid in done.reopened), "open"),)
        if changes:
            label += f" ({'; '.join(change.text for change in changes)})"
        return done, Edit(label, (*events, self._adoption(priced(day, done.plan, self.router))))

    def _adoption(self, plan: Plan) -> Event:
        return PlanAdopted(plan)


class LiveEditor(Editor):
    @cached_property
    def _rest(self) -> Remainder:
        if self.state.live.ended:
            raise BadInput("The day has ended, and what was driven cannot be changed.")
        return Remainder(self.state, self.router, self.minute)

    @cached_property
    def _real(self) -> dict[RouteKey, RouteKey]:
        return {
            (stand_in.vehicle.id, unit): key
            for stand_in in stand_ins(self.state, self._rest.past, self.router, self.minute)
            for unit, key in enumerate(stand_in.real)
        }

    @cached_property
    def _untouched(self) -> Plan:
        return self._rest.joined(self._rest.plan)

    @cached_property
    def board(self) -> Board:
        return Board(self._named(self._rest.day), self._rest.plan, self.router)

    def real(self, key: RouteKey) -> RouteKey:
        return self._real[key]

    def require_open(self, names: Sequence[str]) -> None:
        super().require_open(names)
        for name in names:
            if name in self._rest.past.delivered:
                raise BadInput(f"Order {name} is done, or its vehicle has set off for it.")
            if name not in self.board.day.order:
                raise BadInput(
                    f"Order {name} has gone to a driver or a taxi, or was not collected."
                )

    def move(self, names: Sequence[str], target: Target, changes: Sequence[Change] = ()) -> Move:
        if changes:
            state = replace(self.state, day=applied(self.state.day, changes)[0])
            return LiveEditor(state, self.router, self.minute).move(names, target)
        self.require_open(names)
        done = move(self.board, names, self._in_what_is_left(target))
        day, before, plan = self.state.day, self._untouched, self._rest.joined(done.plan)
        # What is left of the day forgives a window that is lost anyway; the dispatcher should know.
        told = {fault.order for fault in done.broken}
        faults = newly_broken(*(check(day, p, self.router).violations for p in (before, plan)))
        late = (v.message for v in faults if v.rule == "window" and v.order not in told)
        return with_fields(
            done,
            label=move_label(day, names, target.carrier),
            plan=plan,
            cost_change=plan.cost - before.cost,
            notes=(*done.notes, *late),
        )

    def _in_what_is_left(self, target: Target) -> Target:
        carrier, plan = target.carrier, self.state.plan or Plan()
        if carrier is None or carrier.kind != "vehicle":
            return target
        label, real = self.state.day.carrier_label(carrier), (carrier.id, carrier.unit)
        key = next((key for key, other in self._real.items() if other == real), None)
        if key is None:
            raise BadInput(f"{label} takes no more work today.")
        gap = target.gap
        if gap is not None:
            whole = next((route.stops for route in plan.routes if route.key == real), ())
            ahead = self.board.routes[key].stops if key in self.board.routes else ()
            gap = len(ahead) - sum(bool(stop.orders) for stop in whole[gap:])
            if gap < 0:
                raise BadInput(f"{label} has already driven that part, or has set off for it.")
        return Target(Carrier("vehicle", *key), gap, target.action)

    def _named(self, left: Day) -> Day:
        """With the names that the dispatcher knows, for messages."""
        day, vehicles = self.state.day, []
        for vehicle in left.vehicles:
            name, unit = self._real[vehicle.id, 0]
            if vehicle.count == 1:
                vehicle = replace(vehicle, name=day.vehicle[name].label(unit))
            elif vehicle.count < day.vehicle[name].count:
                vehicle = replace(vehicle, name=f"Waiting {vehicle.name or name}, number")
            vehicles.append(vehicle)
        return replace(left, vehicles=tuple(vehicles))

    def _adoption(self, plan: Plan) -> Event:
        return Replanned(self.minute, plan_change(self.state.plan or Plan(), plan))
