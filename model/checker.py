"""Judges any plan against its day, without the solver."""

import math
from collections import Counter, defaultdict

from msgspec.structs import replace

from model.day import Bid, Day, Order
from model.legs import Legs
from model.plan import TAXI, Carrier, Plan, Route, RouteKey
from model.route_rules import RouteCheck
from model.units import SLACK
from model.verdict import Verdict, Violation


def check(day: Day, plan: Plan, legs: Legs) -> Verdict:
    """Every rule that the plan breaks, and its true cost. The day's `events` are not read."""
    return _Judge(day, plan, legs).verdict


def priced(day: Day, plan: Plan, legs: Legs) -> Plan:
    """The plan with its true cost written in."""
    return replace(plan, cost=check(day, plan, legs).costs.total)


def bid_obstacle(day: Day, bid: Bid) -> str | None:
    """Why this bid cannot win whatever its price, if it cannot."""
    if bid.status == "rejected":
        return "it was rejected"
    if bid.driver in day.barred:
        return "its driver is barred from work today"
    driver, carrier = day.driver.get(bid.driver), Carrier("driver", bid.driver)
    for name in bid.orders:
        order = day.order.get(name)
        if order is None:
            return f"order {name} is no longer part of the day"
        if not order.allows(carrier):
            return f"order {name} is pinned elsewhere or forbidden to its driver"
        if driver and (missing := sorted(set(order.skills) - set(driver.skills))):
            return f"its driver lacks {', '.join(missing)} for order {name}"
    return None


def taxi_takes(day: Day, order: Order) -> bool:
    """Taxis have no skills, and need to know where to go."""
    return (
        day.taxi_cost is not None
        and not order.skills
        and order.allows(TAXI)
        and all(
            any(day.located(v.place) for v in end) for end in (order.pickup, order.dropoff) if end
        )
    )


def numbered(plan: Plan) -> Plan:
    """Gives routes that share a vehicle and name no `unit` a unit each."""
    taken = {route.key for route in plan.routes}
    if len(taken) == len(plan.routes):
        return plan
    seen: set[RouteKey] = set()
    routes = []
    for route in plan.routes:
        unit = route.unit
        if route.key in seen:
            while (route.vehicle, unit) in taken:
                unit += 1
            taken.add((route.vehicle, unit))
        seen.add((route.vehicle, unit))
        routes.append(replace(route, unit=unit))
    return replace(plan, routes=tuple(routes))


class _Judge:
    def __init__(self, day: Day, plan: Plan, legs: Legs) -> None:
        self.day, self.legs = day, legs
        self.verdict = Verdict()
        self.excused = {item.order for item in plan.unserved}
        self.served: Counter[str] = Counter()
        self.collected: Counter[str] = Counter()
        self.handovers: dict[str, list[tuple[str, str, float]]] = defaultdict(list)
        self.plan = numbered(replace(plan, routes=tuple(filter(self._known, plan.routes))))
        for route in self.plan.routes:
            self._route(route)
        self._fleet()
        self._bids()
        self._taxis()
        self._transfers()
        self._orders()
        self._stated_cost()

    def _fault(self, rule: str, message: str, order: str | None = None, size: float = 0) -> None:
        self.verdict.violations.append(Violation(rule, message, order, size=size))

    def _known(self, route: Route) -> bool:
        day, stops = self.day, route.stops
        unknown = [f"vehicle {route.vehicle}"] * (route.vehicle not in day.vehicle)
        unknown += [f"place {stop.place}" for stop in stops if stop.place not in day.place]
        unknown += [f"order {name}" for name in route.orders if name not in day.order]
        for thing in unknown:
            self._fault("unknown", f"A route names {thing}, which the day does not have")
        return not unknown and (bool(stops) or day.vehicle[route.vehicle].underway)

    def _route(self, route: Route) -> None:
        walk = RouteCheck(self.day, route, self.legs, self.excused)
        costs = self.verdict.costs
        self.verdict.violations += walk.violations
        self.verdict.routes[route.key] = walk.figures
        if walk.vehicle.kind == "fleet":
            costs.vans += walk.figures.cost
        else:
            costs.crowd += walk.figures.cost
        costs.lateness += self.day.late_cost * walk.figures.late_minutes
        for stop in route.stops:
            if stop.transfer:
                for name in stop.orders:
                    self.handovers[name].append((stop.action, stop.place, stop.start))
            else:
                (self.collected if stop.action == "pickup" else self.served).update(stop.orders)

    def _fleet(self) -> None:
        for name, used in Counter(route.vehicle for route in self.plan.routes).items():
            count = self.day.vehicle[name].count
            if used > count:
                self._fault("fleet", f"{used} routes for {name}, of which there are {count}")
        driven = {route.key: _sequence(route) for route in self.plan.routes}
        for route in self.day.locked:
            if driven.get(route.key, []) != _sequence(route):
                message = f"The locked route of {route.vehicle} is changed"
                self.verdict.violations.append(Violation("lock", message, route=route.key))

    def _bids(self) -> None:
        winners: Counter[str] = Counter()
        for name in self.plan.accepted_bids:
            bid = self.day.bid.get(name)
            if bid is None:
                self._fault("unknown", f"The day has no bid {name}")
                continue
            if obstacle := bid_obstacle(self.day, bid):
                self._fault("bid", f"Bid {name} cannot win: {obstacle}")
            winners[bid.driver] += 1
            self.served.update(bid.orders)
            self.verdict.costs.bids += bid.price
        for driver, wins in winners.items():
            if wins > 1:
                self._fault("bid", f"Driver {driver} wins {wins} bids")
        chosen = set(self.plan.accepted_bids)
        for bid in self.day.bids:
            if bid.status == "accepted" and bid.id not in chosen:
                self._fault("award", f"Bid {bid.id} was accepted, and the plan leaves it out")

    def _taxis(self) -> None:
        for name in self.plan.taxi:
            order = self.day.order.get(name)
            if order is None:
                self._fault("unknown", f"A taxi takes order {name}, which the day does not have")
                continue
            if not taxi_takes(self.day, order):
                self._fault("taxi", f"No taxi can take order {name}", name)
            self.served[name] += 1
            self.verdict.costs.taxis += self.day.taxi_cost or 0

    def _transfers(self) -> None:
        for name, moves in self.handovers.items():
            if len(moves) > 2 or not self.day.order[name].transferable:
                self._fault("transfer", f"Order {name} is transferred too often", name)
                continue
            drop, pick = min(moves), max(moves)
            stranded = name in self.excused or name in self.plan.taxi
            if stranded and len(moves) == 1 and drop[0] == "dropoff":
                continue  # left where a van broke down
            if (drop[0], pick[0]) != ("dropoff", "pickup") or drop[1] != pick[1]:
                self._fault("transfer", f"Order {name} has half a transfer at {drop[1]}", name)
            elif drop[2] > pick[2] + SLACK:
                message = f"Order {name} leaves {drop[1]} {drop[2] - pick[2]:.4g} min too soon"
                self._fault("transfer", message, name, drop[2] - pick[2])

    def _orders(self) -> None:
        for order in self.day.orders:
            name, times = order.id, self.served[order.id]
            self.verdict.costs.revenue += times * (order.revenue or 0)
            if times > 1 or self.collected[name] > 1:
                self._fault("coverage", f"Order {name} is served more than once", name)
            elif not times and not order.optional and name not in self.excused:
                self._fault("coverage", f"Order {name} is neither served nor listed unserved", name)

    def _stated_cost(self) -> None:
        true, stated = self.verdict.costs.total, self.plan.cost
        if not math.isclose(true, stated, rel_tol=1e-6, abs_tol=1e-4):
            message = f"The plan says it costs {stated:.2f}, and costs {true:.2f}"
            self._fault("cost", message, size=abs(true - stated))


def _sequence(route: Route) -> list[tuple[str, str, str]]:
    return [(stop.action, name, stop.place) for stop in route.stops for name in sorted(stop.orders)]
