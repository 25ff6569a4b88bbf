"""Whether a plan still answers its day."""

from collections.abc import Iterator

from msgspec.structs import replace

from model.day import Day
from model.plan import Plan
from model.state import State

_PARTS = {
    "orders": ("orders",),
    "vans": ("vehicles", "barred"),
    "depots": ("depots", "transfer_points"),
    "distances": ("travel",),
    "costs and terms": ("taxi_cost", "late_cost", "traffic", "balance"),
}


def changes_since_plan(state: State) -> list[str]:
    """What has changed in a way that may call for another plan. A live day looks after its own."""
    if state.live.started or not (state.plan and state.planned_for):
        return []
    return list(changes(state.planned_for, state.day, state.plan))


def changes(then: Day, now: Day, plan: Plan) -> Iterator[str]:
    """Accepting a winner, or turning down a loser, changes nothing: the plan foresaw it."""
    if then is now:
        return
    for part, keys in _PARTS.items():
        if any(getattr(then, key) != getattr(now, key) for key in keys):
            yield part
    if then.places is not now.places and any(now.place.get(p.id) != p for p in then.places):
        yield "places"
    if any(route not in plan.routes and route not in then.locked for route in now.locked) or any(
        route not in now.locked for route in then.locked
    ):
        yield "locked routes"
    if _bids_differ(then, now, set(plan.accepted_bids)) or _skills_differ(then, now):
        yield "bids"


def _bids_differ(then: Day, now: Day, winners: set[str]) -> bool:
    if then.bids is now.bids:
        return False
    for bid in now.bids:
        old = then.bid.get(bid.id)
        if old is bid or old == bid:
            continue
        foreseen = "accepted" if bid.id in winners else "rejected"
        if bid.status != foreseen or (old and replace(old, status=foreseen) != bid):  # type: ignore[arg-type]
            return True
    return not winners <= now.bid.keys()


def _skills_differ(then: Day, now: Day) -> bool:
    return any(now.driver.get(old.id, old).skills != old.skills for old in then.drivers)
