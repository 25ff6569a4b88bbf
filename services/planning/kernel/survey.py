"""Which routes are asked to take an order."""

from services.planning.kernel.appraisal import moving_cost
from services.planning.kernel.chains import free_route
from services.planning.kernel.layout import (
    ALLOWED,
    BROKEN,
    DROP,
    HAND_IN,
    MISSING,
    NONE,
    PICK,
    STOCKED_AT_START,
)
from services.planning.kernel.legs import scan_leg
from services.planning.kernel.memory import Search, step
from services.planning.kernel.plain_routes import has_room, scan_plain
from services.planning.kernel.schedule import is_plain

MOST_SCANNED = 150  # with more routes, far ones are asked only for an order that would be left out


@step
def set_leg(s: Search, o: int) -> None:
    """Makes the whole of an order's way the leg in question."""
    leg, order = s.leg, s.orders[o]
    leg.order, leg.barred = o, NONE
    leg.source, leg.target = PICK * s.shape.orders + o, DROP * s.shape.orders + o
    leg.first_source, leg.last_source = order.first_pick, order.last_pick
    leg.first_target, leg.last_target = order.first_drop, order.last_drop


@step
def is_whole(s: Search) -> bool:
    return s.leg.target == s.leg.order and s.leg.source == PICK * s.shape.orders + s.leg.order


@step
def scan(s: Search, r: int, blink: float) -> None:
    o = s.leg.order
    order = s.orders[o]
    access = s.access[order.group * s.shape.kinds + s.routes[r].kind]
    if order.plain and is_plain(s, r) and is_whole(s):
        if access & STOCKED_AT_START and has_room(s, o, r):
            for v in range(order.first_drop, order.last_drop):
                scan_plain(s, o, r, v, blink)
    elif (access & ALLOWED or r == order.aboard) and r != s.leg.barred:
        scan_leg(s, r, blink)


@step
def scan_once(s: Search, r: int) -> None:
    if r != NONE and s.marks[r].seen != s.state.survey and s.routes[r].size > 0:
        s.marks[r].seen = s.state.survey
        if not s.marks[r].closed:
            scan(s, r, s.trial.blink)


@step
def scan_nearby(s: Search, o: int) -> None:
    first = o * s.shape.neighbours
    for rank in range(1, min(s.tuning.near_orders, s.shape.neighbours)):
        scan_once(s, s.nodes[s.neighbours[first + rank]].route)
    for i in range(s.trial.touched):
        scan_once(s, s.touched[i])


@step
def scan_all_used(s: Search) -> None:
    for k in range(s.shape.kinds):
        for slot in range(s.kinds[k].first, s.kinds[k].first + s.kinds[k].used):
            scan_once(s, s.slots[slot])


@step
def solo_cost(s: Search, k: int, r: int) -> float:
    """What the whole order costs alone on the free route `r`. It never changes, so it is kept."""
    o = s.leg.order
    cell = o * s.shape.kinds + k
    if s.solo_costs[cell] < -BROKEN / 2:
        s.options[1] = s.options[0]
        s.options[0].cost = BROKEN
        scan(s, r, 0.0)
        s.solo_costs[cell] = s.options[0].cost - moving_cost(s, o, r)
        s.options[0] = s.options[1]
    return s.solo_costs[cell]


@step
def scan_free(s: Search) -> None:
    home = s.orders[s.leg.order].home
    if home >= 0 and s.routes[home].size == 0:
        scan(s, home, 0.0)
    for k in range(s.shape.kinds):
        r = free_route(s, k, s.leg.barred)
        if r != NONE and (not is_whole(s) or solo_cost(s, k, r) < s.options[0].cost):
            scan(s, r, s.trial.blink)


@step
def survey(s: Search, ceiling: float) -> bool:
    """Looks for a way to drive `s.leg` for less than the ceiling. The best is in `options[0]`."""
    order, best = s.orders[s.leg.order], s.options[0]
    best.cost, best.route = ceiling, NONE
    only = order.only_route
    if order.aboard != NONE and s.nodes[s.leg.source].role != HAND_IN:
        only = order.aboard
    if only != NONE:
        scan(s, only, s.trial.blink)
        return best.route != NONE
    s.state.survey += 1
    if s.state.used_routes >= s.tuning.scan_all_below and is_whole(s):
        scan_nearby(s, s.leg.order)
        scan_once(s, max(order.home, NONE))
    if best.route == NONE and s.state.used_routes <= MOST_SCANNED:
        scan_all_used(s)
    if not s.trial.no_new_routes or best.route == NONE:
        scan_free(s)
    if best.route == NONE and ceiling >= MISSING:
        scan_all_used(s)
    return best.route != NONE
