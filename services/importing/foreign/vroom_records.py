"""The keys of VROOM's input that Wayside can honour. Times are seconds; points are lon, lat."""

from typing import Annotated

from msgspec import Meta, Struct

from model.day import Matrix
from model.units import Amount, Count, Latitude, Longitude

Second = Annotated[float, Meta(ge=0, le=1e10)]  # may be a Unix time
Span = tuple[Second, Second]
Point = tuple[Longitude, Latitude]


class Step(Struct):
    id: int | str
    description: str = ""
    location: Point | None = None
    location_index: Count | None = None
    setup: Amount = 0
    service: Amount = 0
    time_windows: tuple[Span, ...] = ()


class Job(Step):
    delivery: tuple[Amount, ...] = ()
    amount: tuple[Amount, ...] = ()  # the older name of `delivery`
    pickup: tuple[Amount, ...] = ()
    skills: tuple[int | str, ...] = ()
    priority: int = 0


class Shipment(Struct):
    pickup: Step
    delivery: Step
    amount: tuple[Amount, ...] = ()
    skills: tuple[int | str, ...] = ()
    priority: int = 0


class Rest(Struct):
    id: int | str = 0
    description: str = ""
    time_windows: tuple[Span, ...] = ()
    service: Amount = 0


class Costs(Struct):
    fixed: Amount = 0
    per_hour: Amount = 3600
    per_km: Amount = 0


class Van(Struct):
    id: int | str
    description: str = ""
    profile: str = "car"
    start: Point | None = None
    start_index: Count | None = None
    end: Point | None = None
    end_index: Count | None = None
    capacity: tuple[Amount, ...] = ()
    skills: tuple[int | str, ...] = ()
    time_window: Span | None = None
    breaks: tuple[Rest, ...] = ()
    costs: Costs | None = None
    max_tasks: Count | None = None
    max_travel_time: Amount | None = None
    max_distance: Amount | None = None


class Tables(Struct):
    durations: Matrix
    distances: Matrix | None = None
    costs: Matrix | None = None


class Problem(Struct):
    vehicles: tuple[Van, ...]
    jobs: tuple[Job, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    matrices: dict[str, Tables] = {}
    matrix: Matrix | None = None  # the older form of `matrices`
