"""Places that the roads do not serve."""

import numpy as np

from model.day import Day, Place
from services.travel.router import Router


def used_places(day: Day) -> list[Place]:
    """The day's places, less those left behind by orders and vehicles since removed."""
    used = {visit.place for order in day.orders for visit in order.pickup + order.dropoff}
    used.update(site.place for site in day.depots + day.transfer_points)
    used.update(name for v in day.vehicles for name in (v.start, v.end_place or v.start))
    used.update(driver.home for driver in day.drivers if driver.home)
    return [place for place in day.places if place.id in used]


def waiting_places(day: Day) -> list[Place]:
    """Those with an address and no position yet."""
    return [place for place in used_places(day) if not day.located(place.id)]


def cut_off_places(day: Day, router: Router) -> list[Place]:
    """Those with a position, but no way there and back from any depot or vehicle's start."""
    places = [place for place in used_places(day) if day.located(place.id)]
    bases = {*(depot.place for depot in day.depots), *(vehicle.start for vehicle in day.vehicles)}
    names = [place.id for place in places]
    starts = [name for name in names if name in bases]
    if not starts or len(names) < 2:
        return []
    linked = np.isfinite(router.tables(starts, names)[0] + router.tables(names, starts)[0].T)
    linked &= np.array(starts)[:, None] != np.array(names)
    served = {*np.array(names)[linked.any(axis=0)], *np.array(starts)[linked.any(axis=1)]}
    lost = [place for place in places if place.id not in served]
    return sorted(lost, key=lambda place: place.id not in bases)
