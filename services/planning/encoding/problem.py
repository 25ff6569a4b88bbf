"""Writes a job as the kernel's tables."""

import math
from typing import Any

import numpy as np

from model.assignment import assignments
from model.checker import taxi_takes
from model.day import Bid, Order, Site, Visit
from model.plan import TAXI, Carrier
from model.units import bounds
from services.planning.encoding.access import Access
from services.planning.encoding.bids import add_bids
from services.planning.encoding.fleet import Fleet
from services.planning.encoding.geography import Geography, near_together, own_places
from services.planning.encoding.tables import Array, limit, padded, table
from services.planning.encoding.vehicles import add_chains, add_kinds
from services.planning.job import Job
from services.planning.kernel import layout
from services.planning.kernel.layout import NEVER, NONE
from services.planning.settled import Remainder

PRIORITY_WEIGHT = 10  # each step of priority counts as this many ordinary orders
ABOARD_WEIGHT = 2000
ELSEWHERE = -2  # the `home` of an order promised to a driver or a taxi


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
        self.bids: list[Bid] = []
        self.drivers = 0
        self.by_taxi: set[int] = set()
        self.tables: dict[str, Array] = {"loads": padded(self.axes, loads, 0.0)}
        self._add_orders()
        add_bids(self)
        add_kinds(self)
        add_chains(self)
        self._add_shape()

    def _places(self) -> list[str]:
        day, kinds = self.day, self.fleet.kinds
        places = [name for order in self.orders for name in own_places(order)]
        places += [site.place for site in day.depots + day.transfer_points]
        return places + [name for kind in kinds for name in (kind.start, kind.end_place) if name]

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
            row = {"opens": opens, "closes": limit(closes), "service": service, "depot": NONE}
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
        access, flags, rows = Access(day, self.fleet.kinds), [], []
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
                flags.append(access.of(order) * routable)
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
                    "urgency": min(closes - opens, limit(order.due), 1e9),
                    "from_depot": not order.pickup,
                    "plain": not (order.pickup or loaded or self.due(order) < NEVER),
                    "transferable": order.transferable and bool(day.transfer_points),
                }
            )
        orders = self.tables["orders"] = table("orders", rows)
        orders["load"] = self.tables["loads"][:: self.axes]
        orders["key"] = np.random.default_rng(0).integers(2**64, size=len(rows), dtype=np.uint64)
        doors = [self.geography.index[order.door.place] for order in self.orders]
        starts = sorted({self.geography.index[kind.start] for kind in self.fleet.kinds})
        orders["remoteness"] = self.geography.distances[np.ix_(starts, doors)].min(0, initial=1e9)
        self.tables["access"] = np.concatenate(flags).astype(np.int8)
        self.tables["visits"] = table("visits", self.visits)

    def _route_of(self, carrier: Carrier | None) -> int:
        if carrier is None or carrier.kind != "vehicle":
            return NONE
        return self.fleet.route_of.get((carrier.id, carrier.unit), NONE)

    def due(self, order: Order) -> float:
        return limit(order.due) if self.day.late_cost else NEVER

    def moving_cost(self, name: str, carrier: Carrier) -> float:
        return 0.0 if self.promised.get(name, carrier) == carrier else self.change_cost

    def _if_unserved(self, index: int, order: Order, aboard: bool) -> dict[str, float]:
        """An order on no route and in no bid goes by taxi, is turned down, or is missing."""
        taxi = math.inf
        if not aboard and taxi_takes(self.day, order):
            taxi = (self.day.taxi_cost or 0.0) + self.moving_cost(order.id, TAXI)
        declined = math.inf
        if order.optional and not aboard:
            declined = (order.revenue or 0.0) + self.change_cost * (order.id in self.promised)
        if taxi < declined:
            self.by_taxi.add(index)
        if min(taxi, declined) < math.inf:
            return {"skip_cost": min(taxi, declined), "missing": 0}
        weight = ABOARD_WEIGHT if aboard else 1 + PRIORITY_WEIGHT * order.priority
        return {"skip_cost": order.revenue or 0.0, "missing": weight}

    def _add_shape(self) -> None:
        tables, geography = self.tables, self.geography
        kinds, orders = tables["kinds"], tables["orders"]
        neighbours = geography.neighbours(self.orders, self.job.settings.seed)
        plain = bool(kinds["plain"].all() and orders["plain"].all())
        closing = min(tables["visits"]["closes"].min(), kinds["closes"].min(initial=NEVER)) < NEVER
        transfers = bool(self.day.transfer_points)
        distances, times = geography.cells()
        by_target = geography.symmetric or len(distances) > geography.size**2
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
            "from_stride": 1 if by_target else geography.size,
            "to_stride": geography.size if by_target else 1,
            "inbound_first": len(distances) - geography.size**2,
            "pace": geography.pace,
            "time_scale": geography.time_scale,
            "late_cost": self.day.late_cost,
            "change_cost": self.change_cost,
            "timed": closing or transfers or geography.has_gaps or not plain,
        }
        tables |= {
            "shape": table("shape", [shape]),
            "neighbours": neighbours.ravel(),
            "distances": distances,
            "times": times,
        }
