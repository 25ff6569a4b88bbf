"""Splitting an order's way in two at a transfer point."""

from services.planning.kernel.chains import minutes
from services.planning.kernel.layout import HAND_IN, HAND_OUT, NEVER, NONE, PICK
from services.planning.kernel.legs import insert_leg
from services.planning.kernel.memory import Search, step
from services.planning.kernel.survey import set_leg, survey

FIRST_LEG, SECOND_LEG, SPARE = 2, 3, 4  # slots of `options`


@step
def last_handover(s: Search, o: int, place: int) -> float:
    """The latest minute at which some vehicle could still take the order on from this place."""
    order, latest = s.orders[o], -1.0
    for v in range(order.first_drop, order.last_drop):
        visit = s.visits[v]
        for k in range(s.shape.kinds):
            tail = s.nodes[s.routes[s.kinds[k].first].tail]
            leaves = tail.closes - minutes(s, visit.place, tail.place)
            start = min(visit.closes, leaves - visit.service)
            latest = max(latest, start - minutes(s, place, visit.place))
    return latest


@step
def find_transfer(s: Search, o: int, point: int, ceiling: float) -> float:
    """The cost of going by way of a transfer point, if under the ceiling; the legs are kept."""
    leg, visit, count = s.leg, s.visits[point], s.shape.orders
    set_leg(s, o)
    leg.target, leg.first_target, leg.last_target = HAND_OUT * count + o, point, point + 1
    visit.closes = last_handover(s, o, visit.place)
    found = survey(s, ceiling)
    visit.closes = NEVER
    if not found:
        return ceiling
    s.options[SPARE] = s.options[0]
    first = s.options[SPARE]
    set_leg(s, o)
    leg.source, leg.first_source, leg.last_source = HAND_IN * count + o, point, point + 1
    leg.barred, visit.opens = first.route, first.minute
    found = survey(s, ceiling - first.cost)
    visit.opens = 0.0
    if not found:
        return ceiling
    s.options[FIRST_LEG] = first
    s.options[SECOND_LEG] = s.options[0]
    return first.cost + s.options[0].cost


@step
def may_transfer(s: Search, o: int) -> bool:
    return s.orders[o].transferable != 0 and s.orders[o].only_route == NONE


@step
def insert_transfer(s: Search, o: int) -> None:
    count = s.shape.orders
    insert_leg(s, FIRST_LEG, PICK * count + o, HAND_OUT * count + o)
    insert_leg(s, SECOND_LEG, HAND_IN * count + o, o)
