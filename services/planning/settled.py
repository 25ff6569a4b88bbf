"""Sets aside what the dispatcher has already decided, and joins it to a plan of the rest."""

from dataclasses import dataclass

from msgspec.structs import replace

from model.checker import bid_obstacle
from model.day import Bid, Day, Order
from model.plan import Plan, RouteKey


@dataclass(frozen=True)
class Remainder:
    """What is still to be decided."""

    day: Day
    orders: list[Order]
    bids: list[Bid]
    accepted: list[Bid]
    locked: set[RouteKey]

    def completed(self, plan: Plan) -> Plan:
        return replace(
            plan,
            routes=self.day.locked + plan.routes,
            accepted_bids=(*(bid.id for bid in self.accepted), *plan.accepted_bids),
        )


def remainder(day: Day) -> Remainder:
    """Where decisions clash, a lock goes before an accepted bid, and the earlier bid first."""
    taken = {name for route in day.locked for name in route.orders}
    aboard = {name for vehicle in day.vehicles for name in vehicle.aboard}
    accepted: dict[str, Bid] = {}
    for bid in day.bids:
        free = bid.status == "accepted" and bid.driver not in accepted
        if free and all(n in day.order and n not in taken and n not in aboard for n in bid.orders):
            accepted[bid.driver] = bid
            taken.update(bid.orders)
    gone = taken | aboard
    # Most days restrict nothing, and a day may have 60,000 bids.
    restricted = {o.id for o in day.orders if o.pin or o.forbidden or o.skills}
    unrestricted = day.order.keys() - restricted

    def may_win(bid: Bid) -> bool:
        if bid.status != "open" or bid.driver in accepted or not gone.isdisjoint(bid.orders):
            return False
        simple = not day.barred and unrestricted.issuperset(bid.orders)
        return simple or not bid_obstacle(day, bid)

    return Remainder(
        day,
        [order for order in day.orders if order.id not in taken],
        list(filter(may_win, day.bids)),
        list(accepted.values()),
        {route.key for route in day.locked},
    )
