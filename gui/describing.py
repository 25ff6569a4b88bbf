"""Orders, vehicles and bids in words, for tables and tooltips."""

from gui import carriers, formats
from gui.desk import Desk
from model.day import Day, Order
from model.plan import Carrier
from model.units import counted

WAITING, UNSERVED, DECLINED = "Not planned", "Unserved", "Not worth taking"
_CARRIED = {"vehicle": "On a route", "taxi": "By taxi"}


class OrderFacts:
    """Where each order stands in the shown state."""

    def __init__(self, desk: Desk) -> None:
        self.day, self.carried = desk.day, desk.assignments
        self.reasons = {u.order: u.reason for u in desk.plan.unserved} if desk.plan else {}
        self._planned = desk.state.planned_for
        won = (self.day.bid.get(name) for name in (desk.plan.accepted_bids if desk.plan else ()))
        self._awarded = {bid.id for bid in won if bid and bid.status == "accepted"}
        self._overrides = desk.order_statuses()

    def status(self, order: Order) -> str:
        if order.id in self._overrides:
            return self._overrides[order.id]
        if found := self.carried.get(order.id):
            by_bid = "Bid accepted" if found.bid in self._awarded else "Bid recommended"
            return _CARRIED.get(found.carrier.kind, by_bid)
        if order.optional and self._planned and order.id in self._planned.order:
            return DECLINED
        if order.id in self.reasons:
            return UNSERVED
        return WAITING if self.day.located(order.door.place) else "No position"

    def unserved(self, order: Order) -> bool:
        return order.id in self.reasons and not order.optional

    def carrier(self, order: Order) -> str:
        found = self.carried.get(order.id)
        legs = (found.first_leg, found.carrier) if found else ()
        return " → ".join(self.day.carrier_label(leg) for leg in legs if leg)

    def mark(self, order: Order) -> carriers.Mark:
        if found := self.carried.get(order.id):
            return carriers.carrier_mark(self.day, found.carrier)
        return carriers.unserved_mark() if self.unserved(order) else carriers.unplanned_mark()

    def arrival(self, order: Order) -> float | None:
        found = self.carried.get(order.id)
        return found.start if found else None

    def address(self, order: Order) -> str:
        return self.day.place[order.door.place].address

    def remarks(self, order: Order) -> str:
        late = (self.arrival(order) or 0) - order.due if order.due is not None else 0
        choices = len(order.dropoff or order.pickup)
        remarks = (
            self.reasons.get(order.id),
            late >= 0.5 and f"{formats.duration(late)} late",
            order.pin and f"pinned to {self.day.carrier_label(order.pin)}",
            order.pickup and ("pickup and delivery" if order.dropoff else "return"),
            choices > 1 and f"{choices} places",
            order.optional and f"pays {formats.money(order.revenue)}",
            order.priority and f"priority {order.priority}",
            order.skills and f"needs {', '.join(order.skills)}",
            *(" ".join(line.split()) for line in order.notes.splitlines()),
        )
        return " · ".join(str(remark) for remark in remarks if remark)

    def lines(self, order: Order) -> list[str]:
        arrival = self.arrival(order)
        where = self.carrier(order) + ("" if arrival is None else f" at {formats.clock(arrival)}")
        return [
            f"Order {order.id}" + (f" · {order.name}" if order.name else ""),
            self.address(order),
            f"Load {formats.load(order.load)}, {formats.window(order.door.window)}",
            self.status(order) + (f": {where}" if where else ""),
            self.remarks(order),
        ]


def route_lines(desk: Desk, carrier: Carrier) -> list[str]:
    key, lines = (carrier.id, carrier.unit), [desk.day.carrier_label(carrier)]
    route = next((r for r in desk.plan.routes if r.key == key), None) if desk.plan else None
    if route and desk.verdict and (figures := desk.verdict.routes.get(key)):
        lines.append(f"{counted(len(route.orders), 'order')}, {formats.distance(figures.distance)}")
        lines.append(f"{formats.window((route.depart, figures.finish))}")
        lines.append(f"Costs {formats.money(figures.cost)}")
    return lines


def driver_name(day: Day, driver: str) -> str:
    return day.carrier_label(Carrier("driver", driver))
