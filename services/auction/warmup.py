"""Compiles the auction's loops, or loads them from the cache."""

from functools import cache

import numpy as np

from model.day import Day, Driver, Order, Place, Site, Travel, Vehicle, Visit
from services.travel.direct import PlaneRouter

_DAY = Day(
    "day/1",
    Travel("plane"),
    (Place("store", 0, 0), Place("door", 1, 1)),
    depots=(Site("store", "store"),),
    vehicles=(Vehicle("van", "fleet", "store"),),
    orders=(Order("order", (1,), dropoff=(Visit("door"),)),),
    drivers=(Driver("driver", home="door"),),
)


@cache
def warm_up(everything: bool = True) -> None:
    """Runs each entry point, or only those of imagined crowds, on a day with one order."""
    from services.auction.kernel import clustering, sketching, trips
    from services.auction.rough import RoughPlanner, no_surcharges
    from services.auction.trip import trip_for

    router, order = PlaneRouter(_DAY), np.zeros(1, np.int64)
    planner = RoughPlanner(_DAY, router, _DAY.orders, homes=["door"])
    planner.vans_alone()
    sketching.fill(no_surcharges(), order[:0], np.zeros(0))
    trips.drivable(planner.parcels, order)
    if everything:
        trip_for(_DAY, router, ["order"])
        trips.prices(planner.parcels, order, planner.market.bidders(_DAY.drivers))
        clustering.exact_clusters(planner.parcels, order, np.zeros((1, 1)))
        clustering.good_clusters(planner.parcels, order, np.zeros((1, 1)))
