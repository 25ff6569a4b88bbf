"""Puts orders back, each by its cheapest way: a route, two routes, a bid, or none."""

from services.planning.kernel.awards import award_with_handoff, best_bid, price_per_order
from services.planning.kernel.chance import below, uniform
from services.planning.kernel.layout import MISSING, NONE, PICK
from services.planning.kernel.legs import insert_leg
from services.planning.kernel.memory import Search, step
from services.planning.kernel.plain_routes import insert_plain
from services.planning.kernel.schedule import is_plain, settle
from services.planning.kernel.survey import set_leg, survey
from services.planning.kernel.transfers import find_transfer, insert_transfer, may_transfer
from services.planning.kernel.trial import count_unserved, is_free

DIRECT = 5  # the slot of `options` that keeps the best single route
MOST_POINTS = 5


@step
def insert_direct(s: Search, o: int, slot: int) -> None:
    option = s.options[slot]
    if s.orders[o].plain and is_plain(s, option.route):
        insert_plain(s, o, option.route, option.target, option.target_after)
    else:
        insert_leg(s, slot, PICK * s.shape.orders + o, o)
        settle(s)
    count_unserved(s, o, -1.0)


@step
def found_transfer(s: Search, o: int, ceiling: float) -> bool:
    points = s.shape.last_point - s.shape.first_point
    first, cost = below(s, points), ceiling
    for i in range(min(points, MOST_POINTS)):
        cost = find_transfer(s, o, s.shape.first_point + (first + i) % points, cost)
    return cost < ceiling


@step
def route_order(s: Search, o: int, ceiling: float) -> bool:
    trial = s.trial
    transfers = may_transfer(s, o)
    if not (transfers and trial.forced_point != NONE) or (
        find_transfer(s, o, trial.forced_point, ceiling) >= ceiling
    ):
        set_leg(s, o)
        direct = survey(s, ceiling)
        if not transfers or (direct and not trial.transfers):
            if direct:
                insert_direct(s, o, 0)
            return direct
        s.options[DIRECT] = s.options[0]
        if not found_transfer(s, o, s.options[DIRECT].cost - 1e-3):
            if direct:
                insert_direct(s, o, DIRECT)
            return direct
    insert_transfer(s, o)
    settle(s)
    count_unserved(s, o, -1.0)
    return True


@step
def place(s: Search, o: int) -> None:
    order = s.orders[o]
    ceiling = MISSING if order.missing else order.skip_cost * s.trial.skip_bias
    b = best_bid(s, o) if order.only_route == NONE else NONE
    if b != NONE:
        share = price_per_order(s, b)
        if share < ceiling:
            ceiling = share * s.trial.bid_bias
        else:
            b = NONE
    if not route_order(s, o, ceiling) and b != NONE:
        award_with_handoff(s, b)


@step
def sort_key(s: Search, o: int, rule: float) -> float:
    """The orderings of Christiaens and Vanden Berghe, and by window. Bound orders lead."""
    order = s.orders[o]
    if rule < 4:
        key = uniform(s)
    elif rule < 8:
        key = -order.load
    elif rule < 10:
        key = -order.remoteness
    elif rule < 11:
        key = order.remoteness
    elif rule < 13:
        key = order.urgency
    else:
        key = s.visits[order.first_drop].opens * (1 if rule < 14 else -1)
    return key - 1e10 * (order.aboard != NONE or order.only_route != NONE)


@step
def sort_pending(s: Search, first: int) -> None:
    """Sorts the pending orders from `first` on by their `sort_keys`."""
    for i in range(first, s.trial.pending):
        key, o = s.sort_keys[i], s.pending[i]
        j = i
        while j > first and s.sort_keys[j - 1] > key:
            s.sort_keys[j], s.pending[j] = s.sort_keys[j - 1], s.pending[j - 1]
            j -= 1
        s.sort_keys[j], s.pending[j] = key, o


@step
def recreate(s: Search) -> None:
    rule = uniform(s) * (15 if s.shape.timed else 11)
    for i in range(s.trial.pending):
        s.sort_keys[i] = sort_key(s, s.pending[i], rule)
    sort_pending(s, 0)
    for i in range(s.trial.pending):
        if s.trial.broken:
            return
        if is_free(s, s.pending[i]):
            place(s, s.pending[i])
