"""What has happened on the road so far.

The plan covers the whole day, past and future. Vehicles are taken to keep to it until someone
reports otherwise. A stop without orders is a place that was driven to in vain.
"""

from typing import Annotated, Literal

from msgspec import Meta

from model.day import Happening, Order
from model.plan import Carrier, RouteKey, Stop
from model.units import Amount, Count, Id, Record, Text

Speed = Annotated[float, Meta(ge=0, le=600)]
Action = Literal["pickup", "dropoff"]


class Clock(Record, frozen=True):
    """The day's clock showed `minute` at `wall` seconds since 1970. At speed 0 it stands."""

    minute: Amount = 0
    wall: float = 0
    speed: Speed = 0


class Rules(Record, frozen=True):
    """How the dispatcher wants the day re-planned."""

    automatic: bool = True
    scope: Literal["anything", "carriers", "routes"] = "anything"
    change_cost: Amount = 0
    drivers: Literal["plan", "hold", "greedy", "none"] = "plan"
    expected_drivers: Annotated[int, Meta(ge=0, le=2000)] = 0  # over the whole day
    round_minutes: Annotated[float, Meta(ge=1, le=1440)] = 15
    announcements: Literal["plan", "search", "consensus", "ignore"] = "plan"
    margin_minutes: Amount = 5  # kept in hand when a departure is put off
    start: Literal["late", "cheapest"] = "late"  # which home windows the morning plan uses
    early_percent: Annotated[int, Meta(ge=0, le=100)] = 0
    pool_size: Annotated[int, Meta(ge=1, le=200)] = 6
    wait_minutes: Amount = 30
    agreement: Annotated[float, Meta(gt=0, le=1)] = 0.5


class Errand(Record, frozen=True):
    """The way that a winning bidder or a taxi is expected to drive."""

    carrier: Carrier
    stops: tuple[Stop, ...]


class Report(Record, frozen=True, gc=False):
    """What a driver or the dispatcher said of an order's stop."""

    at: Amount
    done: bool = True
    note: Text = ""


class Incident(Record, frozen=True):
    """Something that the plan does not show yet."""

    at: Amount
    kind: Literal["done", "failed", "changed", "cancelled", "late", "broken", "left"]
    subject: Id  # an order or a vehicle
    unit: Count = 0
    minutes: Amount = 0
    action: Action = "dropoff"
    was: Order | None = None


class Live(Record, frozen=True):
    started: bool = False
    ended: bool = False
    now: Amount = 0  # the minute of the latest event
    clock: Clock = Clock()
    rules: Rules = Rules()
    script: tuple[Happening, ...] = ()  # what a recording or the simulator has in store
    played: int = 0  # how much of the script has happened
    simulated: bool = False  # stops report themselves done
    incidents: tuple[Incident, ...] = ()
    pickups: dict[str, Report] = {}  # noqa: RUF012 (msgspec copies empty defaults)
    dropoffs: dict[str, Report] = {}  # noqa: RUF012
    fixed: dict[str, int] = {}  # noqa: RUF012 (by `route_name`: stops surely set off for)
    ready: dict[str, float] = {}  # noqa: RUF012 (by `route_name`: held up until this minute)
    errands: tuple[Errand, ...] = ()
    held: frozenset[str] = frozenset()  # orders kept in the store for drivers to come
    doomed: frozenset[str] = frozenset()  # orders whose next stop the script lets fail
    cancelled: frozenset[str] = frozenset()
    returning: frozenset[str] = frozenset()  # orders on their way back to where they came from
    taxis_called: frozenset[str] = frozenset()
    gone: frozenset[str] = frozenset()  # drivers and vehicles that take no more work
    broken: frozenset[RouteKey] = frozenset()

    @property
    def running(self) -> bool:
        return self.started and not self.ended

    def minute(self, wall: float) -> float:
        """What the day's clock shows at `time.time()`."""
        clock = self.clock
        return max(self.now, clock.minute + clock.speed * (wall - clock.wall) / 60)

    def report(self, order: str, action: Action = "dropoff") -> Report | None:
        return (self.pickups if action == "pickup" else self.dropoffs).get(order)


def route_name(key: RouteKey) -> str:
    return f"{key[0]}/{key[1]}"
