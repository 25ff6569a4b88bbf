"""Makes up what will happen in a day. The same seed gives the same day."""

import random
from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from model.day import Day, Driver, Happening, Order, Visit
from model.errors import BadInput
from model.events.base import fold
from model.state import State
from model.units import bounds
from services.auction.bundles import offer_bundles
from services.auction.crowd import simulated_crowd
from services.auction.ids import fresh_ids
from services.auction.offer import Offer
from services.auction.simulation import bids_from, simulated_drivers
from services.auction.strategies import choose_bundles
from services.live.deadlines import sources
from services.live.policies.announcements import home_twice
from services.live.policies.drivers import working_hours
from services.planning.job import Settings
from services.travel.choose import router_for

STAY_MINUTES = 30.0  # that a driver waits in the store for an answer
WORKPLACES = 8
IMAGINED_CROWDS = 20  # for choosing bundles, if none are on offer


@dataclass(frozen=True)
class Mix:
    """How much of each thing happens."""

    drivers: int = 0
    orders: int = 0
    announcing_percent: float = 0  # of the customers
    lead_minutes: float = 0  # between an announcement and the car's arrival
    mishaps: int = 0
    seed: int = 0


def simulated(day: Day, mix: Mix, begins: float | None = None) -> Day:
    """The day with made-up `events` among its own, and the bundles and places that they need."""
    if not any(day.located(order.door.place) for order in day.orders):
        raise BadInput("Add orders first: the simulator makes up a day around them.")
    simulator = _Simulator(day, mix, begins)
    happenings = [
        *day.events,
        *simulator.drivers(),
        *simulator.orders(),
        *simulator.announcements(),
        *simulator.mishaps(),
    ]
    return replace(simulator.day, events=tuple(sorted(happenings, key=lambda item: item.at)))


class _Simulator:
    def __init__(self, day: Day, mix: Mix, begins: float | None) -> None:
        self.day, self.mix, self.random = day, mix, random.Random(mix.seed)
        opens, closes = working_hours(day)
        self.opens = opens if begins is None else begins
        self.closes = max(closes, self.opens + 60)
        self.located = [order for order in day.orders if day.located(order.door.place)]
        self.arrivals: list[tuple[float, str, list[str]]] = []  # when, who, and their bids

    def _minute(self, latest: float = 1.0) -> float:
        return round(self.opens + self.random.random() * latest * (self.closes - self.opens), 1)

    def drivers(self) -> Iterator[Happening]:
        if not self.mix.drivers:
            return
        crowd = self._crowd()
        router = router_for(self.day)
        if not self.day.bundles:
            settings = Settings(iterations=IMAGINED_CROWDS, threads=1, seed=self.mix.seed)
            groups = choose_bundles(Offer(self.day, router, settings=settings, now=self.opens))
            self.day = fold(offer_bundles(self.day, groups), State(self.day)).day
        bundles = [bundle.orders for bundle in self.day.bundles]
        ids = fresh_ids("live-bid-", self.day.bid)
        for driver in crowd:
            at = self._minute()
            offers = bids_from(self.day, router, [driver], bundles, at + STAY_MINUTES)
            bids = [replace(bid, id=next(ids)) for bid in offers]
            self.arrivals.append((at, driver.id, [bid.id for bid in bids]))
            yield Happening(at, "driver", driver=driver)
            yield from (Happening(at, "bid", bid=bid) for bid in bids)
            yield Happening(at + STAY_MINUTES, "leave", driver=driver.id)

    def _crowd(self) -> list[Driver]:
        """The day's own simulated drivers who have not bid, and more if those are too few."""
        bidders = {bid.driver for bid in self.day.bids}
        crowd = [d for d in simulated_drivers(self.day) if d.id not in bidders][: self.mix.drivers]
        if missing := self.mix.drivers - len(crowd):
            more = simulated_crowd(self.day, missing, self.mix.seed)
            self.day = replace(self.day, places=self.day.places + more.places)
            crowd += more.drivers
        return [replace(driver, available=(None, None)) for driver in crowd]

    def orders(self) -> Iterator[Happening]:
        """Each is like one of the day's, at a known address. One in four is a return."""
        taken = {e.order.id for e in self.day.events if isinstance(e.order, Order)}
        ids = fresh_ids("new-", taken.union(self.day.order))
        for at in sorted(self._minute(0.6) for _ in range(self.mix.orders)):
            like = self.random.choice(self.located)
            visit = Visit(like.door.place, (at, min(at + 240, self.closes)), like.door.service)
            returned = self.day.depots and self.random.random() < 0.25
            pickup = tuple(replace(v, window=(at, None)) for v in like.pickup if like.dropoff)
            order = Order(
                next(ids),
                like.load,
                pickup=(visit,) if returned else pickup,
                dropoff=() if returned else (visit,),
                depots=like.depots,
                name=like.name,
            )
            yield Happening(at, "order", order=order)

    def announcements(self) -> Iterator[Happening]:
        """Cars are parked at a few workplaces in the inner town, and some elsewhere afterwards."""
        if not self.mix.announcing_percent:
            return
        router = router_for(self.day)
        origin = (sources(self.day, self.located[0]) or (self.located[0].door,))[0].place
        doors = sorted(
            dict.fromkeys(order.door.place for order in self.located),
            key=lambda place: router.leg(origin, place)[0],
        )
        inner = doors[: max(1, len(doors) // 2)]
        workplaces = self.random.sample(inner, min(WORKPLACES, len(inner)))
        for order in self.located:
            if order.dropoff and self.random.random() * 100 < self.mix.announcing_percent:
                for place, window in self._itinerary(order, workplaces, doors):
                    at = max(self.opens, window[0] - self.mix.lead_minutes)
                    visit = Visit(place, window, order.door.service)
                    yield Happening(at, "announcement", order=order.id, visit=visit)

    def _itinerary(
        self, order: Order, workplaces: list[str], doors: list[str]
    ) -> Iterator[tuple[str, tuple[float, float]]]:
        leaves, back = self._minute(0.2), self.closes
        if home_twice(order):
            leaves, back = bounds(order.dropoff[0].window)[1], bounds(order.dropoff[-1].window)[0]
        arrives = round(max(self.opens, leaves) + self.random.uniform(15, 45))
        goes = max(arrives, min(arrives + self.random.choice((240, 420)), back - 20))
        yield self.random.choice(workplaces), (arrives, goes)
        if goes + 100 <= back:
            yield self.random.choice(doors), (goes + 20, goes + 80)

    def mishaps(self) -> Iterator[Happening]:
        vans = [(van.id, unit) for van in self.day.vehicles for unit in range(min(van.count, 3))]
        kinds = ["fail", "fail", "cancel", "change"] + ["delay", "delay", "delay"] * bool(vans)
        kinds += ["withdraw", "no_show"] * any(bids for *_, bids in self.arrivals)
        for number in range(self.mix.mishaps):
            at, order = self._minute(0.7), self.random.choice(self.located)
            # One breakdown a day is plenty.
            kind = "breakdown" if number == 7 and len(vans) > 1 else self.random.choice(kinds)
            if kind in ("delay", "breakdown"):
                (van, unit), minutes = self.random.choice(vans), self.random.choice((10, 20, 45))
                if kind == "delay":
                    yield Happening(at, "delay", vehicle=van, unit=unit, minutes=minutes)
                else:
                    yield Happening(at, "breakdown", vehicle=van, unit=unit)
            elif kind in ("withdraw", "no_show"):
                at, driver, bids = self.random.choice([a for a in self.arrivals if a[2]])
                if kind == "withdraw":
                    yield Happening(at + 1, "withdraw", bid=self.random.choice(bids))
                else:
                    yield Happening(at + STAY_MINUTES / 2 + 1, "no_show", driver=driver)
            elif kind == "change":
                moved = replace(order.door, place=self.random.choice(self.located).door.place)
                end = "dropoff" if order.dropoff else "pickup"
                yield Happening(at, "change", order=replace(order, **{end: (moved,)}))
            elif kind == "fail":
                yield Happening(self.opens, "fail", order=order.id)
            else:
                yield Happening(at, "cancel", order=order.id)
