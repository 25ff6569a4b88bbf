"""A day: everything the planner is told. The fields are the keys of the day file."""

from functools import cached_property
from typing import Annotated, Literal

from msgspec import UNSET, Meta, UnsetType, field

from model.plan import Carrier, Route
from model.units import (
    ALWAYS,
    Amount,
    Coordinate,
    Count,
    Id,
    Latitude,
    Load,
    Longitude,
    Positive,
    Record,
    Text,
    Window,
)

Matrix = tuple[tuple[Amount, ...], ...]


class Travel(Record, frozen=True):
    kind: Literal["plane", "matrix", "earth", "roads", "osrm"]
    speed: Positive | None = None  # distance per minute
    detour: Annotated[float, Meta(ge=1, le=10)] = 1.3
    distance: Matrix | None = None
    time: Matrix | None = None
    map: Text = ""
    url: Text = ""
    profile: Literal["car", "bicycle"] = "car"

    @property
    def on_earth(self) -> bool:
        return self.kind in ("earth", "roads", "osrm")

    @property
    def pace(self) -> float:
        """Distance per minute along straight lines."""
        if self.speed:
            return self.speed
        return (0.25 if self.profile == "bicycle" else 0.5) if self.on_earth else 1.0


class Place(Record, frozen=True):
    id: Id
    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    address: Text = ""
    parking: Amount = 0  # minutes, once per arrival however many orders are served


class Site(Record, frozen=True):
    """A depot or a transfer point."""

    id: Id
    place: Id


class Visit(Record, frozen=True):
    place: Id
    window: Window = ALWAYS
    service: Amount = 0


class Order(Record, frozen=True):
    id: Id
    load: Load
    pickup: tuple[Visit, ...] = ()
    dropoff: tuple[Visit, ...] = ()
    depots: tuple[Id, ...] | None = None
    due: Amount | None = None
    revenue: Amount | None = None
    itinerary: bool = False
    miss_cost: Amount = 0
    name: Text = ""
    phone: Text = ""
    notes: Text = ""
    skills: tuple[Id, ...] = ()
    priority: Annotated[int, Meta(ge=0, le=100)] = 0
    pin: Carrier | None = None
    forbidden: tuple[Id, ...] = ()  # vehicles and drivers that may not take it
    transferable: bool = True

    @property
    def optional(self) -> bool:
        """An outside job, unless the dispatcher has pinned it to a carrier."""
        return self.revenue is not None and self.pin is None

    @property
    def door(self) -> Visit:
        """The visit that stands for the order on a map."""
        return (self.dropoff or self.pickup)[0]

    def allows(self, carrier: Carrier) -> bool:
        """Whether the dispatcher's pin and bans let this carrier take the order."""
        return self.pin in (None, carrier) and carrier.id not in self.forbidden


class Break(Record, frozen=True):
    window: tuple[Amount, Amount]
    minutes: Amount

    def owed(self, depart: float, finish: float) -> bool:
        """A driver who leaves after it, or is back before its last start, rests off the road."""
        return depart < self.window[0] + self.minutes - 1e-6 and finish > self.window[1] + 1e-6


class Vehicle(Record, frozen=True):
    id: Id
    kind: Literal["fleet", "crowd"]
    start: Id
    end: Id | UnsetType | None = UNSET
    count: Count = 1
    capacity: Load = ()
    shift: Window = ALWAYS
    depots: tuple[Id, ...] | None = None
    max_trips: Count = 1
    fixed_cost: Amount = 0
    distance_cost: Amount = 1
    order_cost: Amount = 0
    wait_cost: Amount = 0
    own_trip_credit: Amount = 0
    overtime_cost: Amount = 0
    name: Text = ""
    skills: tuple[Id, ...] = ()
    max_orders: Count | None = None
    max_detour: Amount | None = None
    max_distance: Amount | None = None
    max_minutes: Amount | None = None
    rest: Break | None = field(default=None, name="break")
    underway: bool = False  # already out: it drives on to its end, with or without stops
    aboard: tuple[Id, ...] = ()

    @property
    def end_place(self) -> str | None:
        """None when the vehicle ends at its last stop."""
        return self.start if self.end is UNSET else self.end

    @property
    def margin_minutes(self) -> float:
        """How far ahead of a window's close it aims to be, where leaving earlier costs nothing."""
        return 0.0 if self.wait_cost or self.rest or self.max_minutes is not None else 15.0

    def label(self, unit: int = 0) -> str:
        return (self.name or self.id) + (f" {unit + 1}" if self.count > 1 else "")


class Driver(Record, frozen=True):
    """Someone who bids. Only simulated drivers need a home."""

    id: Id
    name: Text = ""
    phone: Text = ""
    home: Id | None = None
    capacity: Load = ()
    available: Window = ALWAYS
    max_detour: Amount = 3
    willingness: Positive = 1
    skills: tuple[Id, ...] = ()
    simulated: bool = False


class Bundle(Record, frozen=True):
    id: Id
    orders: tuple[Id, ...]


class Bid(Record, frozen=True, gc=False):
    id: Id
    driver: Id
    orders: tuple[Id, ...]
    price: Amount
    status: Literal["open", "accepted", "rejected"] = "open"
    simulated: bool = False


class Traffic(Record, frozen=True):
    congestion: Annotated[float, Meta(gt=0, le=10)]
    variation: Annotated[float, Meta(gt=0, le=10)]


class Happening(Record, frozen=True):
    """One of a day file's `events`. Which keys each type needs is in `validation`."""

    at: Amount
    type: Literal[
        "order",
        "vehicle",
        "bid",
        "announcement",
        "driver",
        "change",
        "cancel",
        "withdraw",
        "leave",
        "no_show",
        "fail",
        "delay",
        "breakdown",
    ]
    order: Order | Id | None = None
    vehicle: Vehicle | Id | None = None
    bid: Bid | Id | None = None
    driver: Driver | Id | None = None
    visit: Visit | None = None
    unit: Count = 0
    minutes: Amount = 0


class Day(Record, frozen=True, dict=True):
    format: Literal["day/1"]
    travel: Travel
    places: tuple[Place, ...]
    name: Text = ""
    depots: tuple[Site, ...] = ()
    transfer_points: tuple[Site, ...] = ()
    vehicles: tuple[Vehicle, ...] = ()
    orders: tuple[Order, ...] = ()
    drivers: tuple[Driver, ...] = ()
    bundles: tuple[Bundle, ...] = ()
    bids: tuple[Bid, ...] = ()
    events: tuple[Happening, ...] = ()
    taxi_cost: Amount | None = None
    late_cost: Amount = 0
    bundle_capacity: Load = ()
    traffic: Traffic | None = None
    balance: Annotated[float, Meta(ge=0, le=100)] = 0
    barred: tuple[Id, ...] = ()  # vehicles and drivers that get no work
    locked: tuple[Route, ...] = ()

    @cached_property
    def place(self) -> dict[str, Place]:
        return {place.id: place for place in self.places}

    @cached_property
    def order(self) -> dict[str, Order]:
        return {order.id: order for order in self.orders}

    @cached_property
    def vehicle(self) -> dict[str, Vehicle]:
        return {vehicle.id: vehicle for vehicle in self.vehicles}

    @cached_property
    def driver(self) -> dict[str, Driver]:
        return {driver.id: driver for driver in self.drivers}

    @cached_property
    def bid(self) -> dict[str, Bid]:
        return {bid.id: bid for bid in self.bids}

    def loading_depots(self, vehicle: Vehicle) -> list[Site]:
        """Where this vehicle may load, and hand in returns."""
        if vehicle.depots is not None:
            return [depot for depot in self.depots if depot.id in vehicle.depots]
        return [depot for depot in self.depots if depot.place == vehicle.start] or [*self.depots]

    def stocking_depots(self, order: Order) -> list[Site]:
        return [depot for depot in self.depots if order.depots is None or depot.id in order.depots]

    def located(self, name: str) -> bool:
        """False for an address that still waits for a position."""
        place = self.place[name]
        if self.travel.kind == "matrix":
            return True
        return (place.lat if self.travel.on_earth else place.x) is not None

    def carrier_label(self, carrier: Carrier) -> str:
        if carrier.kind == "taxi":
            return "Taxi"
        if carrier.kind == "vehicle":
            vehicle = self.vehicle.get(carrier.id)
            return vehicle.label(carrier.unit) if vehicle else carrier.id
        driver = self.driver.get(carrier.id)
        return (driver and driver.name) or carrier.id


def empty_day() -> Day:
    return Day("day/1", Travel("earth"), ())
