"""The day's traffic figures, as the dispatcher sets them for all orders and vans at once."""

from msgspec.structs import replace

from model.day import Day, Traffic
from model.events.base import Event
from model.events.desk import Put, TermsChanged

USUAL_TRAFFIC = Traffic(congestion=0.35, variation=0.5)  # the thesis's figures for a busy city


def figure_changes(
    day: Day, traffic: Traffic | None, miss_cost: float | None, overtime_cost: float | None
) -> list[Event]:
    """A cost of None leaves each order, or each van, with its own."""
    orders = tuple(
        replace(order, miss_cost=miss_cost)
        for order in day.orders
        if miss_cost is not None and order.miss_cost != miss_cost
    )
    vans = tuple(
        replace(van, overtime_cost=overtime_cost)
        for van in day.vehicles
        if van.kind == "fleet" and overtime_cost is not None and van.overtime_cost != overtime_cost
    )
    events: list[Event] = [TermsChanged(traffic=traffic)] if traffic != day.traffic else []
    return [*events, Put(orders=orders, vehicles=vans)] if orders or vans else events


def misses_are_free(day: Day) -> bool:
    """If so, planning for traffic has no reason to avoid them."""
    return not any(order.miss_cost or order.revenue for order in day.orders)
