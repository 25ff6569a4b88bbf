"""Between a request and the journal: who may ask, how often, and that a repeat counts once."""

import hashlib
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass

import msgspec

from model.portal_state import Role
from services.portal import bidding, customers, limits, stops
from services.portal.acts import Act, Caller, Json
from services.portal.links import holder_of
from services.portal.offers import Board, Boards
from services.portal.refusals import Conflict, NoEntry, NotAllowed
from services.store.open_day import OpenDay
from services.store.step import Receipt

SOURCE = "phone"
_FINGERPRINT_BYTES = 16


@dataclass(frozen=True)
class Manner:
    """The desk's settings that phones follow."""

    currency: str = ""
    twelve_hours: bool = False
    miles: bool = False


class Gateway:
    def __init__(self, day: OpenDay) -> None:
        self.day = day
        self.address = ""  # where phones find the portal
        self.manner = Manner()
        self.limiter = limits.RateLimiter()
        self._boards = Boards()

    def admit(self, token: str, roles: Collection[Role], origin: str, writes: bool) -> Caller:
        """Who holds the token. Raises unless they may make this request now."""
        try:
            caller = self._caller(token)
        except NoEntry:
            self.limiter.spend(origin, limits.STRANGERS)
            raise
        own_rate = limits.WRITES if writes else limits.READS
        shared = caller.link.role in ("join", "shop")
        self.limiter.spend(token, limits.SHARED if shared else own_rate)
        if caller.link.role not in roles:
            raise NotAllowed("This link cannot do that.")
        return caller

    def record_once(
        self, token: str, key: str, content: bytes, decide: Callable[[Caller], Act]
    ) -> bytes:
        """The reply, once the act is on the disk. A repeat of `key` gets the first reply again."""
        request = hashlib.sha256(f"{token} {key}".encode()).hexdigest()
        fingerprint = hashlib.sha256(content).digest()[:_FINGERPRINT_BYTES]
        with self.day.locked():
            caller = self._caller(token)
            if earlier := self.day.reply_to(request):
                if not earlier.startswith(fingerprint):
                    raise Conflict("This Idempotency-Key was used for another request.")
                return earlier[_FINGERPRINT_BYTES:]
            act = decide(caller)
            reply = msgspec.json.encode(act.reply)
            receipt = Receipt(request, fingerprint + reply)
            self.day.record(act.label, *act.events, source=SOURCE, receipt=receipt)
        return reply

    def board(self, caller: Caller) -> Board:
        return self._boards.of(caller.state, caller.minute)

    def view(self, caller: Caller) -> Json:
        """All that the holder of a link may know."""
        link, state = caller.link, caller.state
        view: Json = {"role": link.role, "day": state.day.name, "settings": self.manner}
        view["travel"] = "earth" if state.day.travel.on_earth else state.day.travel.kind
        if link.role in ("driver", "van"):
            view |= {"name": caller.name, "stops": stops.stop_views(caller)}
        if link.role == "driver":
            board, status = self.board(caller), bidding.standing(caller)
            view |= {"status": status, "bids": bidding.bid_views(caller, board)}
            view["offers_version"] = board.version if status == "bidding" else None
        if link.role == "customer":
            view |= customers.order_view(state, link.subject, caller.minute)
        return view

    def _caller(self, token: str) -> Caller:
        state = self.day.state
        return Caller(holder_of(state, token), state, state.live.minute(time.time()))
