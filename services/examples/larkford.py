"""Draws up days in the invented town."""

import math
import random
from typing import Any

from model.day import Day, Driver, Order, Place, Site, Travel, Vehicle, Visit
from model.units import ALWAYS, Window
from services.travel.maps.library import DEMO_TOWN, open_atlas
from services.travel.maps.town import VILLAGES, on_earth, polar

Spot = tuple[float, float]  # km east and north of the centre
CENTRE: Spot = (0.0, 0.0)
VILLAGE = {name: polar(km, degrees) for degrees, name, km in VILLAGES}
HOUR = 60
MIDDLE_LAT = on_earth(*CENTRE)[0]
HOUSES = ("Cottage", "House", "Lodge", "Court", "Villa", "View", "End", "Corner", "Yard")
SHOPS = ("Bakery", "Florist", "Café", "Pharmacy", "Books", "Deli", "Dental", "Studio", "Nursery")


class Draft:
    """A day in the making, with its store. The same seed gives the same day."""

    def __init__(self, seed: int, store: Spot = (0.55, 0.35)) -> None:
        self.random = random.Random(seed)
        self.atlas = open_atlas(DEMO_TOWN)
        self.free = dict(enumerate(self.atlas.doors.tolist()))
        self.places: list[Place] = []
        self.orders: list[Order] = []
        self.depots = [self.site("Store", store)]

    def door(self, near: Spot | None = None, km: float = 0, parking: float = 0) -> str:
        """A new place: in the town or a village east or west of it, or within `km` of a spot."""
        rows = [row for row, door in self.free.items() if abs(door[0] - MIDDLE_LAT) < 0.026]
        if near:
            lat, lon = on_earth(*near)
            away = {
                row: math.hypot(111 * (door[0] - lat), 71 * (door[1] - lon))
                for row, door in self.free.items()
            }
            rows = [row for row in away if away[row] <= km] or [min(away, key=away.__getitem__)]
        row = rows[int(self.random.random() * len(rows))]
        address, (lat, lon) = self.atlas.address(row), self.free.pop(row)
        text = f"{address.number} {address.street}, {address.town}"
        name = f"p{len(self.places) + 1}"
        self.places.append(Place(name, lat=lat, lon=lon, address=text, parking=parking))
        return name

    def site(self, name: str, spot: Spot) -> Site:
        return Site(name, self.door(spot))

    @property
    def store(self) -> str:
        return self.depots[0].place

    def order(
        self, place: str = "", window: Window = ALWAYS, service: float = 4, **more: Any
    ) -> None:
        if "dropoff" not in more:
            more["dropoff"] = (Visit(place or self.door(), window, service),)
        more.setdefault("load", (self.random.choice((1, 1, 2, 2, 3, 4, 6)),))
        door = (more["dropoff"] or more["pickup"])[0].place
        street = next(place.address for place in self.places if place.id == door).split()[1]
        more.setdefault("name", f"{street} {self.random.choice(SHOPS + HOUSES)}")
        self.orders.append(Order(str(1001 + len(self.orders)), **more))

    def van(self, name: str = "Van", count: int = 1, **more: Any) -> Vehicle:
        usual = {"capacity": (100,), "shift": hours(8, 18), "fixed_cost": 60, "distance_cost": 1.2}
        given: dict[str, Any] = {"kind": "fleet", "start": self.store, **usual, **more}
        return Vehicle(name.lower().replace(" ", "-"), name=name, count=count, **given)

    def bidder(self, number: int) -> Driver:
        return Driver(
            f"d{number}",
            f"Driver {number}",
            home=self.door(),
            capacity=(self.random.choice((12, 16, 20)),),
            available=self.random.choice((ALWAYS, hours(9, 15), hours(12, 19))),
            max_detour=self.random.choice((3, 4, 5)),
            willingness=self.random.choice((0.4, 0.6, 0.8)),
            simulated=True,
        )

    def day(self, name: str, *vehicles: Vehicle, **more: Any) -> Day:
        return Day(
            "day/1",
            Travel("roads", map=DEMO_TOWN),
            tuple(self.places),
            name=name,
            depots=tuple(self.depots),
            vehicles=vehicles,
            orders=tuple(self.orders),
            **more,
        )


def hours(opens: float, closes: float) -> tuple[float, float]:
    return opens * HOUR, closes * HOUR
