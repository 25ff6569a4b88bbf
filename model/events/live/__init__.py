"""Events of a running day. Each carries its minute, and moves the day's clock on to it.

They record facts. What a fact does to the routes is worked out afterwards, and recorded as
`Replanned`.
"""

from model.events.live.base import LiveEvent
from model.events.live.clock import ClockSet, DayEnded, DayStarted, Played, RulesSet, Scripted
from model.events.live.crowd import (
    BidPlaced,
    BidWithdrawn,
    DriverArrived,
    DriverLeft,
    VehicleArrived,
)
from model.events.live.decisions import Replanned, SentOff
from model.events.live.orders import Announced, OrderAdded, OrderCancelled, OrderChanged
from model.events.live.road import StopDone, StopFailed, VehicleBrokeDown, VehicleLate

__all__ = [
    "Announced",
    "BidPlaced",
    "BidWithdrawn",
    "ClockSet",
    "DayEnded",
    "DayStarted",
    "DriverArrived",
    "DriverLeft",
    "LiveEvent",
    "OrderAdded",
    "OrderCancelled",
    "OrderChanged",
    "Played",
    "Replanned",
    "RulesSet",
    "Scripted",
    "SentOff",
    "StopDone",
    "StopFailed",
    "VehicleArrived",
    "VehicleBrokeDown",
    "VehicleLate",
]
