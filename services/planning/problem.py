"""Writes a job as the kernel's tables."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.assignment import assignments
from model.checker import taxi_takes
from model.day import Bid, Order, Site, Vehicle, Visit
from model.plan import TAXI, Carrier
from model.units import bounds
from services.planning.fleet import Fleet
from services.planning.geography import Geography, near_together, own_places
from services.planning.job import Job
from services.planning.kernel import layout
from services.planning.kernel.layout import NEVER, NONE
from services.planning.settled import Remainder

Array = NDArray[Any]
PRIORITY_WEIGHT = 10  # each step of priority counts as this many ordinary orders
ABOARD_WEIGHT = 2000
ELSEWHERE = -2  # the `home` of an order promised to a driver or a taxi
MANY = 2**30


def table(name: str, rows: list[dict[str, Any]]) -> Array:
    made = np.zeros(len(rows), layout.TABLES[name])
    for key in rows[0] if rows else ():
        made[key] = [row[key] for row in rows]
    return made


def _limit(value: float | None) -> float:
    return NEVER if value is None else min(value, NEVER)


class Problem:
    """Needs at least one order. The tables are never changed: each worker copies what it writes."""

    def __init__(self, job: Job, rest: Remainder) -> None:
        self.job, self.day, self.rest = job, job.day, rest
        self.orders = near_together(rest.orders, job.router)
        self.number = {order.id: index for index, order in enumerate(self.orders)}
        promised = assignments(self.day, job.start) if job.start else {}
        self.change_cost = job.settings.change_cost if promised else 0.0
        self.promised = {name: found.carrier for name, found in promised.items()}
        named = [(order.pin.id, order.pin.unit) for order in self.orders if order.pin]
        self.fleet = Fleet(rest, named + [r.key for r in (job.start.routes if job.start else ())])
        self.geography = Geography(self._places(), job.router)
        loads = [order.load for order in self.orders]
        self.axes = max(1, *map(len, loads))
        self.visits: list[dict[str, Any]] = []
        self.by_taxi: set[int] = set()
        self.tables: dict[str, Array] = {"loads": self._padded(loads, 0.0)}
        self._add_orders()
        self._add_bids()
        self._add_kinds()
        self._add_chains()
        self._add_shape()

    def _places(self) -> list[str]:
        day, kinds = self.day, self.fleet.kinds
        places = [name for order in self.orders for name in own_places(order)]
        places += [site.place for site in day.depots + day.transfer_points]
        return places + [name for kind in kinds for name in (kind.start, kind.end_place) if name]

    def _padded(self, rows: list[tuple[float, ...]], filler: float) -> Array:
        padding = (filler,) * self.axes
        return np.array([(row + padding)[: self.axes] for row in rows], float).ravel()

    def _add_visits(self, visits: tuple[Visit, ...]) -> tuple[int, int]:
        first = len(self.visits)
        for index, visit in enumerate(visits):
            opens, closes = bounds(visit.window)
            # Where windows at one place overlap, the rules take the service time of the first.
            service = max(
                earlier.service
                for earlier in visits[: index + 1]
                if earlier.place == visit.place
                and max(opens, bounds(earlier.window)[0]) <= min(closes, bounds(earlier.window)[1])
            )
            row = {"opens": opens, "closes": _limit(closes), "service": service, "depot": NONE}
            self.visits.append({"place": self.geography.index[visit.place], **row})
        return first, len(self.visits)

    def _add_sites(self, sites: list[Site], are_depots: bool) -> tuple[int, int]:
        first, last = self._add_visits(tuple(Visit(site.place) for site in sites))
        for site, row in zip(sites, self.visits[first:], strict=True):
            row["depot"] = self.day.depots.index(site) if are_depots else NONE
        return first, last

    def _add_orders(self) -> None:
        day, route_of = self.day, self.fleet.route_of
        self.points = self._add_sites([*day.transfer_points], are_depots=False)
        aboard = {
            name: route
            for route, (vehicle, _) in enumerate(self.fleet.keys)
            for name in day.vehicle[vehicle].aboard
        }
        stock: dict[tuple[str, ...] | None, tuple[int, int]] = {}
        groups: dict[tuple[object, ...], int] = {}
        access, rows = [], []
        for index, order in enumerate(self.orders):
            if order.depots not in stock:
                stock[order.depots] = self._add_sites(day.stocking_depots(order), are_depots=True)
            picks = self._add_visits(order.pickup) if order.pickup else stock[order.depots]
            drops = self._add_visits(order.dropoff) if order.dropoff else stock[order.depots]
            only_route = self._route_of(order.pin)
            routable = order.pin is None or only_route != NONE
            signature = (order.skills, order.forbidden, order.depots, routable)
            if signature not in groups:
                groups[signature] = len(groups)
                access += [self._access(order, kind) * routable for kind in self.fleet.kinds]
            loaded = order.id in aboard
            home = self.promised.get(order.id) if self.change_cost else None
            opens, closes = bounds(order.door.window)
            rows.append(
                {
                    **dict(zip(("first_pick", "last_pick"), picks, strict=True)),
                    **dict(zip(("first_drop", "last_drop"), drops, strict=True)),
                    **self._if_unserved(index, order, loaded),
                    "group": groups[signature],
                    "only_route": only_route,
                    "aboard": aboard.get(order.id, NONE),
                    "home": route_of.get((home.id, home.unit), ELSEWHERE) if home else NONE,
                    "urgency": min(closes - opens, _limit(order.due), 1e9),
                    "from_depot": not order.pickup,
                    "plain": not (order.pickup or loaded or self._due(order) < NEVER),
                    "transferable": order.transferable and bool(day.transfer_points),
                }
            )
        orders = self.tables["orders"] = table("orders", rows)
        orders["load"] = self.tables["loads"][:: self.axes]
        orders["key"] = np.random.default_rng(0).integers(2**64, size=len(rows), dtype=np.uint64)
        doors = [self.geography.index[order.door.place] for order in self.orders]
        starts = sorted({self.geography.index[kind.start] for kind in self.fleet.kinds})
        orders["remoteness"] = self.geography.distances[np.ix_(starts, doors)].min(0, initial=1e9)
        self.tables["access"] = np.array(access, np.int8)
        self.tables["visits"] = table("visits", self.visits)

    def _route_of(self, carrier: Carrier | None) -> int:
        if carrier is None or carrier.kind != "vehicle":
            return NONE
        return self.fleet.route_of.get((carrier.id, carrier.unit), NONE)

    def _due(self, order: Order) -> float:
        return _limit(order.due) if self.day.late_cost else NEVER

    def _moving_cost(self, name: str, carrier: Carrier) -> float:
        return 0.0 if self.promised.get(name, carrier) == carrier else self.change_cost

    def _if_unserved(self, index: int, order: Order, aboard: bool) -> dict[str, float]:
        """An order on no route and in no bid goes by taxi, is turned down, or is missing."""
        taxi = math.inf
        if not aboard and taxi_takes(self.day, order):
            taxi = (self.day.taxi_cost or 0.0) + self._moving_cost(order.id, TAXI)
        declined = math.inf
        if order.optional and not aboard:
            declined = (order.revenue or 0.0) + self.change_cost * (order.id in self.promised)
        if taxi < declined:
            self.by_taxi.add(index)
        if min(taxi, declined) < math.inf:
            return {"skip_cost": min(taxi, declined), "missing": 0}
        weight = ABOARD_WEIGHT if aboard else 1 + PRIORITY_WEIGHT * order.priority
        return {"skip_cost": order.revenue or 0.0, "missing": weight}

    def _access(self, order: Order, vehicle: Vehicle) -> int:
        banned = vehicle.id in order.forbidden or vehicle.id in self.day.barred
        if banned or not set(order.skills) <= set(vehicle.skills):
            return 0
        at_start = {
            site for site in self.day.loading_depots(vehicle) if site.place == vehicle.start
        }
        stocked = not at_start.isdisjoint(self.day.stocking_depots(order))
        return layout.ALLOWED | layout.STOCKED_AT_START * stocked

    def _add_bids(self) -> None:
        by_orders: dict[tuple[str, ...], list[Bid]] = defaultdict(list)
        for bid in self.rest.bids:
            by_orders[bid.orders].append(bid)
        self.bids = [bid for group in by_orders.values() for bid in group]
        sizes = [len(group) for group in by_orders.values()]
        drivers: dict[str, int] = {}
        bids = np.zeros(len(self.bids), layout.BID)
        bids["driver"] = [drivers.setdefault(bid.driver, len(drivers)) for bid in self.bids]
        bids["bundle"] = np.repeat(np.arange(len(sizes)), sizes)
        bids["price"] = [bid.price for bid in self.bids]
        if self.change_cost:
            bids["price"] += [
                sum(self._moving_cost(name, Carrier("driver", bid.driver)) for name in bid.orders)
                for bid in self.bids
            ]
        ranking = np.lexsort((bids["price"], bids["bundle"]))
        self.bids, self.drivers = [self.bids[index] for index in ranking], len(drivers)
        members = np.array([self.number[name] for names in by_orders for name in names], np.int32)
        widths = [len(names) for names in by_orders]
        bundles = np.zeros(len(sizes), layout.BUNDLE)
        _spans(bundles, "bid", sizes)
        _spans(bundles, "order", widths)
        _spans(self.tables["orders"], "bundle", np.bincount(members, minlength=len(self.orders)))
        owners = np.repeat(np.arange(len(sizes), dtype=np.int32), widths)
        self.tables |= {
            "bids": bids[ranking],
            "bundles": bundles,
            "bundle_orders": members,
            "order_bundles": owners[members.argsort(kind="stable")],
        }

    def _add_kinds(self) -> None:
        kinds, day = self.fleet.kinds, self.day
        made = self.tables["kinds"] = table("kinds", [self._kind(vehicle) for vehicle in kinds])
        made["count"] = self.fleet.counts
        made["first"] = np.cumsum(made["count"]) - made["count"]
        self.tables["capacities"] = self._padded([kind.capacity for kind in kinds], NEVER)
        made["capacity"] = self.tables["capacities"][:: self.axes]
        usable = [set(day.loading_depots(kind)) for kind in kinds]
        flags = [depot in depots for depots in usable for depot in day.depots]
        self.tables["usable"] = np.array(flags, np.int8)

    def _ends(self, vehicle: Vehicle) -> tuple[int, int]:
        index, end = self.geography.index, vehicle.end_place
        return index[vehicle.start], self.geography.anywhere if end is None else index[end]

    def _kind(self, vehicle: Vehicle) -> dict[str, Any]:
        own_trip = float(self.geography.distances[self._ends(vehicle)])
        own_trip *= own_trip < layout.NO_WAY
        fixed_cost = vehicle.fixed_cost - vehicle.own_trip_credit * own_trip
        if vehicle.underway:  # its way home is paid for whatever is decided
            fixed_cost = -vehicle.distance_cost * own_trip
        farthest = min(_limit(vehicle.max_distance), own_trip + _limit(vehicle.max_detour))
        balance = self._balance_weight() if vehicle.kind == "fleet" else 0.0
        rest = vehicle.rest
        by_clock = bool(vehicle.wait_cost or rest or balance) or vehicle.max_minutes is not None
        from_start = {depot.place for depot in self.day.loading_depots(vehicle)} <= {vehicle.start}
        opens, closes = bounds(vehicle.shift)
        return {
            "max_orders": MANY if vehicle.max_orders is None else vehicle.max_orders,
            "max_trips": vehicle.max_trips,
            "fixed_cost": fixed_cost,
            "distance_cost": vehicle.distance_cost,
            "order_cost": vehicle.order_cost,
            "wait_cost": vehicle.wait_cost,
            "balance": balance,
            "opens": opens,
            "closes": _limit(closes),
            "max_distance": farthest,
            "max_minutes": _limit(vehicle.max_minutes),
            "margin": vehicle.margin_minutes,
            "has_break": rest is not None,
            "break_opens": rest.window[0] if rest else 0,
            "break_closes": rest.window[1] if rest else 0,
            "break_minutes": rest.minutes if rest else 0,
            "underway": vehicle.underway,
            "plain": from_start and vehicle.max_trips == 1 and not by_clock,
            "needs_proof": by_clock or self.axes > 1 or farthest < NEVER,
        }

    def _balance_weight(self) -> float:
        """Scaled so that at a `balance` of 1, a typical route's squared minutes weigh as its driving."""
        if not self.day.balance:
            return 0.0
        vans = [vehicle for vehicle in self.day.vehicles if vehicle.kind == "fleet"]
        orders, scale = self.tables["orders"], self.geography.time_scale
        remoteness = float(np.median(orders["remoteness"]))
        each = len(orders) / max(1, min(len(orders), sum(van.count for van in vans)))
        distance = remoteness * (2 + math.sqrt(each))
        row = self.geography.distances[0] < layout.NO_WAY
        pace = self.geography.times[0, row].sum() / max(
            self.geography.distances[0, row].sum(), 1e-9
        )
        minutes = distance * pace * scale + each * float(self.tables["visits"]["service"].mean())
        rate = max(van.distance_cost for van in vans) or 1.0
        return self.day.balance * rate * distance / max(minutes, 1e-3) ** 2

    def _add_chains(self) -> None:
        count, kinds = len(self.orders), self.tables["kinds"]
        routes = np.zeros(len(self.fleet.keys), layout.ROUTE)
        routes["kind"] = np.repeat(np.arange(len(kinds)), kinds["count"])
        heads = routes["head"] = layout.END * count + 2 * np.arange(len(routes))
        tails = routes["tail"] = heads + 1
        nodes = np.zeros(layout.END * count + 2 * len(routes), layout.NODE)
        nodes["next"] = nodes["prev"] = nodes["route"] = NONE
        nodes["closes"] = nodes["latest"] = nodes["due"] = NEVER
        nodes["role"] = np.minimum(np.arange(len(nodes)) // count, layout.END)
        nodes["order"] = np.arange(len(nodes)) % count
        boards = np.isin(nodes["role"], (layout.PICK, layout.HAND_IN))
        nodes["change"] = self.tables["orders"]["load"][nodes["order"]] * np.where(boards, 1, -1)
        nodes["due"][:count] = [self._due(order) for order in self.orders]
        ends = np.array([self._ends(kind) for kind in self.fleet.kinds], int).reshape(-1, 2)
        starts, finishes = ends[routes["kind"]].T
        nodes["place"][heads], nodes["place"][tails] = starts, finishes
        nodes["next"][heads], nodes["prev"][tails] = tails, heads
        nodes["route"][heads] = nodes["route"][tails] = np.arange(len(routes))
        nodes["leg"][heads] = routes["distance"] = self.geography.distances[starts, finishes]
        nodes["minutes"][heads] = self.geography.times[starts, finishes] * self.geography.time_scale
        nodes["leaves"][heads] = kinds["opens"][routes["kind"]]
        nodes["closes"][tails] = nodes["latest"][tails] = kinds["closes"][routes["kind"]]
        self.tables |= {"nodes": nodes, "routes": routes}

    def _add_shape(self) -> None:
        tables, geography = self.tables, self.geography
        kinds, orders = tables["kinds"], tables["orders"]
        neighbours = geography.neighbours(self.orders, self.job.settings.seed)
        plain = bool(kinds["plain"].all() and orders["plain"].all())
        closing = min(tables["visits"]["closes"].min(), kinds["closes"].min(initial=NEVER)) < NEVER
        transfers = bool(self.day.transfer_points)
        shape = {
            "orders": len(orders),
            "kinds": len(kinds),
            "routes": len(self.fleet.keys),
            "places": geography.size,
            "dimensions": self.axes,
            "depots": len(self.day.depots),
            "drivers": self.drivers,
            "neighbours": neighbours.shape[1],
            "first_point": self.points[0],
            "last_point": self.points[1],
            "roles": layout.END if transfers else 1 if plain else 2,
            "from_stride": 1 if geography.symmetric else geography.size,
            "to_stride": geography.size if geography.symmetric else 1,
            "time_scale": geography.time_scale,
            "late_cost": self.day.late_cost,
            "change_cost": self.change_cost,
            "timed": closing or transfers or geography.has_gaps or not plain,
        }
        tables |= {
            "shape": table("shape", [shape]),
            "neighbours": neighbours.ravel(),
            "distances": geography.distances.ravel(),
            "times": geography.times.ravel(),
        }


def _spans(records: Array, noun: str, sizes: Any) -> None:
    records[f"last_{noun}"] = np.cumsum(sizes)
    records[f"first_{noun}"] = records[f"last_{noun}"] - sizes
