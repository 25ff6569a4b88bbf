"""A day as it looks once all its events are known."""

from msgspec.structs import replace

from model.day import Bid, Day, Driver, Order, Vehicle
from model.units import bounds


def with_hindsight(day: Day) -> Day:
    """Folds the events in. Delays, breakdowns and failed stops befall a plan, so are left out."""
    orders, vehicles = dict(day.order), dict(day.vehicle)
    bids, drivers = dict(day.bid), dict(day.driver)
    arrived: dict[str, float] = {}
    for event in day.events:
        if isinstance(event.order, Order):
            orders[event.order.id] = event.order
        elif isinstance(event.vehicle, Vehicle):
            vehicles[event.vehicle.id] = event.vehicle
        elif isinstance(event.bid, Bid):
            bids[event.bid.id], arrived[event.bid.id] = event.bid, event.at
        elif isinstance(event.driver, Driver):
            drivers[event.driver.id] = event.driver
        elif event.type == "announcement" and event.visit and event.order in orders:
            order = orders[event.order]
            orders[order.id] = replace(order, dropoff=(*order.dropoff, event.visit))
        elif event.type == "cancel" and event.order:
            orders.pop(event.order, None)
        elif event.type == "withdraw" and event.bid:
            bids.pop(event.bid, None)
        elif event.type == "no_show":
            bids = {name: bid for name, bid in bids.items() if bid.driver != event.driver}

    def in_time(bid: Bid) -> bool:
        return all(
            name in orders and arrived.get(bid.id, 0) <= last_chance(orders[name])
            for name in bid.orders
        )

    return replace(
        day,
        orders=tuple(orders.values()),
        vehicles=tuple(vehicles.values()),
        bids=tuple(filter(in_time, bids.values())),
        drivers=tuple(drivers.values()),
        bundles=tuple(b for b in day.bundles if all(name in orders for name in b.orders)),
        events=(),
    )


def last_chance(order: Order) -> float:
    """The latest minute at which any of the order's dropoffs can start."""
    return max((bounds(visit.window)[1] for visit in order.dropoff), default=float("inf"))
