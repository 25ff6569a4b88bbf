"""Asks a geocoder that answers as Nominatim, Photon or Pelias do."""

import threading
import time
from typing import Any
from urllib.parse import quote, urlsplit

from model.errors import BadInput
from services.travel.addresses.answer import MOST_MATCHES, Answer, Match
from services.travel.web import ServerTrouble, fetch, host_of, is_local

SERVER = "The geocoder"
PAUSE_SECONDS = 1.0  # between requests to another computer
_HOUSE_RANK = 28  # Nominatim's `place_rank` of a house; a street or a town ranks lower
_LABEL_KEYS = ("name", "street", "housenumber", "postcode", "city")

_one_at_a_time = threading.Lock()


def check_geocoder(url: str) -> str:
    """Gives its host."""
    host = host_of(url, SERVER)
    if host in ("nominatim.openstreetmap.org", "nominatim.osm.org"):
        raise BadInput(
            "The public Nominatim does not allow this kind of use. Enter a geocoder of your own, "
            "or of a provider that you have an account with."
        )
    return host


def ask_geocoder(url: str, address: str) -> Answer:
    host = check_geocoder(url)
    with _one_at_a_time:
        reply = fetch(_request(url, address), SERVER)
        time.sleep(0 if is_local(host) else PAUSE_SECONDS)
    if reply.status != 200:
        raise ServerTrouble(f"{SERVER} at {host} refused to answer (HTTP {reply.status}).")
    try:
        answer = reply.json()
        results = answer["features"] if isinstance(answer, dict) else answer
        read = [_read(result) for result in results[:MOST_MATCHES]]
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise ServerTrouble(f"{SERVER} at {host} did not answer with a list of places.") from error
    # One house often comes back several times, once for each shop in it.
    houses = {(round(m.lat, 3), round(m.lon, 3)): m for m, exact in read if exact}
    return Answer.of(list(houses.values())) if houses else Answer.near([m for m, _ in read])


def _request(url: str, address: str) -> str:
    if "{address}" in url:
        return url.replace("{address}", quote(address, safe=""))
    parts = urlsplit(url)
    query = "&".join(filter(None, (parts.query, f"format=json&q={quote(address, safe='')}")))
    return parts._replace(path=parts.path.rstrip("/") or "/search", query=query).geturl()


def _read(result: dict[str, Any]) -> tuple[Match, bool]:
    """The match, and whether it is a house rather than a whole street or town."""
    if "geometry" in result:
        facts, (lon, lat) = result["properties"], result["geometry"]["coordinates"][:2]
        exact = facts.get("layer", facts.get("type", "house")) in ("house", "address", "venue")
    else:
        facts, lat, lon = result, result["lat"], result["lon"]
        exact = facts.get("place_rank", _HOUSE_RANK) >= _HOUSE_RANK
    if not (abs(float(lat)) <= 90 and abs(float(lon)) <= 180):
        raise ValueError("not on Earth")
    label = facts.get("display_name") or facts.get("label")
    label = label or ", ".join(str(facts[key]) for key in _LABEL_KEYS if key in facts)
    return Match(str(label)[:300], float(lat), float(lon)), exact
