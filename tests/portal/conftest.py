import secrets
import sys

import pytest

from model.day import Bundle, Day, Order, Place, Site, Travel, Vehicle, Visit
from services.portal import links
from services.portal.gateway import Gateway
from services.portal.web import create_app
from services.store.open_day import OpenDay


class Shop:
    """A stored day behind the real web application, called without a socket."""

    def __init__(self, day):
        self.day, self.gateway = day, Gateway(day)
        self.client = create_app(self.gateway).test_client()

    def restart(self):
        self.day.close()
        self.__init__(OpenDay.open(self.day.path))

    def link(self, role, subject=""):
        return links.links_for(self.day, role, [(subject, 0)])[0].token

    def get(self, token, path="me"):
        return self.client.get(f"/api/v1/{path}", headers={"Authorization": f"Bearer {token}"})

    def post(self, token, path, body=None, key=None, **raw):
        headers = {
            "Authorization": f"Bearer {token}",
            "Idempotency-Key": key or secrets.token_hex(),
        }
        return self.client.post(f"/api/v1/{path}", headers=headers, **(raw or {"json": body}))

    def driver(self, name, admitted=True):
        token = self.post(self.link("join"), "join", {"name": name}).json["token"]
        if admitted:
            links.admit(self.day, [token])
        return token

    def bid(self, token, name, price, **more):
        offers = self.get(token, "offers").json["offers"]
        [bundle] = [offer["bundle"] for offer in offers if offer["name"] == name]
        return self.post(token, "bids", {"bundle": bundle, "price": price}, **more)


@pytest.fixture
def shop(tmp_path, monkeypatch):
    doors = {"a": (60.1812, 24.9513), "b": (60.1907, 24.9622), "c": (60.1523, 24.9031)}
    day = Day(
        "day/1",
        Travel("earth"),
        (
            Place("store", lat=60.17, lon=24.94),
            *(Place(n, lat=lat, lon=lon, address=f"Street {n}") for n, (lat, lon) in doors.items()),
        ),
        depots=(Site("store", "store"),),
        vehicles=(Vehicle("van", "fleet", "store"), Vehicle("other", "fleet", "store")),
        orders=tuple(Order(n, (1,), dropoff=(Visit(n),), name=f"Customer {n}") for n in doors),
        bundles=(Bundle("north", ("a", "b")), Bundle("south", ("c",))),
    )
    made = Shop(OpenDay.create(tmp_path / "day.wayside", day))
    made.errors = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: made.errors.append(error))
    yield made
    made.day.close()
    assert not made.errors
