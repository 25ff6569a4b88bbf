"""Why an order is unserved: each carrier's reason, and the smallest change that would mend it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from model.checker import taxi_takes
from model.errors import BadInput
from model.plan import TAXI, Carrier, RouteKey
from services.editing.draft import Draft
from services.editing.editor import Editor
from services.editing.insertion import Placement
from services.editing.mends import Change, Mender, another_vehicle
from services.editing.moves import Move, Target
from services.planning.reasons import reason_for
from services.wording import Wording

MOST_TRIES = 4  # cures tried for one vehicle
MOST_BIDDERS = 3


@dataclass(frozen=True)
class Mend:
    """Has been tried: after these changes, the move serves the order and breaks no rule."""

    changes: tuple[Change, ...]
    move: Move

    @property
    def effort(self) -> float:
        return sum(change.effort for change in self.changes)

    @property
    def text(self) -> str:
        text = ", and ".join(change.text for change in self.changes) or self.move.label
        return text[0].upper() + text[1:]


@dataclass(frozen=True)
class Answer:
    carrier: Carrier
    label: str
    reason: str
    mend: Mend | None = None


def why_unserved(
    editor: Editor, name: str, words: Wording, progress: Callable[[float], None] = lambda _: None
) -> tuple[str, list[Answer]]:
    """The reason in one line, and each carrier's own, with the smallest mend first."""
    editor.require_open([name])
    if name in editor.board.carried:
        raise BadInput(f"Order {name} is served now.")
    inquiry = _Inquiry(editor, name, words)
    keys, answers = inquiry.draft.open_routes(), []
    for number, key in enumerate(keys):
        progress(number / len(keys))
        answers.append(inquiry.of_vehicle(key))
    answers += sorted(inquiry.of_extra_vehicles(), key=_smallest_first)[:1]
    answers += [inquiry.of_taxi(), *inquiry.of_bidders()]
    answers.sort(key=_smallest_first)
    return inquiry.headline(answers[0]), answers


def _smallest_first(answer: Answer) -> tuple[float, float]:
    mend = answer.mend
    return (mend.effort, mend.move.cost_change) if mend else (math.inf, 0.0)


class _Inquiry:
    def __init__(self, editor: Editor, name: str, words: Wording) -> None:
        self.editor, self.words, self.board = editor, words, editor.board
        self.day, self.order = editor.state.day, editor.board.day.order[name]
        self.draft = Draft(self.board, self.board.day)

    def headline(self, best: Answer) -> str:
        if best.mend is None or best.mend.changes:
            reason = reason_for(self.board.day, self.order, self.board.legs)
            return reason[0].upper() + reason[1:]
        if self.order.optional and best.mend.move.cost_change >= 0:
            return "This job would cost more than it pays"
        return "It can be served as things stand"

    def of_vehicle(self, key: RouteKey) -> Answer:
        carrier = Carrier("vehicle", *self.editor.real(key))
        insertion, label = self.draft.insertion(self.order.id, key), self.day.carrier_label(carrier)
        best = insertion.best()
        if best is None:
            return Answer(carrier, label, "No depot stocks it")
        mender = Mender(self.day, self.board.day, self.order.id, self.editor.real, self.words)
        placements = [best] if best.settled else [best, *insertion.near_misses()]
        cures = [(changes, place) for place in placements for changes in mender.cures(place)]
        cures.sort(key=lambda cure: sum(change.effort for change in cure[0]))
        for changes, placement in cures[:MOST_TRIES]:
            if mend := self._tried(carrier, changes):
                return Answer(carrier, label, self._reason(placement), mend)
        return Answer(carrier, label, self._reason(best))

    def of_extra_vehicles(self) -> Iterator[Answer]:
        used = (
            {route.key for route in self.editor.state.plan.routes}
            if self.editor.state.plan
            else set()
        )
        for vehicle in self.day.vehicles:
            busy = all((vehicle.id, unit) in used for unit in range(vehicle.count))
            if busy and vehicle.kind == "fleet" and not (vehicle.underway or vehicle.aboard):
                carrier = Carrier("vehicle", vehicle.id, vehicle.count)
                if mend := self._tried(carrier, [another_vehicle(vehicle)]):
                    yield Answer(carrier, "One more vehicle", "All of its kind are in use", mend)

    def of_taxi(self) -> Answer:
        order = self.order
        if taxi_takes(self.day, order):
            return Answer(TAXI, "Taxi", "A taxi can take it", self._tried(TAXI))
        if self.day.taxi_cost is None:
            return Answer(TAXI, "Taxi", "This day has no taxis")
        if not order.allows(TAXI):
            return Answer(TAXI, "Taxi", "The order is pinned to another carrier")
        return Answer(
            TAXI, "Taxi", f"It needs {', '.join(order.skills) or 'a position on the map'}"
        )

    def of_bidders(self) -> Iterator[Answer]:
        bids = (bid for bid in self.board.day.bids if self.order.id in bid.orders)
        lowest: dict[str, float] = {}
        for bid in sorted(bids, key=lambda bid: bid.price):
            lowest.setdefault(bid.driver, bid.price)
        for driver, price in [*lowest.items()][:MOST_BIDDERS]:
            carrier = Carrier("driver", driver)
            mend = self._tried(carrier)
            reason = f"Has bid for it, from {self.words.money(price)}"
            reason += "" if mend else ", but that bid does not fit the rest of the plan"
            yield Answer(carrier, self.day.carrier_label(carrier), reason, mend)

    def _tried(self, carrier: Carrier, changes: Sequence[Change] = ()) -> Mend | None:
        try:
            done = self.editor.move([self.order.id], Target(carrier), changes)
        except BadInput:
            return None
        harmful = done.broken or done.repinned or done.reopened or done.stranded
        return None if harmful else Mend(tuple(changes), done)

    def _reason(self, placement: Placement) -> str:
        faults = [fault.message for fault in placement.broken]
        faults += ["Its route is locked"] * (placement.routes[0].key in self.draft.locked)
        if faults:
            return "; ".join(faults[:3]) + (f"; and {len(faults) - 3} more" if faults[3:] else "")
        cost, revenue = self.words.money(placement.added_cost), self.order.revenue
        if revenue is not None and revenue < placement.added_cost:
            return f"The job pays {self.words.money(revenue)}, and would cost {cost}"
        return f"Nothing is in the way now. It would add {cost}"
