"""A re-plan as the dispatcher sees it, and as it is recorded."""

from dataclasses import dataclass

from model.assignment import assignments
from model.events.base import Event
from model.events.desk import BidsDecided
from model.events.live import Replanned
from model.legs import Legs
from model.plan import Carrier, Plan
from model.plan_change import plan_change
from model.state import State
from model.units import counted
from services.live.policies.thinking import standing
from services.live.remainder import Remainder


@dataclass(frozen=True)
class Move:
    order: str
    before: Carrier | None  # None: nobody
    after: Carrier | None


@dataclass(frozen=True)
class Proposal:
    basis: State  # what it was worked out from
    minute: float  # everything that was set off for by then is kept
    plan: Plan  # for the whole day
    held: frozenset[str]
    moves: tuple[Move, ...]
    rerouted: int  # vehicles whose stops or times change
    saving: float
    rescued: int  # how many fewer windows are missed

    @property
    def label(self) -> str:
        return f"Re-planned: {self.gist}"

    @property
    def gist(self) -> str:
        placed = sum(move.before is None for move in self.moves)
        parts = [
            f"{counted(placed, 'order')} placed" if placed else "",
            f"{counted(len(self.moves) - placed, 'order')} moved" if self.moves[placed:] else "",
            f"{counted(len(self.held), 'order')} held for drivers" if self.held else "",
            f"{self.rescued} no longer late" if self.rescued > 0 else "",
        ]
        return ", ".join(filter(None, parts)) or f"{counted(self.rerouted, 'route')} adjusted"


def proposed(rest: Remainder, plan: Plan, held: frozenset[str] = frozenset()) -> Proposal | None:
    """A plan for what is left as a difference from the present one; None if there is none."""
    state = rest.state
    old, new = state.plan or Plan(), rest.joined(plan)
    change = plan_change(old, new)
    if change.empty and not _unawarded(state, new):
        return None
    before, after = (
        {name: found.carrier for name, found in assignments(state.day, whole).items()}
        for whole in (old, new)
    )
    carried = (Move(name, before.get(name), after.get(name)) for name in rest.day.order)
    moves = tuple(move for move in carried if move.before != move.after)
    rescued = rest.missed(rest.plan) - rest.missed(plan)
    rerouted = len(change.routes) + len(change.closed)
    return Proposal(state, rest.minute, new, held, moves, rerouted, old.cost - new.cost, rescued)


def adoption(proposal: Proposal, state: State, legs: Legs, minute: float) -> list[Event] | None:
    """The events that put a proposal into effect now; None if the day has moved on too far."""
    basis, plan = proposal.basis, proposal.plan
    if state.live.incidents or not state.live.running or state.plan != basis.plan:
        return None
    if minute > proposal.minute or state.day != basis.day or _facts(state) != _facts(basis):
        rest = Remainder(state, legs, minute)
        left = rest.part_of(plan)
        if left is None or not _still_sound(rest, left, plan):
            return None
        plan = rest.joined(left)
    awards = _unawarded(state, plan)
    change = plan_change(state.plan or Plan(), plan)
    return [
        *([BidsDecided(awards, "accepted")] if awards else []),
        Replanned(minute, change, held=tuple(sorted(proposal.held))),
    ]


def _facts(state: State) -> tuple:
    live = state.live
    return live.fixed, live.ready, live.gone, live.broken, live.taxis_called, live.rules


def _still_sound(rest: Remainder, left: Plan, whole: Plan) -> bool:
    """Nothing of the proposal has been lost, and it is no worse than doing nothing."""
    lost = {item.order for item in left.unserved} & assignments(rest.state.day, whole).keys()
    flaws = standing(rest.day, left, rest.legs)[:2]
    return not lost and flaws <= standing(rest.day, rest.plan, rest.legs)[:2]


def _unawarded(state: State, plan: Plan) -> tuple[str, ...]:
    return tuple(name for name in plan.accepted_bids if state.day.bid[name].status == "open")
