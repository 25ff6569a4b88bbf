"""A pool of plans, and a van sent off when enough of them agree on its route.

The multiple plan approach of Bent and Van Hentenryck (2004), as adapted to parking announcements.
"""

from collections.abc import Iterable

from msgspec.structs import replace

from model.day import Day
from model.plan import Plan, Route
from model.route_rules import RouteCheck
from model.units import SLACK, bounds
from services.live.policies.announcements import with_start_strategy
from services.live.policies.departures import can_wait, earliest, latest, put_off
from services.live.policies.thinking import Decision, Thinking, standing
from services.live.sequences import numbered, without

LOOK_MINUTES = 10.0  # between looks at the pool while a route's time is running out


def similarity(one: set[str], other: set[str]) -> float:
    return len(one & other) / max(len(one), len(other))


def agreement(route: Route, others: Iterable[Plan]) -> float:
    """Summed over the other plans: how like this route their most similar one is."""
    orders = set(route.orders)
    return sum(
        max((similarity(orders, set(r.orders)) for r in plan.routes), default=0) for plan in others
    )


class Pool:
    """Kept between re-plans. A day that is reopened fills it afresh from its plan."""

    def __init__(self) -> None:
        self.plans: list[Plan] = []

    def decide(self, thinking: Thinking, day: Day) -> Decision:
        rest, rules, legs = thinking.rest, thinking.rules, thinking.router
        day = with_start_strategy(thinking, day)
        # A route that could not leave at the next look has timed out, and the search mends it.
        later = _from(day, rest.minute + LOOK_MINUTES)
        starts = [*self.plans, *[rest.plan] * rules.pool_size][: rules.pool_size]
        self.plans = [
            thinking.searched(later, _fitted(day, plan, rest.plan), 1 / len(starts), seed)
            for seed, plan in enumerate(starts)
        ]
        best = min(self.plans, key=lambda plan: standing(later, plan, legs))
        present = standing(rest.day, rest.plan, legs)
        if standing(later, best, legs)[:2] > present[:2] or len(best.taxi) > len(
            rest.plan.taxi
        ) + len(rest.plan.unserved):
            return Decision(rest.plan)  # the last chance at home: the vans go as planned
        sent = self._agreed(thinking, day)
        if not sent:
            return Decision(put_off(day, best, legs, rules.margin_minutes))
        gone = {name for route in sent for name in route.orders}
        others = (replace(route, stops=without(route.stops, gone)) for route in best.routes)
        plan = replace(
            best,
            routes=numbered(day, (*sent, *others)),
            taxi=tuple(name for name in best.taxi if name not in gone),
        )
        plan = put_off(day, plan, legs, rules.margin_minutes, gone)
        if standing(day, plan, legs)[:2] > standing(later, best, legs)[:2]:  # no van to spare
            plan = put_off(day, best, legs, rules.margin_minutes)
        return Decision(plan)

    def _agreed(self, thinking: Thinking, day: Day) -> list[Route]:
        """The routes to send off now, most agreed on first, no two with the same order."""
        rules, legs, now = thinking.rules, thinking.router, thinking.rest.minute
        ranked = []
        for plan in self.plans:
            for route in (r for r in plan.routes if can_wait(day, r)):
                soonest = earliest(day, route, legs)
                in_hand = latest(day, route, legs, 0).depart - now
                if soonest.depart > now + LOOK_MINUTES or in_hand > rules.wait_minutes + SLACK:
                    continue
                votes = agreement(route, (other for other in self.plans if other is not plan))
                if votes >= min(rules.agreement * len(self.plans), len(self.plans) - 1) - SLACK:
                    ranked.append((-votes, RouteCheck(day, soonest, legs).figures.cost, soonest))
        sent: list[Route] = []
        for *_, route in sorted(ranked, key=lambda entry: entry[:2]):
            if all(set(route.orders).isdisjoint(other.orders) for other in sent):
                sent.append(route)
        return sent


def _from(day: Day, minute: float) -> Day:
    """The day with no vehicle starting before this minute, unless its shift ends sooner."""
    vehicles = []
    for vehicle in day.vehicles:
        opens, closes = bounds(vehicle.shift)
        shift = min(max(opens, minute), closes), vehicle.shift[1]
        vehicles.append(vehicle if vehicle.underway else replace(vehicle, shift=shift))
    return replace(day, vehicles=tuple(vehicles))


def _fitted(day: Day, plan: Plan, present: Plan) -> Plan:
    """A plan of the pool, with the vehicles that are out as they really are."""
    out = [route for route in present.routes if not can_wait(day, route)]
    gone = {name for route in plan.routes for name in route.orders if name not in day.order}
    gone.update(name for route in out for name in route.orders)
    waiting = (
        replace(route, stops=without(route.stops, gone))
        for route in plan.routes
        if route.vehicle in day.vehicle and can_wait(day, route)
    )
    routes = numbered(day, (*out, *waiting))
    return Plan(routes=tuple(r for r in routes if r.unit < day.vehicle[r.vehicle].count))
