"""Routers on a street map. Each map's network is built once and shared."""

import threading
from functools import lru_cache

from model.day import Day
from services.travel.keeping import kept_file
from services.travel.maps.library import DEMO_TOWN, fingerprint, open_atlas
from services.travel.measured import MeasuredRouter, Survey
from services.travel.roads.network import Network

_building = threading.Lock()


def road_router(day: Day) -> MeasuredRouter:
    return MeasuredRouter(day, road_survey(day.travel.map, day.travel.profile))


def road_survey(name: str, profile: str) -> Survey:
    with _building:
        return _survey(name, fingerprint(name), profile)


@lru_cache(maxsize=3)
def _survey(name: str, mark: str, profile: str) -> Survey:
    file = None if name == DEMO_TOWN else kept_file("maps", f"{mark}-{profile}.npz")
    return Survey(Network(open_atlas(name), profile), file)
