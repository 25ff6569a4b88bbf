"""Where the day stands: the fold of its journal's events."""

from msgspec import field

from model.day import Day, empty_day
from model.live_state import Live
from model.plan import Plan
from model.portal_state import Portal
from model.units import Record


class State(Record, frozen=True):
    day: Day = field(default_factory=empty_day)
    plan: Plan | None = None
    vans_alone: Plan | None = None  # the same day planned without the crowd
    planned_for: Day | None = None  # the day as it was when the plan was adopted
    live: Live = Live()
    portal: Portal = Portal()
