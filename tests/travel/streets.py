"""Tiny maps drawn as text, and a stand-in server."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import osmium
from osmium.osm.mutable import Node, Relation, Way

from model.day import Day, Order, Place, Site, Travel, Vehicle, Visit
from services.travel.choose import router_for

DEGREES_A_KM = 1 / 111.195
# Two blocks, each a kilometre square. The digits lie along the streets, or off them.
BLOCKS = """
A 1 6 B 2   C


3     4


D 5   E     F
"""
STREETS = dict.fromkeys(("AB", "BC", "DE", "EF", "AD", "BE", "CF"))


class Sketch:
    """A character is a point; six columns, or six rows, make a kilometre."""

    def __init__(self, path, ways=STREETS, picture=BLOCKS, nodes=None, rules=()):
        """`ways` maps the points of each to its tags. A rule is (from, via, to, tags)."""
        self.path = path
        self.at = {
            name: (1 - row / 6 * DEGREES_A_KM, 1 + column / 6 * DEGREES_A_KM)
            for row, line in enumerate(picture.strip("\n").splitlines())
            for column, name in enumerate(line)
            if name != " "
        }
        way_id = {name: number for number, name in enumerate(ways, 1)}
        with osmium.SimpleWriter(path, overwrite=True) as writer:
            for name, (lat, lon) in sorted(self.at.items()):
                tags = (nodes or {}).get(name, {})
                writer.add_node(Node(id=ord(name), location=(lon, lat), tags=tags))
            for name, tags in ways.items():
                tags = {"highway": "residential", **(tags or {})}
                tags = {key: value for key, value in tags.items() if value}
                writer.add_way(Way(id=way_id[name], nodes=list(map(ord, name)), tags=tags))
            for number, (start, via, end, tags) in enumerate(rules, 1):
                middle = ("w", way_id[via], "via") if via in way_id else ("n", ord(via), "via")
                members = [("w", way_id[start], "from"), middle, ("w", way_id[end], "to")]
                tags = {"type": "restriction", **tags}
                writer.add_relation(Relation(id=number, members=members, tags=tags))

    def day(self, names=None, addresses=(), **travel):
        """The first place is the depot; each of the others, and each address, has an order."""
        places = [Place(n, lat=self.at[n][0], lon=self.at[n][1]) for n in names or self.at]
        places += [Place(address, address=address) for address in addresses]
        return Day(
            "day/1",
            Travel(**{"kind": "roads", "map": str(self.path), **travel}),
            tuple(places),
            depots=(Site("store", places[0].id),),
            vehicles=(Vehicle("van", "fleet", places[0].id),),
            orders=tuple(Order(p.id, (1,), dropoff=(Visit(p.id),)) for p in places[1:]),
        )

    def leg(self, trip, profile="car"):
        return router_for(self.day(trip, profile=profile)).leg(*trip)

    def km(self, trip, profile="car"):
        return round(self.leg(trip, profile)[0], 2)


def door(street, number, **more):
    tags = {"street": street, "housenumber": number, **more}
    return {f"addr:{key}": value for key, value in tags.items()}


def addressed(path):
    """High Street 1 is there twice, in two towns."""
    nodes = {
        "1": door("High Street", "1", city="Northby", postcode="1000"),
        "5": door("High Street", "1", city="Southby", postcode="2000"),
        "6": door("Old High Street", "7"),
        "2": door("Mühlstraße", "12a", city="Northby"),
        "3": door("St. Mary's Road", "2-6", city="Northby") | {"name": "Corner Café"},
        "4": door("Kirchgasse", "9", city="Northby"),
    }
    return Sketch(path, STREETS | {"CF": {"name": "Empty Lane"}}, nodes=nodes)


@contextmanager
def stand_in(answer):
    """Serves `answer(path)`: (status, bytes or plain data). Gives its URL and the requests."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self)
            if reply := answer(self.path):
                status, body = reply
                self.send_response(status)
                self.end_headers()
                self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()
            thread.join()
