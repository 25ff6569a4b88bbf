"""The vehicles that a search may use, grouped into kinds that are alike."""

from collections.abc import Iterable

from msgspec.structs import replace

from model.day import Vehicle
from model.plan import RouteKey
from services.planning.settled import Remainder


class Fleet:
    """Routes are numbered kind by kind. The fleet is cut to a useful size, but keeps `named`."""

    def __init__(self, rest: Remainder, named: Iterable[RouteKey]) -> None:
        day = rest.day
        singled_out = {name for order in rest.orders for name in order.forbidden} | {*day.barred}
        most = len(rest.orders) * (2 if day.transfer_points else 1)
        wanted = set(named)
        alike: dict[Vehicle, list[RouteKey]] = {}
        for vehicle in day.vehicles:
            if vehicle.id in day.barred and not vehicle.underway and not vehicle.aboard:
                continue
            name = vehicle.id if vehicle.id in singled_out else ""
            units = alike.setdefault(replace(vehicle, id=name, name="", count=1), [])
            for key in ((vehicle.id, unit) for unit in range(vehicle.count)):
                needed = len(units) < most or key in wanted or vehicle.underway
                if needed and key not in rest.locked:
                    units.append(key)
        groups = [units for units in alike.values() if units]
        self.kinds = [day.vehicle[units[0][0]] for units in groups]
        self.counts = [len(units) for units in groups]
        self.keys = [key for units in groups for key in units]
        self.route_of = {key: route for route, key in enumerate(self.keys)}
