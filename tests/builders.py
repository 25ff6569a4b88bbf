"""Tiny plane days that can be checked by eye. The store is at the origin."""

from model.day import Bid, Day, Order, Place, Site, Travel, Vehicle, Visit
from model.units import ALWAYS


def day_with(points, orders=None, vehicles=None, **more):
    """`points` maps place ids to (x, y). By default: an order to each, and one van."""
    places = (Place("store", 0, 0), *(Place(name, x, y) for name, (x, y) in points.items()))
    more.setdefault("depots", (Site("store", "store"),))
    return Day(
        "day/1",
        Travel("plane"),
        places,
        orders=tuple(map(order, points) if orders is None else orders),
        vehicles=(van(),) if vehicles is None else tuple(vehicles),
        **more,
    )


def order(name, load=1, window=ALWAYS, service=0, place=None, **more):
    more.setdefault("dropoff", (Visit(place or name, window, service),))
    return Order(name, load if isinstance(load, tuple) else (load,), **more)


def van(name="van", start="store", kind="fleet", **more):
    return Vehicle(name, kind, start, **more)


def bid(name, driver, orders, price, **more):
    return Bid(name, driver, tuple(orders), price, **more)
