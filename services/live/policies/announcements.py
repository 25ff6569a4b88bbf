"""Waits for customers to say where their cars are, with their homes as the fallback."""

import math

from msgspec.structs import replace

from model.day import Day, Order
from model.units import bounds
from services.live.deadlines import last_departure, sources
from services.live.policies.departures import put_off
from services.live.policies.thinking import Decision, Thinking, standing


def by_search(thinking: Thinking, day: Day) -> Decision:
    """Searches again at every announcement, and sends no van off before it must go."""
    hopeful = with_start_strategy(thinking, day)
    start, share = thinking.rest.plan, 1.0
    if parked := _where_announced(thinking, hopeful):
        # An evening van is saved only if all its customers move at once, as a search seldom tries.
        moved = thinking.searched(parked, start, 0.4)
        start = min(start, moved, key=lambda plan: standing(hopeful, plan, thinking.router))
        share = 0.6
    plan = thinking.improved(hopeful, start, share)
    if plan.unserved or plan.taxi:  # the vans may need the morning after all
        plan = thinking.improved(hopeful := day, plan)
    if standing(day, plan, thinking.router)[0]:
        return Decision(thinking.rest.plan)
    return Decision(put_off(hopeful, plan, thinking.router, thinking.rules.margin_minutes))


def _where_announced(thinking: Thinking, day: Day) -> Day | None:
    """The day without the homes of those who are parked within reach.

    None if the plan already meets them all there, or if change is not free.
    """
    rest, rules = thinking.rest, thinking.rules
    if rules.change_cost or rules.scope != "anything":
        return None
    away = {}
    for order in (o for o in day.orders if len(o.dropoff) > 1 and o.id not in rest.past.aboard):
        parked = replace(
            order, dropoff=tuple(v for v in order.dropoff if v.place != order.door.place)
        )
        if parked.dropoff and last_departure(day, parked, rest.legs) > rest.minute:
            away[order.id] = parked
    calls = (
        (name, stop.place) for r in rest.plan.routes for stop in r.stops for name in stop.orders
    )
    if not any(name in away and place == day.order[name].door.place for name, place in calls):
        return None
    return replace(day, orders=tuple(away.get(order.id, order) for order in day.orders))


def home_twice(order: Order) -> bool:
    """Whether the customer is away in the middle of the day."""
    visits = order.dropoff
    return any(
        visit.place == visits[0].place and bounds(visit.window)[0] > bounds(visits[0].window)[1]
        for visit in visits[1:]
    )


def with_start_strategy(thinking: Thinking, day: Day) -> Day:
    """Of those who are home twice, the nearest are served in the morning and the others not."""
    rules, rest = thinking.rules, thinking.rest
    if rules.start == "cheapest":
        return day
    early = _nearest(thinking, rules.early_percent) if rules.early_percent else set()

    def narrowed(order: Order) -> Order:
        if not home_twice(order) or order.id in rest.past.aboard:
            return order
        morning = replace(order, dropoff=order.dropoff[:1])
        if order.id in early and last_departure(day, morning, rest.legs) >= rest.minute:
            return morning
        return replace(order, dropoff=order.dropoff[1:])

    return replace(day, orders=tuple(map(narrowed, day.orders)))


def _nearest(thinking: Thinking, percent: int) -> set[str]:
    day = thinking.rest.state.day

    def distance(order: Order) -> float:
        legs = (thinking.router.leg(s.place, order.door.place) for s in sources(day, order))
        return min(legs, default=(math.inf,))[0]

    ranked = sorted(filter(home_twice, day.orders), key=distance)
    return {order.id for order in ranked[: len(day.orders) * percent // 100]}
