"""Whether a plan still answers its day."""

from collections.abc import Iterator
from itertools import zip_longest

from msgspec.structs import replace

from model.assignment import assignments
from model.day import Day
from model.plan import Plan
from model.state import State

_PARTS = {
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
    if _orders_differ(then, now, plan):
        yield "orders"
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


def _orders_differ(then: Day, now: Day, plan: Plan) -> bool:
    """A new pin or ban that the plan already keeps does not count."""
    if len(then.orders) != len(now.orders):
        return True
    changed = [pair for pair in zip(then.orders, now.orders, strict=True) if pair[0] != pair[1]]
    carried = assignments(now, plan) if changed else {}
    for old, new in changed:
        stricter = old.pin in (None, new.pin) and set(old.forbidden) <= set(new.forbidden)
        found = carried.get(new.id)
        kept = found and all(new.allows(leg) for leg in (found.carrier, found.first_leg) if leg)
        if not (stricter and kept and replace(old, pin=new.pin, forbidden=new.forbidden) == new):
            return True
    return False


def _bids_differ(then: Day, now: Day, winners: set[str]) -> bool:
    if then.bids is now.bids:
        return False
    for bid in [new for new, old in zip_longest(now.bids, then.bids) if new and new is not old]:
        old = then.bid.get(bid.id)
        if old == bid:
            continue
        foreseen = "accepted" if bid.id in winners else "rejected"
        if bid.status != foreseen or (old and replace(old, status=foreseen) != bid):
            return True
    return not winners <= now.bid.keys()


def _skills_differ(then: Day, now: Day) -> bool:
    return any(now.driver.get(old.id, old).skills != old.skills for old in then.drivers)
