"""The default strategy: offer the bundles that win most often against imagined crowds.

Each imagined crowd may take any bundle. A bundle that has seldom won bears a surcharge, which
rises as the work goes on. So the wins gather on few bundles, and a bundle that another can stand
in for gives up its place to one that is needed.
"""

import os
import time
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from msgspec.structs import replace

from model.day import Day, Driver, Order
from model.errors import Cancelled
from services.auction import crowd
from services.auction.arrays import NOWHERE, Floats, Group, Ints, Surcharges
from services.auction.kernel.sketching import fill
from services.auction.kernel.trips import drivable
from services.auction.offer import Offer
from services.auction.rough import STAGES, RoughPlanner, no_surcharges
from services.travel.choose import router_for

LEAST_HOMES = 625
DRIVER_TYPES = 5  # levels of detour, and of willingness
ENOUGH_LISTED = 10  # drivers with homes, to take the crowd's size and tastes from them
TRUSTED_HISTORY = 8  # with this many past destinations, half of the homes are drawn from them
ROUND = 8  # crowds between two updates of the surcharges
MOST_CROWDS = 1000
COUNTED_STAGES = 3  # the last and coolest of each rough plan
SURCHARGE = 0.2  # at the end, as a share of a typical order's cost
FIRST_WEIGHT = 0.3  # of a win at the start; one at the end weighs 1 more


def _home_points(day: Day, past: Floats, count: int, random: np.random.Generator) -> Floats:
    """Near where drivers went before, the more so the more is known, and evenly otherwise."""
    points = crowd.even_points(day, count, random)
    if known := round(count * min(0.9, len(past) / (len(past) + TRUSTED_HISTORY))):
        blur = np.ptp(points, axis=0).max() / 30
        points[:known] = random.choice(past, known) + random.normal(0, blur, (known, 2))
    return points


def _driver_types(day: Day, orders: int) -> tuple[list[Driver], int]:
    """The sorts of driver to expect, and how many drivers."""
    listed = [driver for driver in day.drivers if driver.home and driver.id not in day.barred]
    if len(listed) >= ENOUGH_LISTED:
        return listed, len(listed)
    types = [
        Driver("", max_detour=detour, willingness=willingness)
        for detour in crowd.detour_scale(day) * np.linspace(*crowd.DETOURS, DRIVER_TYPES)
        for willingness in np.linspace(*crowd.WILLINGNESS, DRIVER_TYPES)
    ]
    return types, max(2, orders // crowd.ORDERS_PER_DRIVER)


class Imagination:
    def __init__(self, offer: Offer, orders: Sequence[Order], count: int) -> None:
        self.began, day = time.monotonic(), offer.day
        self.offer, self.count = offer, count
        types, self.drivers = _driver_types(day, len(orders))
        random = np.random.default_rng(offer.settings.seed)
        points = _home_points(day, offer.destinations, max(LEAST_HOMES, self.drivers), random)
        places, homes = crowd.homes_at(day, points)
        day = replace(day, places=day.places + places)
        router = router_for(day) if places else offer.router
        self.planner = RoughPlanner(day, router, orders, types, homes, offer.now)
        self.market = self.planner.market
        self.wins: dict[Group, float] = defaultdict(float)
        self.keys: dict[Group, int] = {}
        self.imagined = 0
        # The fewer bundles there is room for, the more a large one's win counts.
        self.size_power = max(0.0, 0.6 - 0.3 * count / len(orders))

    def ranked(self) -> list[Group]:
        """Every drivable bundle that won, the most frequent winner first."""
        settings = self.offer.settings
        threads = settings.threads or os.cpu_count() or 1
        with ThreadPoolExecutor(threads) as pool:
            while (done := self._done()) < 1:
                self.offer.report(done)
                last = self.imagined + max(ROUND, threads)
                if settings.iterations is not None:
                    last = min(self.imagined + ROUND, settings.iterations)
                numbers, surcharges = range(self.imagined, last), self._surcharges(done)
                for winners in pool.map(self._winners, numbers, [surcharges] * len(numbers)):
                    self._count(winners, weight=FIRST_WEIGHT + done)
                self.imagined = last
        parcels = self.market.parcels
        groups = sorted(self.wins, key=self.wins.__getitem__, reverse=True)
        return [group for group in groups if drivable(parcels, np.array(group, dtype=np.int64))]

    def _done(self) -> float:
        """The share of the budget that is spent."""
        if self.offer.stop.is_set():
            raise Cancelled
        settings = self.offer.settings
        if settings.iterations is not None:
            return (
                self.imagined / min(settings.iterations, MOST_CROWDS) if settings.iterations else 1
            )
        spent = (time.monotonic() - self.began) / settings.seconds if settings.seconds else 1
        return max(spent, self.imagined / MOST_CROWDS)

    def _surcharges(self, done: float) -> Surcharges:
        if len(self.wins) <= self.count:
            return no_surcharges()
        wins = np.fromiter(self.wins.values(), float)
        needed = np.partition(wins, -self.count)[-self.count]  # to be among those offered
        full, slots = SURCHARGE * self.planner.typical_cost * done, 2 << len(wins).bit_length()
        table = Surcharges(np.zeros(slots, np.int64), np.full(slots, full))
        fill(table, np.fromiter(self.keys.values(), np.int64), full / (1 + (wins / needed) ** 2))
        return table

    def _winners(self, number: int, surcharges: Surcharges) -> list[tuple[int, Group]]:
        """The bundles, with their keys, that one crowd wins in the last stages of its plan."""
        if self._done() >= 1:
            return []
        random, planner = np.random.default_rng([self.offer.settings.seed, number]), self.planner
        size = max(1, round(self.drivers * random.uniform(0.85, 1.15)))
        origins: Ints = planner.parcels.origins[planner.parcels.origins != NOWHERE]
        carriers = planner.carriers(
            random.integers(len(planner.types), size=size),
            random.integers(len(planner.homes), size=size),
            random.choice(origins, size),
        )
        winners = []
        stages = planner.stages(carriers, surcharges, int(random.integers(2**31)))
        for stage, sketch in enumerate(stages):
            late = self._done() >= 1
            if stage >= STAGES - COUNTED_STAGES or (late and not self.wins):
                for who in carriers.vans + np.flatnonzero(sketch.size[carriers.vans :]):
                    orders = sketch.route[who, : sketch.size[who]].tolist()
                    winners.append((int(sketch.key[who]), tuple(sorted(orders))))
            if late:
                break
        return winners

    def _count(self, winners: list[tuple[int, Group]], weight: float) -> None:
        for key, group in winners:
            self.wins[group] += weight * len(group) ** self.size_power
            self.keys[group] = key
