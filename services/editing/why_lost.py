"""Why a bid loses, and the price at which it would have won."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from msgspec.structs import replace

from model.checker import bid_obstacle
from model.day import Bid, Day
from model.errors import Cancelled
from model.events.desk import upserted
from model.plan import Carrier, Plan
from services.editing.editor import Editor
from services.planning.job import Job, Progress, Settings
from services.wording import Wording

CENT = 0.005


@dataclass(frozen=True)
class BidAnswer:
    bid: Bid
    obstacle: str | None = None  # why no price would do
    winning_price: float | None = None  # at or below this, the plan with the bid is no dearer
    rescues: int = 0  # orders that only the plan with the bid serves
    displaces: tuple[Bid, ...] = ()  # bids that win only without it

    def text(self, words: Wording) -> str:
        if self.winning_price is None:
            return f"This bid cannot win at any price: {self.obstacle}."
        asked, limit = words.money(self.bid.price), words.money(self.winning_price)
        gap = self.bid.price - self.winning_price
        if self.rescues:
            return f"With this bid more orders are served, so it should win at {asked}. Plan again."
        if gap < -CENT:
            return f"It asks {asked} and is worth up to {limit}, so it should win. Plan again."
        if gap <= CENT:
            return f"At {asked} it ties with the best plan without it. Any less, and it wins."
        if self.winning_price < 0:
            extra = words.money(-self.winning_price)
            return f"It would lose even for free: the rest of the plan would cost {extra} more."
        return (
            f"It would have won at {limit} or less. It asks {asked}: {words.money(gap)} too much."
        )


def why_lost(
    editor: Editor,
    name: str,
    settings: Settings,
    stop: threading.Event,
    progress: Callable[[float], None] = lambda _: None,
) -> BidAnswer:
    """Plans the day without the bid and with it, each for the settings' budget, and compares."""
    from services.planning.planner import solve

    day, bid = editor.board.day, editor.state.day.bid[name]
    if obstacle := _obstacle(editor.state.day, replace(bid, status="open")):
        return BidAnswer(bid, obstacle)
    if name not in day.bid:
        return BidAnswer(bid, "it is closed, its driver or its orders have gone, or it is too late")

    def planned(status: Literal["accepted", "rejected"], start: Plan, done: float) -> Plan:
        def report(step: Progress) -> None:
            progress(done + step.fraction / 2)

        changed = replace(day, bids=upserted(day.bids, (replace(bid, status=status),)))
        plan = solve(Job(changed, editor.router, settings, start, report, stop))
        if stop.is_set():
            raise Cancelled
        return plan

    without = planned("rejected", editor.board.plan, 0.0)
    with_it = planned("accepted", without, 0.5)
    rescues = _missed(day, without) - _missed(day, with_it)
    if rescues < 0:
        return BidAnswer(bid, "with it, more orders would go unserved")
    displaced = (day.bid[b] for b in without.accepted_bids if b not in with_it.accepted_bids)
    price = bid.price - (with_it.cost - without.cost)
    return BidAnswer(bid, None, price, rescues, tuple(displaced))


def _missed(day: Day, plan: Plan) -> int:
    return sum(not day.order[item.order].optional for item in plan.unserved)


def _obstacle(day: Day, bid: Bid) -> str | None:
    wanted = set(bid.orders)
    for other in day.bids:
        if other.status != "accepted" or other.id == bid.id:
            continue
        if other.driver == bid.driver:
            return f"you accepted bid {other.id} of the same driver, who can drive only one"
        if shared := sorted(wanted.intersection(other.orders)):
            who = day.carrier_label(Carrier("driver", other.driver))
            return f"order {shared[0]} is promised to {who}, whose bid you accepted"
    held = [(route.vehicle, route.orders, "on the locked route of") for route in day.locked]
    held += [(vehicle.id, [*vehicle.aboard], "already aboard") for vehicle in day.vehicles]
    for vehicle, orders, how in held:
        if shared := sorted(wanted.intersection(orders)):
            return f"order {shared[0]} is {how} {day.vehicle[vehicle].name or vehicle}"
    return bid_obstacle(day, bid)
