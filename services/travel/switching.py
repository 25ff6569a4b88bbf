"""Changes the map: what it means for the open day, and for the days to come."""

import math

from msgspec.structs import replace

from model.day import Day, Place, Travel
from model.errors import BadInput
from services.travel.addresses.online import check_geocoder
from services.travel.choose import router_for
from services.travel.map_choice import MapChoice, keep_map_choice, map_choice
from services.travel.maps.library import DEMO_TOWN, open_atlas
from services.travel.maps.town import CENTRE
from services.travel.tiles import check_template

TOWN_DEGREES = 0.12


def why_unchanged(day: Day, travel: Travel) -> str:
    """Why the open day must keep its own travel; nothing if it can take this one."""
    if not day.travel.on_earth and day.places:
        return "This day has no latitudes and longitudes, so it keeps its own distances."
    points = [(p.lat, p.lon) for p in day.places if p.lat is not None and p.lon is not None]
    in_town = sum(math.dist(point, CENTRE) < TOWN_DEGREES for point in points)
    real_map = travel.kind == "osrm" or travel.map not in ("", DEMO_TOWN)
    if day.travel.map == DEMO_TOWN and real_map and 2 * in_town > len(day.places):
        return "This example lies in an invented town, so it keeps its own streets."
    return ""


def try_choice(choice: MapChoice) -> None:
    """Reads the map and asks the OSRM server. Raises a WaysideError that says what is wrong."""
    travel = choice.travel
    if choice.tiles_on:
        check_template(choice.tiles_url)
    if choice.geocoder_on:
        check_geocoder(choice.geocoder_url)
    if travel.kind == "roads" and not travel.map:
        raise BadInput("Choose a street map first, or another way to measure distances.")
    if travel.map:
        open_atlas(travel.map)
    if travel.kind == "osrm":
        from services.travel.osrm import Osrm

        Osrm(travel.url, travel.profile).tables([CENTRE], [CENTRE])
    else:
        router_for(Day("day/1", travel, (Place("nowhere"),)))


def adopt_choice(choice: MapChoice) -> None:
    """Keeps it for new days, which never get the examples' town."""
    if choice.travel.map == DEMO_TOWN:
        own = map_choice().travel
        travel = replace(choice.travel, map=own.map) if choice.travel.kind == "osrm" else own
        choice = replace(choice, travel=travel)
    keep_map_choice(choice)
