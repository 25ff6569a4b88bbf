"""Plans one day under other bundles, other drivers and other fleets."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from dataclasses import replace as changed
from functools import cached_property, partial

import numpy as np
from msgspec.structs import replace

from model.assignment import assignments
from model.checker import check
from model.day import Day, Driver
from model.errors import BadInput, Cancelled
from model.plan import Plan
from model.state import State
from model.verdict import Costs
from services.auction.crowd import detour_scale, simulated_crowd
from services.auction.history import past_destinations
from services.auction.offer import DEFAULT_STRATEGY, STRATEGIES, Offer
from services.auction.simulation import bids_from
from services.auction.strategies import choose_bundles
from services.planning.job import Job, Settings
from services.travel.choose import router_for
from services.travel.router import Router

# The levels of Mancini and Gansterer 2022: the largest detour, and the factor on each bid.
FLEXIBILITY = {"low": 1.0, "medium": 2.0, "high": 3.0}
WILLINGNESS = {"low": 2.0, "medium": 1.0, "high": 0.8}
FLEET_SIZES = 7
STUDIES = {"strategies": "Bundling", "drivers": "Drivers", "fleet": "Fleet size"}

Groups = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Case:
    study: str
    title: str
    day: Callable[[], Day]


@dataclass(frozen=True)
class Outcome:
    study: str
    title: str
    costs: Costs
    crowd_share: float  # of the orders, 0 to 1
    vans: int  # that go out
    drivers: int  # who are paid
    bids: int
    unserved: int


def outcome_of(study: str, title: str, day: Day, plan: Plan, router: Router) -> Outcome:
    crowd = {vehicle.id for vehicle in day.vehicles if vehicle.kind == "crowd"}
    carried = sum(
        bool(found.bid) or (found.carrier.kind == "vehicle" and found.carrier.id in crowd)
        for found in assignments(day, plan).values()
    )
    routed = sum(route.vehicle in crowd for route in plan.routes)
    return Outcome(
        study,
        title,
        check(day, plan, router).costs,
        crowd_share=carried / max(1, len(day.orders)),
        vans=len(plan.routes) - routed,
        drivers=len(plan.accepted_bids) + routed,
        bids=len(day.bids),
        unserved=sum(not day.order[item.order].optional for item in plan.unserved),
    )


def with_fleet(day: Day, size: int) -> Day:
    """The day with this many vans: more of the commonest kind, or without the last listed."""
    counts = {van.id: van.count for van in day.vehicles if van.kind == "fleet"}
    spare = sum(counts.values()) - size
    for name in reversed(counts):
        cut = min(max(spare, 0), counts[name])
        counts[name], spare = counts[name] - cut, spare - cut
    if spare:
        counts[max(counts, key=lambda name: day.vehicle[name].count)] -= spare
    vehicles = (replace(van, count=counts.get(van.id, van.count)) for van in day.vehicles)
    # Pins and locks name vans that may be gone, so every size is planned without them.
    orders = (replace(o, pin=None) if o.pin and o.pin.id in counts else o for o in day.orders)
    locked = (route for route in day.locked if route.vehicle not in counts)
    return replace(day, vehicles=tuple(vehicles), orders=tuple(orders), locked=tuple(locked))


class WhatIf:
    """The cases to compare. Accepted bids stand in each; the day itself is never changed.

    The drivers whose homes are known do the bidding, or else a made-up crowd.
    """

    def __init__(
        self, day: Day, router: Router, settings: Settings, stop: threading.Event | None = None
    ) -> None:
        if not day.orders:
            raise BadInput("Add orders first: there is nothing to compare yet.")
        if not any(driver.home for driver in day.drivers):
            crowd = simulated_crowd(day, seed=settings.seed)
            day = crowd.apply(State(day)).day
            router = router_for(day) if crowd.places else router
        self.day, self.router, self.settings = replace(day, events=()), router, settings
        self.stop = stop or threading.Event()
        self.accepted = tuple(bid for bid in day.bids if bid.status == "accepted")
        self.drivers = [d for d in day.drivers if d.home and day.located(d.home)]
        self._bundles: dict[str, Groups] = {}

    def cases(self) -> list[Case]:
        return [*self._strategy_cases(), *self._driver_cases(), *self._fleet_cases()]

    def run(self, case: Case) -> Outcome:
        """Every case sets out from the same plan, which leaves less to the search's luck."""
        day = case.day()
        plan = self._solved(day, self._without_bundles)
        return outcome_of(case.study, case.title, day, plan, self.router)

    @cached_property
    def _without_bundles(self) -> Plan:
        return self._solved(replace(self.day, bids=self.accepted), None)

    def _solved(self, day: Day, start: Plan | None) -> Plan:
        from services.planning.planner import solve

        plan = solve(Job(day, self.router, self.settings, start, stop=self.stop))
        if self.stop.is_set():
            raise Cancelled  # a plan cut short would not compare fairly
        return plan

    def _strategy_cases(self) -> Iterator[Case]:
        yield Case("strategies", "No bundles", lambda: replace(self.day, bids=self.accepted))
        for name, (title, _) in STRATEGIES.items():
            yield Case("strategies", title, partial(self._auctioned, self.drivers, name))

    def _driver_cases(self) -> Iterator[Case]:
        scale = detour_scale(self.day)
        for will, factor in WILLINGNESS.items():
            for flexibility, detour in FLEXIBILITY.items():
                drivers = [
                    replace(driver, max_detour=detour * scale, willingness=factor)
                    for driver in self.drivers
                ]
                title = f"{will.capitalize()} willingness, {flexibility} flexibility"
                yield Case("drivers", title, partial(self._auctioned, drivers))

    def _fleet_cases(self) -> Iterator[Case]:
        today = sum(van.count for van in self.day.vehicles if van.kind == "fleet")
        if not any(van.kind == "fleet" for van in self.day.vehicles):
            return
        spread = np.linspace(0, today + max(1, today // 4), FLEET_SIZES).round().astype(int)
        for size in sorted({today, *spread.tolist()}):
            title = f"{size} van{'s' * (size != 1)}{' (today)' * (size == today)}"
            yield Case("fleet", title, partial(self._with_fleet, size))

    def _with_fleet(self, size: int) -> Day:
        return with_fleet(self._as_bid, size)

    @cached_property
    def _as_bid(self) -> Day:
        return self.day if self.day.bids else self._auctioned(self.drivers)

    def _auctioned(self, drivers: Sequence[Driver], strategy: str | None = None) -> Day:
        """The day with these drivers' bids on a strategy's bundles, or on those on offer."""
        offered = [bundle.orders for bundle in self.day.bundles if strategy is None]
        groups = offered or self._chosen(strategy or DEFAULT_STRATEGY)
        day = replace(self.day, bids=self.accepted)
        return replace(day, bids=(*day.bids, *bids_from(day, self.router, drivers, groups)))

    def _chosen(self, strategy: str) -> Groups:
        if strategy not in self._bundles:
            settings = self.settings
            if settings.iterations is not None:  # an imagined crowd is a whole small search
                settings = changed(settings, iterations=1 + settings.iterations // 500)
            offer = Offer(self.day, self.router, strategy, None, settings, stop=self.stop)
            offer = changed(offer, destinations=past_destinations(self.day))
            self._bundles[strategy] = choose_bundles(offer)
        return self._bundles[strategy]
