"""What a day must hold beyond its types: unique ids, sound references, windows in order."""

from collections import Counter
from collections.abc import Collection, Iterable

from model.day import Bid, Day, Driver, Happening, Order, Vehicle, Visit
from model.errors import BadInput
from model.units import Window, bounds

Item = Vehicle | Order | Driver | Bid

# The key that each type of event needs, and what it holds.
_SUBJECTS: dict[str, tuple[str, type]] = {
    "order": ("order", Order),
    "change": ("order", Order),
    "vehicle": ("vehicle", Vehicle),
    "bid": ("bid", Bid),
    "driver": ("driver", Driver),
    "announcement": ("order", str),
    "cancel": ("order", str),
    "withdraw": ("bid", str),
    "leave": ("driver", str),
    "no_show": ("driver", str),
    "fail": ("order", str),
    "delay": ("vehicle", str),
    "breakdown": ("vehicle", str),
}


def validate(day: Day) -> None:
    """Raises BadInput naming the first field at fault."""
    _Validator(day).run()


def _require(holds: object, where: str, problem: str) -> None:
    if not holds:
        raise BadInput(f"{where}: {problem}")


def _refer(name: str, known: Collection[str], where: str, noun: str) -> None:
    if name not in known:
        raise BadInput(f"{where}: there is no {noun} '{name}'")


def _unique(ids: Iterable[str], where: str) -> None:
    for name, times in Counter(ids).items():
        _require(times == 1, where, f"the id '{name}' is used {times} times")


def _window(window: Window, where: str) -> None:
    opens, closes = bounds(window)
    _require(opens <= closes, where, f"it closes at {closes:g}, before it opens at {opens:g}")


class _Validator:
    def __init__(self, day: Day) -> None:
        self.day = day
        self.depots = {depot.id for depot in day.depots}
        self.known = {
            "order": set(day.order),
            "vehicle": set(day.vehicle),
            "bid": set(day.bid),
            "driver": set(day.driver),
        }

    def run(self) -> None:
        day = self.day
        for key in ("places", "depots", "transfer_points", "vehicles", "orders", "drivers"):
            _unique((item.id for item in getattr(day, key)), key)
        for key in ("bundles", "bids"):
            _unique((item.id for item in getattr(day, key)), key)
        self._travel()
        for site in day.depots + day.transfer_points:
            _refer(site.place, day.place, f"'{site.id}', place", "place")
        items: list[Item] = [*day.vehicles, *day.orders, *day.drivers, *day.bids]
        for item in items:
            self._item(item)
        for bundle in day.bundles:
            self._order_list(bundle.orders, f"bundle '{bundle.id}', orders")
        for number, event in enumerate(day.events):
            earlier = day.events[max(0, number - 1)]
            _require(earlier.at <= event.at, f"events[{number}].at", "events go in time order")
            self._event(event, f"events[{number}]")

    def _travel(self) -> None:
        travel, size = self.day.travel, len(self.day.places)
        if travel.kind == "matrix":
            _require(travel.distance is not None, "travel", "a matrix needs `distance`")
            for key, rows in (("distance", travel.distance), ("time", travel.time)):
                square = rows is None or {len(rows), *map(len, rows)} == {size}
                _require(square, f"travel.{key}", f"it needs {size} rows of {size}, one per place")
        _require(travel.kind != "roads" or travel.map, "travel", "`roads` needs a `map`")
        _require(travel.kind != "osrm" or travel.url, "travel", "`osrm` needs a `url`")
        wanted = "`lat` and `lon`" if travel.on_earth else "`x` and `y`"
        for place in self.day.places:
            where = f"place '{place.id}'"
            _require((place.x is None) == (place.y is None), where, "`x` and `y` go together")
            _require((place.lat is None) == (place.lon is None), where, "`lat` needs `lon`")
            found = self.day.located(place.id) or place.address
            _require(found, where, f"travel by '{travel.kind}' needs {wanted}, or an `address`")

    def _item(self, item: Item) -> None:
        if isinstance(item, Bid):
            self._order_list(item.orders, f"bid '{item.id}', orders")
        elif isinstance(item, Order):
            self._order(item, f"order '{item.id}'")
        elif isinstance(item, Vehicle):
            self._vehicle(item, f"vehicle '{item.id}'")
        else:
            _window(item.available, f"driver '{item.id}', available")
            if item.home is not None:
                _refer(item.home, self.day.place, f"driver '{item.id}', home", "place")

    def _order_list(self, names: tuple[str, ...], where: str) -> None:
        _require(names, where, "it needs at least one order")
        _require(len(set(names)) == len(names), where, "an order is named twice")
        for name in names:
            _refer(name, self.known["order"], where, "order")

    def _order(self, order: Order, where: str) -> None:
        _require(order.pickup or order.dropoff, where, "it needs a `pickup` or a `dropoff`")
        for key, visits in (("pickup", order.pickup), ("dropoff", order.dropoff)):
            for visit in visits:
                self._visit(visit, f"{where}, {key}")
        for depot in order.depots or ():
            _refer(depot, self.depots, f"{where}, depots", "depot")

    def _visit(self, visit: Visit, where: str) -> None:
        _refer(visit.place, self.day.place, where, "place")
        _window(visit.window, f"{where} window")

    def _vehicle(self, vehicle: Vehicle, where: str) -> None:
        _refer(vehicle.start, self.day.place, f"{where}, start", "place")
        _refer(vehicle.end_place or vehicle.start, self.day.place, f"{where}, end", "place")
        _window(vehicle.shift, f"{where}, shift")
        if vehicle.rest:
            _window(vehicle.rest.window, f"{where}, break window")
        for depot in vehicle.depots or ():
            _refer(depot, self.depots, f"{where}, depots", "depot")
        for name in vehicle.aboard:
            _refer(name, self.known["order"], f"{where}, aboard", "order")
        alone = vehicle.count == 1 or not (vehicle.underway or vehicle.aboard)
        _require(alone, where, "a vehicle that is under way or loaded has a `count` of 1")

    def _event(self, event: Happening, where: str) -> None:
        key, kind = _SUBJECTS[event.type]
        subject = getattr(event, key)
        needed = "an id" if kind is str else "the whole item"
        _require(isinstance(subject, kind), where, f"a '{event.type}' needs {needed} under `{key}`")
        if event.type == "announcement":
            _require(event.visit, where, "an announcement needs a `visit`")
        if event.visit:
            self._visit(event.visit, f"{where}, visit")
        if isinstance(subject, str):
            if key != "driver":  # a bidder need not be listed
                _refer(subject, self.known[key], where, key)
            return
        if event.type == "change":
            _refer(subject.id, self.known[key], where, key)
        elif event.type != "driver":
            _require(subject.id not in self.known[key], where, f"the id '{subject.id}' is taken")
        self._item(subject)
        self.known[key].add(subject.id)
