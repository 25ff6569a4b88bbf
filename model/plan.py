"""A plan: who carries what, and when."""

from typing import Literal

from model.units import Amount, Count, Id, Record, Text

RouteKey = tuple[str, int]


class Stop(Record, frozen=True):
    action: Literal["pickup", "dropoff"]
    orders: tuple[Id, ...]
    place: Id
    start: Amount
    transfer: bool = False


class Route(Record, frozen=True):
    vehicle: Id
    depart: Amount
    stops: tuple[Stop, ...]
    unit: Count = 0  # which of a vehicle's `count` copies drives it
    break_start: Amount | None = None

    @property
    def key(self) -> RouteKey:
        return self.vehicle, self.unit

    @property
    def orders(self) -> list[str]:
        return list(dict.fromkeys(name for stop in self.stops for name in stop.orders))


class Unserved(Record, frozen=True):
    order: Id
    reason: Text = ""


class Carrier(Record, frozen=True):
    """Whoever takes an order: a routed vehicle, a bidding driver or a taxi."""

    kind: Literal["vehicle", "driver", "taxi"]
    id: Text = ""
    unit: Count = 0


TAXI = Carrier("taxi")


class Plan(Record, frozen=True, omit_defaults=False):
    format: Literal["plan/1"] = "plan/1"
    cost: float = 0.0
    accepted_bids: tuple[Id, ...] = ()
    taxi: tuple[Id, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    routes: tuple[Route, ...] = ()
    lower_bound: float | None = None
