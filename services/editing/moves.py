"""Moves orders by hand. Nothing here records anything: a `Move` says what would happen."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from model.checker import bid_obstacle, taxi_takes
from model.day import Bid, Day
from model.errors import BadInput
from model.events.desk import upserted
from model.plan import Carrier, Plan, RouteKey
from model.verdict import Violation
from services.editing.board import Board, without
from services.editing.controls import named
from services.editing.draft import Draft
from services.editing.gaps import Action

BY_HAND = "taken off the plan by hand"
MOST_ONTO_A_ROUTE = 200  # at once; each takes longer than the one before


@dataclass(frozen=True)
class Target:
    carrier: Carrier | None  # None: off the plan
    gap: int | None = None  # exactly before this stop of the route; None: at the best legal place
    action: Action | None = None  # the end that goes there; None: the one at the customer's


@dataclass(frozen=True)
class Move:
    label: str
    plan: Plan
    cost_change: float
    broken: tuple[Violation, ...]
    notes: tuple[str, ...]  # what else changes
    repinned: tuple[str, ...]  # orders whose pins follow them
    reopened: tuple[Bid, ...]  # accepted bids that no longer hold: their drivers must be told
    stranded: tuple[str, ...]  # other orders that it leaves unserved


def move(board: Board, names: Sequence[str], target: Target, day: Day | None = None) -> Move:
    """Raises BadInput, with the reason, if the orders cannot go there.

    `day` stands in for the board's, to try the move under looser limits.
    """
    day, carrier = day or board.day, target.carrier
    _require_movable(day, names, carrier)
    orders = [day.order[name] for name in names]
    repinned = tuple(replace(o, pin=carrier) for o in orders if o.pin not in (None, carrier))
    if repinned:
        day = replace(day, orders=upserted(day.orders, repinned))
    draft = Draft(board, day)
    draft.take_off(names, BY_HAND)
    notes = []
    if carrier and carrier.kind == "vehicle":
        _onto_route(draft, names, (carrier.id, carrier.unit), target)
    elif carrier and carrier.kind == "driver":
        notes += _into_bid(draft, names, carrier)
    elif carrier:
        _into_taxis(draft, names)
    notes += _rehouse_the_rest(draft, names)
    notes += [f"The pin of order {o.id} {'moves too' if carrier else 'goes'}" for o in repinned]
    change, broken = draft.outcome()
    dropped = [bid for bid in draft.dropped_bids if bid.id not in draft.bids]
    return Move(
        move_label(day, names, carrier),
        replace(draft.plan(), cost=board.plan.cost + change),
        change,
        broken,
        tuple(notes),
        tuple(order.id for order in repinned),
        tuple(bid for bid in dropped if bid.status == "accepted"),
        tuple(name for name in draft.loose if name not in names),
    )


def move_label(day: Day, names: Sequence[str], carrier: Carrier | None) -> str:
    if carrier is None:
        return f"Take {named(names)} off the plan"
    return f"Move {named(names)} to {day.carrier_label(carrier)}"


def _require_movable(day: Day, names: Sequence[str], carrier: Carrier | None) -> None:
    if carrier and carrier.kind == "vehicle":
        vehicle = day.vehicle.get(carrier.id)
        if vehicle is None or carrier.unit >= vehicle.count:
            raise BadInput(f"{day.carrier_label(carrier)} is not available.")
    holders = {name: vehicle for vehicle in day.vehicles for name in vehicle.aboard}
    for name in names:
        if name in holders and carrier != Carrier("vehicle", holders[name].id):
            raise BadInput(f"Order {name} is aboard {holders[name].label()}, and stays there.")


def _onto_route(draft: Draft, names: Sequence[str], key: RouteKey, target: Target) -> None:
    if len(names) > MOST_ONTO_A_ROUTE:
        raise BadInput(f"Move at most {MOST_ONTO_A_ROUTE} orders at once, or pin them and plan.")
    behind = _stops_behind(draft.board, key, target.gap, set(names))
    for name in names:
        exactly: tuple[Action, int] | None = None
        if behind is not None:
            route = draft.routes.get(key)
            door: Action = "dropoff" if draft.day.order[name].dropoff else "pickup"
            exactly = target.action or door, max(0, len(route.stops if route else ()) - behind)
        best = draft.insertion(name, key).best(exactly)
        if best is None:
            raise BadInput(f"No depot stocks order {name}.")
        draft.place(name, best)
        if best.broken and exactly is None:
            reasons = "; ".join(violation.message for violation in best.broken[:3])
            raise BadInput(f"No legal place for order {name}. At best: {reasons}.")


def _stops_behind(board: Board, key: RouteKey, gap: int | None, names: set[str]) -> int | None:
    """Counted from the end, the gap stays put while orders leave and join the route before it."""
    if gap is None:
        return None
    route = board.routes.get(key)
    return len(without(replace(route, stops=route.stops[gap:]), names).stops) if route else 0


def _into_taxis(draft: Draft, names: Sequence[str]) -> None:
    if draft.day.taxi_cost is None:
        raise BadInput("This day has no taxis. Give it a taxi fare first.")
    for name in names:
        if not taxi_takes(draft.day, draft.day.order[name]):
            raise BadInput(f"No taxi can take order {name}: it needs a skill or a position.")
        draft.send_by_taxi(name)


def _into_bid(draft: Draft, names: Sequence[str], driver: Carrier) -> list[str]:
    """A driver takes only what they bid for: the smallest of their bids that has these orders."""
    day, label = draft.day, draft.day.carrier_label(driver)
    theirs = [bid for bid in day.bids if bid.driver == driver.id]
    fitting = [bid for bid in theirs if set(names) <= set(bid.orders)]
    if not fitting:
        raise BadInput(f"{label} has made no bid for {named(names)}.")
    bid = min(
        fitting,
        key=lambda b: (
            bid_obstacle(day, b) is not None,
            b.id not in draft.board.plan.accepted_bids,
            len(b.orders),
            b.price,
        ),
    )
    if obstacle := bid_obstacle(day, bid):
        raise BadInput(f"The bid of {label} cannot win: {obstacle}.")
    _require_movable(day, bid.orders, driver)
    for other in theirs:
        if other.id in draft.bids:
            draft.drop_bid(other)
    draft.take_off(bid.orders, BY_HAND)
    draft.award(bid)
    along = [name for name in bid.orders if name not in names]
    return [f"The same bid also takes {named(along)}"] if along else []


def _rehouse_the_rest(draft: Draft, names: Sequence[str]) -> list[str]:
    rest = [name for name in draft.loose if name not in names]
    for name in rest:
        draft.rehouse(name)
    notes = [
        f"The bid of {draft.day.carrier_label(Carrier('driver', bid.driver))} no longer wins"
        for bid in draft.dropped_bids
        if bid.id not in draft.bids
    ]
    if housed := [name for name in rest if name not in draft.loose]:
        notes.append(f"Moved along with it, to a vehicle or taxi: {named(housed)}")
    if left := [name for name in rest if name in draft.loose]:
        notes.append(f"Left unserved: {named(left)}")
    return notes


def one_stop_along(day: Day, plan: Plan, name: str, way: int) -> Target | None:
    """The gap one stop earlier (-1) or later (1) than the order's stop at the customer's."""
    door = "dropoff" if day.order[name].dropoff else "pickup"
    for route in plan.routes:
        for number, stop in enumerate(route.stops):
            if name in stop.orders and stop.action == door and not stop.transfer:
                passed = route.stops[max(0, number + way) : number + way + 1]
                if passed and name not in passed[0].orders:
                    return Target(Carrier("vehicle", *route.key), number + (2 if way > 0 else -1))
    return None
