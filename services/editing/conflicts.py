"""Where pins, locks, bans and accepted bids cannot all be kept, in plain words."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from model.checker import bid_obstacle, taxi_takes
from model.day import Bid, Day, Order
from model.plan import Carrier, Route
from model.timetable import synchronised
from model.units import fits, total_load
from services.editing.board import NOT_PLANNED, Board, partners, score
from services.editing.controls import named
from services.editing.insertion import Insertion


@dataclass(frozen=True)
class Conflict:
    message: str
    orders: tuple[str, ...] = ()


def conflicts(board: Board) -> list[Conflict]:
    """Those that no plan can settle, then the pins that this plan could not keep."""
    day = board.day
    accepted = [bid for bid in day.bids if bid.status == "accepted"]
    pinned: dict[Carrier, list[Order]] = defaultdict(list)
    for order in day.orders:
        if order.pin:
            pinned[order.pin].append(order)
    found = [*_among_bids(day, accepted), *_of_locks(board, accepted), *_banned_everywhere(day)]
    for carrier, orders in pinned.items():
        found += _of_pins(board, carrier, orders)
    told = {name for conflict in found for name in conflict.orders}
    for item in board.plan.unserved:
        pin = day.order[item.order].pin
        if pin and item.order not in told and item.reason.lower() != NOT_PLANNED:
            whom = day.carrier_label(pin)
            message = f"Order {item.order} is pinned to {whom}, and unserved: {item.reason}"
            found.append(Conflict(message, (item.order,)))
    return found


def _bidder(day: Day, bid: Bid) -> str:
    return day.carrier_label(Carrier("driver", bid.driver))


def _among_bids(day: Day, accepted: list[Bid]) -> Iterator[Conflict]:
    drivers: set[str] = set()
    promised: dict[str, Bid] = {}
    for bid in accepted:
        who = _bidder(day, bid)
        if obstacle := bid_obstacle(day, bid):
            yield Conflict(f"You accepted bid {bid.id} of {who}, but {obstacle}", bid.orders)
        if bid.driver in drivers:
            yield Conflict(f"{who} has two accepted bids, and can drive only one", bid.orders)
        if twice := tuple(name for name in bid.orders if name in promised):
            other = _bidder(day, promised[twice[0]])
            yield Conflict(f"You promised {named(twice)} to both {other} and {who}", twice)
        drivers.add(bid.driver)
        promised.update(dict.fromkeys(bid.orders, bid))


def _of_locks(board: Board, accepted: list[Bid]) -> Iterator[Conflict]:
    day = board.day
    known = {
        route.key: route
        for route in day.locked
        if route.vehicle in day.vehicle and all(name in day.order for name in route.orders)
    }
    holder = {name: key for key, route in known.items() for name in route.orders}
    for bid in accepted:
        if both := tuple(name for name in bid.orders if name in holder):
            message = f"You promised {named(both)} to {_bidder(day, bid)}, but the locked route"
            yield Conflict(f"{message} of {board.label(holder[both[0]])} has that work too", both)
    for fault in score(
        day, synchronised(day, [*known.values()], board.legs), board.legs
    ).violations:
        orders = (fault.order,) if fault.order else ()
        yield Conflict(f"A locked route breaks a rule: {fault.message}", orders)
    for key in known:
        if free := [other for other in partners(board.routes, [key]) if other not in known]:
            message = f"The locked route of {board.label(key)} shares a transfer with"
            yield Conflict(f"{message} {board.label(free[0])}, which is not locked")


def _banned_everywhere(day: Day) -> Iterator[Conflict]:
    workers = {vehicle.id for vehicle in day.vehicles} | {bid.driver for bid in day.bids}
    working = workers - set(day.barred)
    stranded = tuple(
        order.id
        for order in day.orders
        if workers
        and working <= set(order.forbidden)
        and not (order.pin or order.optional or taxi_takes(day, order))
    )
    if stranded:
        yield Conflict(f"Every vehicle and driver is forbidden to take {named(stranded)}", stranded)


def _of_pins(board: Board, carrier: Carrier, orders: list[Order]) -> Iterator[Conflict]:
    day = board.day

    def conflict(among: list[Order], but: str) -> Conflict:
        names = tuple(order.id for order in among)
        return Conflict(f"You pinned {named(names)} to {day.carrier_label(carrier)}, {but}", names)

    if carrier.id in day.barred:
        yield conflict(orders, "who is forbidden all work today")
    elif banned := [order for order in orders if carrier.id in order.forbidden]:
        yield conflict(banned, "and also forbade that")
    elif carrier.kind == "taxi":
        if refused := [order for order in orders if not taxi_takes(day, order)]:
            why = "this day has none" if day.taxi_cost is None else "no taxi can do the job"
            yield conflict(refused, f"but {why}")
    elif carrier.kind == "driver":
        names = {order.id for order in orders}
        covering = (b for b in day.bids if b.driver == carrier.id and names <= set(b.orders))
        if all(bid_obstacle(day, bid) for bid in covering):
            yield conflict(orders, "who has no bid for that which can win")
    else:
        for among, but in _vehicle_troubles(board, carrier, orders):
            yield conflict(among, but)


def _vehicle_troubles(
    board: Board, carrier: Carrier, orders: list[Order]
) -> Iterator[tuple[list[Order], str]]:
    day, key = board.day, (carrier.id, carrier.unit)
    vehicle = day.vehicle.get(carrier.id)
    if vehicle is None or carrier.unit >= vehicle.count:
        yield orders, "which the day no longer has"
        return
    locked = next((route for route in day.locked if route.key == key), None)
    if locked:
        if outside := [order for order in orders if order.id not in locked.orders]:
            yield outside, "whose route is locked without that work"
        return
    fitting = []
    for order in orders:
        alone = Insertion(day, [Route(carrier.id, 0, (), carrier.unit)], order, board.legs).best()
        if alone is None or alone.broken:
            why = alone.broken[0].message if alone else "no depot stocks it"
            yield [order], f"but even with nothing else to do, {why}"
        else:
            fitting.append(order)
    load = total_load([order.load for order in fitting if not order.pickup])
    if not fits(load, tuple(limit * vehicle.max_trips for limit in vehicle.capacity)):
        yield fitting, "which is more than it can carry"
    elif vehicle.max_orders is not None and len(fitting) > vehicle.max_orders:
        yield fitting, f"which takes {vehicle.max_orders} at most"
