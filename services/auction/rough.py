"""Rough plans of a day: for the vans alone, or with an imagined crowd."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from model.day import Day, Driver, Order, Vehicle
from model.plan import Carrier, Plan, Route, Stop
from model.units import SLACK, bounds
from services.auction import arrays as at
from services.auction.arrays import NOWHERE, Carriers, Floats, Ground, Ints, Sketch, Surcharges
from services.auction.kernel.annealing import anneal
from services.auction.market import Market, fallback_cost, load_rows
from services.travel.router import Router

STEPS_PER_ORDER = 60  # on a day of 100 orders or fewer
STAGES = 10
HOT, COLD = 0.35, 0.02  # temperatures, as shares of a typical order's cost
NEIGHBOURS = 24
DRIVERS_ASKED = 24  # about each order: those for whom it is least out of the way
MOST_TRIPS = 4


def no_surcharges() -> Surcharges:
    return Surcharges(np.zeros(1, np.int64), np.zeros(1))


class RoughPlanner:
    """Each vehicle's trip counts as a van of its own that starts, loaded, at a depot.

    `types` are the kinds of driver of which crowds can be made, and `homes` where they may live.
    """

    def __init__(
        self,
        day: Day,
        router: Router,
        orders: Sequence[Order],
        types: Sequence[Driver] = (),
        homes: Sequence[str] = (),
        now: float = 0.0,
    ) -> None:
        self.vehicles = vehicles = list(_vehicles_at_depots(day, bool(types)))
        ends = [vehicle.end_place for vehicle in vehicles if vehicle.end_place]
        starts = [vehicle.start for vehicle in vehicles]
        self.market = market = Market(day, router, orders, [*homes, *ends], starts, now)
        self.parcels, self.types, size = market.parcels, types, len(market.orders)
        self.homes = np.array([market.node[home] for home in homes], dtype=np.int64)
        units = [min(v.count * min(v.max_trips, MOST_TRIPS), 10 + size // 4) for v in vehicles]
        self.van_kind = np.repeat(np.arange(len(vehicles)), units)
        ways = [
            (market.node[v.start], market.node.get(v.end_place or "", NOWHERE)) for v in vehicles
        ]
        self.van_ways = np.array(ways, dtype=np.int64).reshape(-1, 2)[self.van_kind]
        terms = [*map(self._van_terms, vehicles), *map(self._driver_terms, types)]
        self.terms = np.array(terms, dtype=float).reshape(-1, at.DUE + 1)
        kinds: list[Vehicle | Driver] = [*vehicles, *types]
        self.capacity = load_rows((kind.capacity for kind in kinds), market.width, math.inf) + SLACK
        bundles = self.capacity[len(vehicles) :]
        np.minimum(bundles, self.parcels.capacity + SLACK, out=bundles)
        allowed = [market.allowed(Carrier("vehicle", v.id), v.skills) for v in vehicles]
        allowed += [market.allowed(Carrier("driver", d.id), d.skills) for d in types]
        self.allowed = np.array(allowed, dtype=bool).reshape(len(kinds), size)
        self.ground, self.typical_cost = self._ground()

    def _van_terms(self, van: Vehicle) -> list[float]:
        opens, closes = bounds(van.shift)
        fixed = van.fixed_cost / max(1, min(van.max_trips, MOST_TRIPS))
        limits = (van.max_detour, van.max_distance, van.max_orders)
        return [
            *(fixed, van.distance_cost, van.order_cost, van.own_trip_credit, 1),
            *(math.inf if limit is None else limit for limit in limits),
            *(max(opens, self.market.now), closes),
        ]

    def _driver_terms(self, driver: Driver) -> list[float]:
        opens, closes = bounds(driver.available)
        limits = (driver.max_detour, math.inf, at.MOST_ORDERS)
        return [0, 0, 0, 0, driver.willingness, *limits, max(opens, self.market.now), closes]

    def _ground(self) -> tuple[Ground, float]:
        size, distance = len(self.market.orders), self.parcels.distance
        apart = distance[:size, :size] - np.eye(size)
        neighbours = np.argsort(apart, axis=1, kind="stable")[:, :NEIGHBOURS].copy()
        every = np.arange(size)
        out, hop = (
            np.nan_to_num(distance[pair], posinf=0)
            for pair in ((self.parcels.origins[:, 0], every), (every, neighbours[:, :3][:, -1]))
        )
        rate = max((van.distance_cost for van in self.vehicles), default=at.PER_DISTANCE)
        fixed = max((van.fixed_cost + van.order_cost for van in self.vehicles), default=0)
        # An order that must go is dearer to leave than to send by any van or driver.
        last_resort = 2 * (fixed + at.PER_ORDER + 2 * max(rate, at.PER_DISTANCE) * out.max())
        unplaced = [min(fallback_cost(self.market.day, o), last_resort) for o in self.market.orders]
        keys = np.random.default_rng(0).integers(1, 2**62, size)
        typical = (rate * hop.mean() + at.PER_ORDER) / 2
        return Ground(neighbours, np.array(unplaced, dtype=float), keys), float(typical)

    def carriers(self, types: Ints, homes: Ints, origins: Ints) -> Carriers:
        """The vans, and drivers of these types who go from these nodes to these homes."""
        return Carriers(
            np.concatenate([self.van_ways[:, 0], origins]),
            np.concatenate([self.van_ways[:, 1], self.homes[homes]]),
            np.concatenate([self.van_kind, len(self.vehicles) + types]),
            self.terms,
            self.capacity,
            self.allowed,
            len(self.van_kind),
        )

    def stages(
        self, carriers: Carriers, surcharges: Surcharges, seed: int, effort: float = 1.0
    ) -> Iterator[Sketch]:
        """The same sketch after each stage of cooling."""
        sketch = self._empty_sketch(carriers)
        size = len(self.market.orders)
        # Large days get rougher plans, so that there is still time for many.
        steps = math.ceil(effort * STEPS_PER_ORDER * min(size, 10 * math.sqrt(size)) / STAGES)
        for stage, heat in enumerate(self.typical_cost * np.geomspace(HOT, COLD, STAGES)):
            given = self.parcels, carriers, self.ground, surcharges, sketch
            anneal(*given, steps, float(heat), (seed * STAGES + stage) % 2**32)
            yield sketch

    def _candidates(self, carriers: Carriers, direct: Floats) -> Ints:
        size, distance, vans = len(self.market.orders), self.parcels.distance, carriers.vans
        detour = distance[carriers.start, :size].T + distance[:size, carriers.end] - direct
        able = (detour < self.terms[carriers.kind, at.DETOUR]) & self.allowed[carriers.kind].T
        able &= (self.parcels.origins[:, :, None] == carriers.start).any(axis=1)
        detour[:, :vans] = -np.inf
        ranked = np.argsort(np.where(able, detour, np.inf), axis=1, kind="stable")
        ranked = np.where(np.take_along_axis(able, ranked, axis=1), ranked, NOWHERE)
        width = min(vans + DRIVERS_ASKED, able.sum(axis=1).max())
        return np.ascontiguousarray(ranked[:, :width]) if width else np.full((size, 1), NOWHERE)

    def _empty_sketch(self, carriers: Carriers) -> Sketch:
        size, count = len(self.market.orders), len(carriers.kind)
        figures = np.zeros((count, at.DIRECT + 1))
        direct = self.parcels.distance[carriers.start, carriers.end]
        figures[:, at.DIRECT] = np.nan_to_num(direct, posinf=0)
        return Sketch(
            route=np.empty((count, size), np.int64),
            size=np.zeros(count, np.int64),
            kept_route=np.empty((count, size), np.int64),
            kept_size=np.zeros(count, np.int64),
            touched=np.zeros(count, bool),
            figures=figures,
            load=np.zeros((count, self.market.width)),
            key=np.zeros(count, np.int64),
            carrier=np.full(size, NOWHERE, np.int64),
            leaves=np.zeros(size),
            latest=np.zeros(size),
            candidates=self._candidates(carriers, figures[:, at.DIRECT]),
            waiting=np.zeros(size, np.int64),
        )

    def vans_alone(self) -> Plan:
        """Stop sequences that are good enough to price bundles by. They have no times."""
        nobody = np.zeros(0, np.int64)
        *_, sketch = self.stages(self.carriers(nobody, nobody, nobody), no_surcharges(), 0, 0.5)
        routes = []
        for van in np.flatnonzero(sketch.size):
            vehicle, orders = (
                self.vehicles[self.van_kind[van]],
                sketch.route[van, : sketch.size[van]],
            )
            stops = [Stop("pickup", self.market.names(orders), vehicle.start, 0)]
            stops += [
                Stop("dropoff", self.market.names([order]), self.market.places[order], 0)
                for order in orders
            ]
            routes.append(Route(vehicle.id, 0, tuple(stops)))
        return Plan(routes=tuple(routes))


def _vehicles_at_depots(day: Day, crowd_too: bool) -> Iterator[Vehicle]:
    for vehicle in day.vehicles:
        places = [vehicle.start, vehicle.end_place or vehicle.start]
        depots = [depot.place for depot in day.loading_depots(vehicle) if day.located(depot.place)]
        wanted = (crowd_too or vehicle.kind == "fleet") and vehicle.id not in day.barred
        if wanted and depots and all(map(day.located, places)):
            start = vehicle.start if vehicle.start in depots else depots[0]
            yield replace(vehicle, start=start, end=vehicle.end_place)
