"""Events that open and close the ways in from phones."""

from typing import Literal

from msgspec.structs import replace

from model.events.base import Event
from model.portal_state import Link
from model.state import State
from model.units import Id


class LinksIssued(Event, frozen=True, tag="links_issued"):
    links: tuple[Link, ...]

    def apply(self, state: State) -> State:
        links = state.portal.links | {link.token: link for link in self.links}
        return replace(state, portal=replace(state.portal, links=links))


class LinksDecided(Event, frozen=True, tag="links_decided"):
    """Admits or revokes. A revoked link stays so."""

    tokens: tuple[Id, ...]
    status: Literal["active", "revoked"]

    def apply(self, state: State) -> State:
        found = (state.portal.links.get(token) for token in self.tokens)
        open_links = (link for link in found if link and link.status != "revoked")
        decided = tuple(replace(link, status=self.status) for link in open_links)
        return LinksIssued(decided).apply(state)


class OrderPosted(Event, frozen=True, tag="order_posted"):
    """Marks an order as the web shop's, which may then follow and cancel it."""

    order: Id

    def apply(self, state: State) -> State:
        portal = state.portal
        return replace(state, portal=replace(portal, posted=portal.posted | {self.order}))
