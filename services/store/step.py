"""One entry of the journal."""

from dataclasses import dataclass
from typing import Literal

from model.events.base import Event

DESK = "desk"  # the dispatcher's own steps: the only ones that undo takes back
LIVE = "live"  # builds on the plan as it stands, so nothing before it can be undone


@dataclass(frozen=True, slots=True)
class Step:
    number: int
    label: str
    source: str  # DESK, or where a fact came from: "phone", "road", "planner"...
    at: float  # seconds since 1970
    minute: float | None  # on the day's clock, if it was running
    events: tuple[Event, ...] = ()
    kind: Literal["do", "undo", "redo"] = "do"
    target: int | None = None  # the step that is undone or redone
    undone: bool = False

    @property
    def undoable(self) -> bool:
        return self.kind == "do" and self.source == DESK


@dataclass(frozen=True, slots=True)
class Receipt:
    """Saved with the step that a request caused, so that a repeat gets the same answer."""

    request: str
    reply: bytes
