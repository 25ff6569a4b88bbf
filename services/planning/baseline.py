"""The day without the crowd, which savings are measured against."""

from msgspec.structs import replace

from model.day import Day


def has_crowd(day: Day) -> bool:
    return bool(day.bids) or any(vehicle.kind == "crowd" for vehicle in day.vehicles)


def vans_alone(day: Day) -> Day:
    """No bids, no crowd drivers, and none of the dispatcher's pins or locks."""
    return replace(
        day,
        bids=(),
        locked=(),
        vehicles=tuple(v for v in day.vehicles if v.kind == "fleet" or v.aboard),
        orders=tuple(replace(order, pin=None) if order.pin else order for order in day.orders),
    )
