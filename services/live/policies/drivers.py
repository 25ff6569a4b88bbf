"""Policies for drivers who turn up during the day.

After Mancini and Gansterer (2022), section 8.6.
"""

import math
from collections import Counter

from msgspec.structs import replace

from model.assignment import assignments
from model.day import Bid, Day, Driver
from model.plan import Plan
from model.state import State
from model.units import bounds
from services.auction.crowd import nearest, order_points, simulated_crowd
from services.auction.simulation import bids_from
from services.live.deadlines import last_departure
from services.live.policies.departures import can_wait, put_off
from services.live.policies.thinking import Decision, Thinking, standing, without_bids
from services.live.remainder import Remainder
from services.live.sequences import numbered, without
from services.travel.projection import projection_for

VIRTUAL = "virtual-"
TRUST = 1.2  # of the drivers still expected; they come one by one, so not all can be combined
WARY_TRUST = 0.6  # when a van is about to leave, or has left: a wrong hope is dear then
MARKUP = 2.0  # on a virtual price, so that a real driver is preferred
CHANCE = 0.5  # that the hoped-for drivers do come


def hold(thinking: Thinking, day: Day) -> Decision:
    """Sends one van fewer if the real bids and those of virtual drivers promise to replace it.

    What the virtual drivers win stays in the store, on a van that leaves at the last safe moment.
    The other vans wait as long as is safe too, since any driver may still lighten them.
    """
    rest, legs, margin = thinking.rest, thinking.router, thinking.rules.margin_minutes
    virtual = _virtual_bids(thinking, day)
    safe = thinking.improved(day, rest.plan, 0.3 if virtual else 1)
    if virtual and any(can_wait(day, route) for route in safe.routes):
        imagined, start = _one_van_fewer(replace(day, bids=day.bids + virtual), safe, rest)
        hope = thinking.searched(imagined, start, 0.5)
        fallback = _fallback(thinking, day, hope)
        *flaws, cost = standing(day, safe, legs)
        *hope_flaws, best = standing(imagined, hope, legs)
        *fallback_flaws, worst = standing(day, fallback, legs)
        sound = max(hope_flaws, fallback_flaws) <= flaws and _vans(fallback) <= _vans(safe)
        if sound and CHANCE * best + (1 - CHANCE) * worst < cost:
            won = (imagined.bid[name] for name in hope.accepted_bids if name not in day.bid)
            held = frozenset(name for bid in won for name in bid.orders)
            return Decision(put_off(day, fallback, legs, margin), held - rest.state.live.held)
    return Decision(put_off(day, safe, legs, margin))


def _vans(plan: Plan) -> int:
    return sum(bool(route.stops) for route in plan.routes)


def _one_van_fewer(day: Day, plan: Plan, rest: Remainder) -> tuple[Day, Plan]:
    """Without the van that holds the most held orders, or else the fewest of all."""
    held = rest.state.live.held
    waiting = [route for route in plan.routes if can_wait(day, route)]
    spared = max(
        waiting, key=lambda r: (len(held.intersection(r.orders)) / len(r.orders), -len(r.orders))
    )
    routes = [route for route in plan.routes if route is not spared]
    used = Counter(route.vehicle for route in routes)
    vehicles = (
        replace(v, count=used[v.id]) if v.kind == "fleet" and not v.underway else v
        for v in day.vehicles
    )
    if day.locked or any(order.pin for order in day.orders):  # these name vans by their number
        return day, plan
    return replace(day, vehicles=(*vehicles,)), replace(plan, routes=numbered(day, routes))


def _fallback(thinking: Thinking, day: Day, hope: Plan) -> Plan:
    """The hoped-for plan as it turns out if no more drivers come."""
    won = tuple(name for name in hope.accepted_bids if name in day.bid)
    carrier = {
        name: found.carrier
        for name, found in assignments(day, hope).items()
        if found.place and not found.first_leg
    }
    settled = replace(
        day,
        bids=tuple(replace(day.bid[name], status="accepted") for name in won),
        orders=tuple(replace(order, pin=carrier.get(order.id, order.pin)) for order in day.orders),
    )
    return thinking.searched(settled, replace(hope, accepted_bids=won), 0.2)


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
    departs = (r.depart for r in rest.plan.routes if r.stops)
    decisive = min(departs, default=math.inf) <= rest.minute + 1
    count = round((WARY_TRUST if decisive else TRUST) * thinking.rules.expected_drivers * share)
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
