"""Who has been given a way in from their phone."""

from typing import Literal

from model.units import Count, Id, Record, Text

Role = Literal["join", "driver", "van", "customer", "shop"]


class Link(Record, frozen=True, gc=False):
    """Whoever holds the token may act in this role, for this subject alone."""

    token: Id
    role: Role
    expires: float  # seconds since 1970; sooner if the day ends
    subject: Text = ""  # the id of a driver, a vehicle or an order
    unit: Count = 0
    name: Text = ""  # as a driver gave them on joining
    phone: Text = ""
    status: Literal["waiting", "active", "revoked"] = "active"

    def url(self, address: str) -> str:
        """Browsers do not send what follows the '#', so the token stays out of proxies' logs."""
        return f"{address.rstrip('/')}/#{self.token}"


class Portal(Record, frozen=True):
    links: dict[str, Link] = {}  # noqa: RUF012 (by token; msgspec copies empty defaults)
    posted: frozenset[str] = frozenset()  # the orders that came from the web shop
