"""Looks an address up: among those remembered, then on the map, then at the user's geocoder."""

import re
from functools import lru_cache

from msgspec.structs import replace

from model.day import Day, Place
from model.events.desk import Put
from model.events.places import AddressesFound
from model.state import State
from services.travel.addresses.answer import Answer, Match
from services.travel.addresses.book import book_key, remember, remembered
from services.travel.addresses.gazetteer import Gazetteer
from services.travel.addresses.online import ask_geocoder
from services.travel.maps.atlas import Point
from services.travel.maps.library import open_atlas
from services.travel.web import ServerTrouble

_DEGREES = re.compile(r"\s*(-?\d{1,2}\.\d+)\s*[,; ]\s*(-?\d{1,3}\.\d+)\s*")
_gazetteer = lru_cache(maxsize=1)(Gazetteer)


class Finder:
    """May read a map or ask a server, so the window uses it in a background job."""

    def __init__(self, map_name: str = "", geocoder_url: str = "") -> None:
        self.book = remembered()
        self.gazetteer = _gazetteer(open_atlas(map_name)) if map_name else None
        self.geocoder_url = geocoder_url
        self.trouble = ""  # with the geocoder, which is then asked no more

    def find(self, address: str) -> Answer:
        if point := self.book.get(book_key(address)):
            return Answer.of([Match("As remembered", *point)])
        return self.search(address)

    def search(self, address: str) -> Answer:
        """Whatever is remembered. A latitude and a longitude count as an address."""
        if degrees := _DEGREES.fullmatch(address):
            lat, lon = map(float, degrees.groups())
            return Answer.of(
                [Match(address, lat, lon)] if abs(lat) <= 90 and abs(lon) <= 180 else []
            )
        answer = self.gazetteer.find(address) if self.gazetteer else Answer()
        if answer.status != "not found" or not self.geocoder_url or self.trouble:
            return answer
        try:
            online = ask_geocoder(self.geocoder_url, address)
        except ServerTrouble as error:
            self.trouble = str(error)
            return answer
        if online.status == "not found":
            return Answer.near([*answer.matches, *online.matches])
        if online.status == "found" and book_key(address) not in self.book:  # to ask only once
            self.book[book_key(address)] = point = online.matches[0].point
            remember({address: point})
        return online


def placed(places: list[Place], point: Point) -> Put:
    """The event that moves these places to a position."""
    return Put(places=tuple(replace(place, lat=point[0], lon=point[1]) for place in places))


def with_found_addresses(day: Day) -> Day:
    """Gives a position to each waiting address that is remembered, or that the map has once."""
    waiting = [place for place in day.places if not day.located(place.id)]
    if not waiting or not day.travel.on_earth:
        return day
    finder = Finder(day.travel.map)
    answers = {address: finder.find(address) for address in {place.address for place in waiting}}
    found = {text: a.matches[0].point for text, a in answers.items() if a.status == "found"}
    return AddressesFound(found).apply(State(day)).day
