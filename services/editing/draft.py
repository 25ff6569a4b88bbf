"""A plan in the middle of a change. Only the routes that it touches are timed and judged again."""

from collections.abc import Iterable

from msgspec.structs import replace

from model.checker import taxi_takes
from model.day import Bid, Day, Order
from model.errors import BadInput
from model.plan import Carrier, Plan, Route, RouteKey, Unserved
from model.timetable import synchronised
from model.verdict import Violation
from services.editing.board import Board, Score, driven, newly_broken, partners, score, without
from services.editing.insertion import Insertion, Placement

NEAREST_ROUTES = 6  # tried for an order that loses its bid, besides the idle vehicles


class Draft:
    def __init__(self, board: Board, day: Day) -> None:
        """`day` is the board's, with any change that goes with this one."""
        self.board, self.day, self.legs = board, day, board.legs
        self.routes = dict(board.routes)
        self.locked = {route.key for route in day.locked}
        self.touched: set[RouteKey] = set()
        self.bids = dict.fromkeys(board.plan.accepted_bids)
        self.taxi = dict.fromkeys(board.plan.taxi)
        self.dropped_bids: list[Bid] = []
        self.loose: dict[str, str] = {}  # orders that lost their carrier, and why
        self._other_costs = 0.0  # the change in bids, taxis and revenue

    def take_off(self, names: Iterable[str], reason: str) -> None:
        """Frees these orders. A bid is all or nothing, so its other orders come loose too."""
        routed = set()
        for name in names:
            held = self.board.carried.get(name)
            if held and name not in self.loose:
                if held.bid:
                    self.drop_bid(self.day.bid[held.bid])
                else:
                    self._loosen(name, reason)
                    routed.add(name)
            self.loose[name] = reason
        keys = {key for name in routed for key in self.board.routes_of.get(name, ())}
        for key in keys:
            self._require_unlocked(key)
        group = [without(self.routes[key], routed) for key in partners(self.routes, sorted(keys))]
        self._keep(synchronised(self.day, group, self.legs))

    def drop_bid(self, bid: Bid) -> None:
        del self.bids[bid.id]
        self.dropped_bids.append(bid)
        self._other_costs -= bid.price
        for name in bid.orders:
            self._loosen(name, f"bid {bid.id} was dropped, and no vehicle has room")

    def insertion(self, name: str, key: RouteKey) -> Insertion:
        others = [self.routes[other] for other in partners(self.routes, [key])[1:]]
        route = self.routes.get(key) or Route(key[0], 0, (), key[1])
        return Insertion(self.day, [route, *others], self.day.order[name], self.legs)

    def place(self, name: str, placement: Placement) -> None:
        self._require_unlocked(placement.routes[0].key)
        self._keep(placement.routes)
        self._served(name)

    def send_by_taxi(self, name: str) -> None:
        self.taxi[name] = None
        self._other_costs += self.day.taxi_cost or 0
        self._served(name)

    def award(self, bid: Bid) -> None:
        self.bids[bid.id] = None
        self._other_costs += bid.price
        for name in bid.orders:
            self._served(name)

    def rehouse(self, name: str) -> None:
        """Gives a loose order to the cheapest nearby vehicle or taxi that can take it, if any."""
        order = self.day.order[name]
        tried = (self.insertion(name, key).best() for key in self._likely_routes(order))
        legal = (placement for placement in tried if placement and not placement.broken)
        best = min(legal, key=lambda placement: placement.added_cost, default=None)
        fare = self.day.taxi_cost if taxi_takes(self.day, order) else None
        if best and (fare is None or best.added_cost <= fare):
            self.place(name, best)
        elif fare is not None:
            self.send_by_taxi(name)

    def open_routes(self) -> list[RouteKey]:
        """Every route, and one idle copy of each vehicle that has one."""
        keys = []
        for vehicle in self.day.vehicles:
            idle = False
            for key in ((vehicle.id, unit) for unit in range(vehicle.count)):
                own = key in self.routes or key in self.locked
                if own or not idle:
                    keys.append(key)
                idle |= not own
        return keys

    def outcome(self) -> tuple[float, tuple[Violation, ...]]:
        """The change in cost, and the rules that are broken now and were not before."""
        before = self._score(self.board.day, self.board.routes)
        after = self._score(self.day, self.routes)
        broken = newly_broken(before.violations, after.violations)
        return after.cost - before.cost + self._other_costs, broken

    def plan(self) -> Plan:
        """Its `cost` is still that of the board's plan."""
        old = self.board.plan
        served = {*self.taxi, *(name for bid in self.bids for name in self.day.bid[bid].orders)}
        served.update(
            name for k in self.touched & set(self.routes) for name in self.routes[k].orders
        )
        unserved = {item.order: item for item in old.unserved if item.order not in served}
        unserved.update((name, Unserved(name, reason)) for name, reason in self.loose.items())
        return replace(
            old,
            routes=tuple(self.routes.values()),
            accepted_bids=tuple(self.bids),
            taxi=tuple(self.taxi),
            unserved=tuple(unserved.values()),
            lower_bound=None,
        )

    def _likely_routes(self, order: Order) -> list[RouteKey]:
        def nearness(key: RouteKey) -> float:
            places = {self.day.vehicle[key[0]].start, *(s.place for s in self.routes[key].stops)}
            return min(self.legs.leg(place, order.door.place)[0] for place in places)

        keys = [
            key
            for key in self.open_routes()
            if key not in self.locked
            and key[0] not in self.day.barred
            and order.allows(Carrier("vehicle", *key))
        ]
        busy = sorted((key for key in keys if key in self.routes), key=nearness)
        return busy[:NEAREST_ROUTES] + [key for key in keys if key not in self.routes]

    def _score(self, day: Day, routes: dict[RouteKey, Route]) -> Score:
        return score(day, (routes[key] for key in sorted(self.touched) if key in routes), self.legs)

    def _keep(self, routes: Iterable[Route]) -> None:
        for route in routes:
            self.touched.add(route.key)
            self.routes[route.key] = route
            if not driven(self.day, route):
                del self.routes[route.key]

    def _loosen(self, name: str, reason: str) -> None:
        self.loose[name] = reason
        self._other_costs += self.board.day.order[name].revenue or 0
        if name in self.taxi:
            del self.taxi[name]
            self._other_costs -= self.board.day.taxi_cost or 0

    def _served(self, name: str) -> None:
        del self.loose[name]
        self._other_costs -= self.day.order[name].revenue or 0

    def _require_unlocked(self, key: RouteKey) -> None:
        if key in self.locked:
            raise BadInput(f"The route of {self.board.label(key)} is locked. Unlock it first.")
