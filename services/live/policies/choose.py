"""Which policy a day runs under, and when that wants to think again."""

import math

import numpy as np

from model.day import Day
from model.live_state import Rules
from model.plan import Plan
from model.state import State
from services.auction.crowd import order_points
from services.live.past import INSTANT
from services.live.policies import announcements, drivers
from services.live.policies.consensus import LOOK_MINUTES, Pool
from services.live.policies.thinking import Decision, Thinking, without_bids

CHANGE_SHARE = 0.2  # of an order's usual cost: what it must save to change its carrier


def default_rules(day: Day, usual_cost: float = 0) -> Rules:
    """From what is known in the morning. With no `usual_cost` of an order, change is free."""
    away = sum(map(announcements.home_twice, day.orders))
    if away and 3 * away >= len(day.orders):
        return Rules(announcements="search")
    if day.bundles and not day.bids:
        return Rules(drivers="hold", expected_drivers=min(2000, len(day.orders) // 2))
    return Rules(change_cost=round(CHANGE_SHARE * usual_cost, 2))


def usual_cost(state: State) -> float:
    """Of an order: by the plan, or else a guess from how far apart the orders lie."""
    day = state.day
    if state.plan:
        return max(0.0, state.plan.cost) / max(1, len(day.orders))
    points = order_points(day)[1]
    rate = max((vehicle.distance_cost for vehicle in day.vehicles), default=0)
    return rate * math.hypot(*np.ptp(points, axis=0)) / math.sqrt(len(points)) if len(points) else 0


def is_plain(rules: Rules) -> bool:
    """Whether the day is planned for what is known, with no van kept back."""
    return rules.drivers in ("plan", "none") and rules.announcements in ("plan", "ignore")


def decide(thinking: Thinking, pool: Pool) -> Decision:
    rules, rest = thinking.rules, thinking.rest
    day = without_bids(rest.day) if rules.drivers == "none" else rest.day
    if rules.drivers == "hold" and rules.announcements in ("search", "consensus"):
        return drivers.hold(thinking, announcements.with_start_strategy(thinking, day))
    if rules.drivers == "hold":
        return drivers.hold(thinking, day)
    if rules.drivers == "greedy":
        return drivers.greedy(thinking, day)
    if rules.announcements == "search":
        return announcements.by_search(thinking, day)
    if rules.announcements == "consensus":
        return pool.decide(thinking, day)
    return Decision(thinking.improved(day, rest.plan))


def next_look(state: State, after: float) -> float:
    """When to re-plan although nothing has happened: before a van that was kept back leaves."""
    rules, plan = state.live.rules, state.plan or Plan()
    if is_plain(rules):
        return math.inf
    departs = min((r.depart for r in plan.routes if r.depart > after + INSTANT), default=math.inf)
    if rules.announcements == "consensus":
        return min(departs, max(after + LOOK_MINUTES, departs - rules.wait_minutes))
    return departs


def next_round(rules: Rules, minute: float) -> float:
    """When a bid that comes in at this minute is looked at."""
    if rules.drivers != "hold":
        return math.inf if rules.drivers == "none" else minute
    return math.ceil(minute / rules.round_minutes) * rules.round_minutes
