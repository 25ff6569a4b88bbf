"""Gives out, admits and revokes links. None of it can be undone: people already hold them."""

import secrets
import time
from collections.abc import Iterable

from model.day import Driver
from model.errors import BadInput
from model.events.live import DriverArrived, DriverLeft
from model.events.portal import LinksDecided, LinksIssued
from model.portal_state import Link, Role
from model.state import State
from model.units import counted
from services.portal.refusals import NoEntry
from services.store.open_day import OpenDay

SOURCE = "links"
LIFETIME_HOURS = 36  # for a day that nobody ends; enough to send links out the evening before
Subject = tuple[str, int]  # an id, and which of a vehicle's copies
NOBODY: Subject = ("", 0)


def new_link(role: Role, subject: str = "", unit: int = 0, name: str = "", phone: str = "") -> Link:
    expires = time.time() + LIFETIME_HOURS * 3600
    return Link(secrets.token_urlsafe(16), role, expires, subject, unit, name, phone)


def in_force(state: State, link: Link) -> bool:
    return link.status != "revoked" and not state.live.ended and time.time() < link.expires


def holder_of(state: State, token: str) -> Link:
    link = state.portal.links.get(token)
    if link is None or not in_force(state, link):
        raise NoEntry("This link has ended, or is not for today. Ask the shop for a new one.")
    return link


def current_links(state: State, role: Role) -> dict[Subject, Link]:
    links = state.portal.links.values()
    return {(k.subject, k.unit): k for k in links if k.role == role and in_force(state, k)}


def waiting_drivers(state: State) -> list[Link]:
    return [link for link in current_links(state, "driver").values() if link.status == "waiting"]


def links_for(day: OpenDay, role: Role, subjects: Iterable[Subject] = (NOBODY,)) -> list[Link]:
    """A link for each subject: the one in force, or else a new one."""
    with day.locked() as state:
        if state.live.ended:
            raise BadInput("The day has ended, and its links with it.")
        known = current_links(state, role)
        links = [known.get(subject) or new_link(role, *subject) for subject in subjects]
        if fresh := tuple(link for link in links if link.token not in state.portal.links):
            label = counted(len(fresh), "new phone link")
            day.record(label, LinksIssued(fresh), source=SOURCE)
    return links


def admit(day: OpenDay, tokens: Iterable[str]) -> None:
    chosen = set(tokens)
    with day.locked() as state:
        links = [link for link in waiting_drivers(state) if link.token in chosen]
        if links:
            minute = state.live.minute(time.time())
            day.record(
                f"Admit {links[0].name if len(links) == 1 else counted(len(links), 'driver')}",
                LinksDecided(tuple(link.token for link in links), "active"),
                *(DriverArrived(minute, Driver(k.subject, k.name, k.phone)) for k in links),
                source=SOURCE,
            )


def revoke(day: OpenDay, tokens: Iterable[str]) -> None:
    """The open bids of a driver who joined by phone go too: nobody could tell them they won."""
    with day.locked() as state:
        links = [state.portal.links[token] for token in tokens if token in state.portal.links]
        joined = (k for k in links if k.role == "driver" and k.status == "active" and k.name)
        if links:
            minute = state.live.minute(time.time())
            day.record(
                f"Revoke {counted(len(links), 'link')}",
                LinksDecided(tuple(link.token for link in links), "revoked"),
                *(DriverLeft(minute, link.subject) for link in joined),
                source=SOURCE,
            )
