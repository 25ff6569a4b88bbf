"""Policies for drivers who turn up during the day.

After Mancini and Gansterer (2022), section 8.6.
"""

import math

from msgspec.structs import replace

from model.day import Bid, Day, Driver
from model.plan import Plan
from model.state import State
from model.units import bounds
from services.auction.crowd import nearest, order_points, simulated_crowd
from services.auction.simulation import bids_from
from services.live.deadlines import last_departure
from services.live.policies.departures import can_wait, put_off
from services.live.policies.thinking import Decision, Thinking, standing, without_bids
from services.live.sequences import without
from services.travel.projection import projection_for

VIRTUAL = "virtual-"
TRUST = 0.6  # of the drivers still expected; they come one by one, so not all can be combined
MARKUP = 1.5
MORE = 0


def hold(thinking: Thinking, day: Day, all_wait: bool = False) -> Decision:
    """Plans against the real bids and those of virtual drivers, who stand for drivers to come.

    What the virtual drivers win stays in the store, on a van that leaves at the last safe moment.
    """
    rest, legs = thinking.rest, thinking.router
    virtual = _virtual_bids(thinking, day)
    imagined = replace(day, bids=day.bids + virtual)
    plan = thinking.improved(imagined, rest.plan, 0.7 if virtual else 1)
    hoped = {
        n for bid in plan.accepted_bids if bid not in day.bid for n in imagined.bid[bid].orders
    }
    earlier = rest.state.live.held
    if hoped:
        going = (route for route in plan.routes if can_wait(day, route))
        won = tuple(name for name in plan.accepted_bids if name in day.bid)
        awards = tuple(replace(day.bid[name], status="accepted") for name in won)
        locked = {route.key: route for route in (*day.locked, *going)}
        fallback = replace(day, bids=awards, locked=tuple(locked.values()))
        plan = thinking.searched(fallback, replace(plan, accepted_bids=won), 0.3)
        if standing(day, plan, legs)[:2] > min(standing(day, rest.plan, legs)[:2], (0, 0)):
            plan, hoped = thinking.improved(day, rest.plan), set()  # no van could make good a loss
    held = day.order.keys() if all_wait or MORE else earlier | hoped
    margin = thinking.rules.margin_minutes
    plan = put_off(day, plan, legs, margin, lambda route: not held.isdisjoint(route.orders))
    return Decision(plan, frozenset(hoped - earlier))


def working_hours(day: Day) -> tuple[float, float]:
    """From the first shift's start to the last one's end; ten hours if that is left open."""
    shifts = [bounds(vehicle.shift) for vehicle in day.vehicles] or [(0.0, math.inf)]
    opens, closes = min(shift[0] for shift in shifts), max(shift[1] for shift in shifts)
    return opens, opens + 600 if math.isinf(closes) else closes


def _virtual_bids(thinking: Thinking, day: Day) -> tuple[Bid, ...]:
    rest = thinking.rest
    opens, closes = working_hours(rest.state.day)
    begins = max(opens, rest.minute)
    until, patient = _waiting_room(thinking, day, closes)
    share = (until - begins) / max(1.0, closes - opens)
    count = round(TRUST * thinking.rules.expected_drivers * share)
    bundles = [bundle.orders for bundle in day.bundles if patient.issuperset(bundle.orders)]
    if count < 1 or not bundles:
        return ()
    drivers = _virtual_drivers(rest.state, count, thinking.settings.seed)
    bids = bids_from(day, thinking.router, drivers, bundles, (begins + until) / 2)
    return tuple(
        replace(bid, id=f"{VIRTUAL}{number}", price=MARKUP * bid.price)
        for number, bid in enumerate(bids)
    )


def _waiting_room(thinking: Thinking, day: Day, closes: float) -> tuple[float, set[str]]:
    """Until when a van could wait with the less urgent orders, and which those are."""
    rest = thinking.rest
    in_store = (order for order in day.orders if not rest.past.collected(order.id))
    last = {order.id: min(closes, last_departure(day, order, rest.legs)) for order in in_store}
    if not last:
        return rest.minute, set()
    usual = sorted(last.values())[len(last) * 2 // 3]
    tours = [r.stops[-1].start - r.depart for r in rest.plan.routes if can_wait(day, r)]
    tour = sum(tours) / len(tours) if tours else (usual - rest.minute) / 3
    return usual - tour, {name for name, minute in last.items() if minute >= usual - tour / 2}


def _virtual_drivers(state: State, count: int, seed: int) -> list[Driver]:
    """Spread evenly over the town. They live at customers' addresses, which need no new roads."""
    day = state.day
    crowd = simulated_crowd(day, count, seed)
    homes = [driver.home for driver in crowd.drivers]
    if crowd.places:
        doors, points = order_points(day)
        homes = [doors[i] for i in nearest(projection_for(day).points(crowd.places), points)[0]]
    return [
        replace(driver, id=VIRTUAL + driver.id, home=home)
        for driver, home in zip(crowd.drivers, homes, strict=True)
    ]


def greedy(thinking: Thinking, day: Day) -> Decision:
    """Takes every bid that asks less per order than the vans cost, while the vans wait."""
    rest, legs = thinking.rest, thinking.router
    routed = sum(len(route.orders) for route in rest.plan.routes)
    usual = standing(day, rest.plan, legs)[2] / max(1, routed + len(rest.plan.taxi))
    won: dict[str, Bid] = {}
    taken: set[str] = set()
    for bid in sorted(day.bids, key=lambda bid: bid.price - usual * len(bid.orders)):
        cheap = bid.price < usual * len(bid.orders)
        if cheap and bid.driver not in won and taken.isdisjoint(bid.orders):
            won[bid.driver] = bid
            taken.update(bid.orders)
    left = replace(without_bids(day), orders=tuple(o for o in day.orders if o.id not in taken))
    routes = tuple(replace(route, stops=without(route.stops, taken)) for route in rest.plan.routes)
    plan = thinking.searched(left, Plan(routes=routes))
    plan = put_off(left, plan, legs, thinking.rules.margin_minutes)
    return Decision(replace(plan, accepted_bids=tuple(bid.id for bid in won.values())))
