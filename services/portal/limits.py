"""How much the portal takes from one caller. docs/api.md states each figure."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from services.portal.refusals import TooMany

BODY_BYTES = 32_768
HEADER_BYTES = 16_384
CONNECTIONS = 480  # Windows can watch 512 sockets
WAITING_DRIVERS = 300
OPEN_BIDS = 100  # per driver
ANNOUNCEMENTS = 20  # places per order
POSTED_ORDERS = 10_000


@dataclass(frozen=True)
class Rate:
    per_second: float
    burst: int


READS = Rate(10, 60)
WRITES = Rate(2, 30)
SHARED = Rate(50, 600)  # the store's QR code and the web shop each stand for many people
STRANGERS = Rate(1, 20)  # requests without a good token, per address
_CALLERS_REMEMBERED = 20_000


class RateLimiter:
    """A bucket per caller, which fills at a steady rate."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._buckets: dict[tuple[str, Rate], tuple[float, float]] = {}
        self._guard = threading.Lock()

    def spend(self, caller: str, rate: Rate) -> None:
        with self._guard:
            now = self._clock()
            left, then = self._buckets.pop((caller, rate), (rate.burst, now))
            left = min(rate.burst, left + (now - then) * rate.per_second)
            self._buckets[caller, rate] = (left - 1 if left >= 1 else left), now
            if len(self._buckets) > _CALLERS_REMEMBERED:
                del self._buckets[next(iter(self._buckets))]  # the longest silent
        if left < 1:
            raise TooMany("Too many requests. Wait a moment.")
