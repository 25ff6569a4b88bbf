"""Distances, times and paths from an OSRM server."""

import time
from functools import lru_cache
from typing import Any

import numpy as np

from model.day import Day
from services.travel.maps.atlas import Point
from services.travel.measured import REACH_KM, MeasuredRouter, Survey
from services.travel.router import Table
from services.travel.web import ServerTrouble, fetch, host_of

SERVER = "The OSRM server"
BLOCK = 100  # a server gives at most 10,000 cells a table
REST_SECONDS = 30  # without asking for paths, after the server failed to give one


def osrm_router(day: Day) -> MeasuredRouter:
    return MeasuredRouter(day, _survey(day.travel.url, day.travel.profile))


@lru_cache(maxsize=2)
def _survey(url: str, profile: str) -> Survey:
    return Survey(Osrm(url, profile))


class Osrm:
    def __init__(self, url: str, profile: str) -> None:
        self.url = url.strip().rstrip("/")
        self.host = host_of(self.url, SERVER)
        self.profile = "cycling" if profile == "bicycle" else "driving"
        self._resting_until = 0.0
        self._cached_path = lru_cache(maxsize=30_000)(self._path)

    def _ask(self, service: str, points: list[Point], query: str) -> dict[str, Any]:
        spots = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        url = f"{self.url}/{service}/v1/{self.profile}/{spots}?generate_hints=false&{query}"
        reply = fetch(f"{url}&radiuses=" + ";".join([f"{REACH_KM * 1000:g}"] * len(points)), SERVER)
        answer = reply.json()
        if isinstance(answer, dict) and answer.get("code") == "NoSegment":
            # One point far from any road fails them all. The answer will say how far each moved.
            reply = fetch(url, SERVER)
            answer = reply.json()
        if not isinstance(answer, dict) or "code" not in answer:
            raise self._trouble(f"did not answer as OSRM does (HTTP {reply.status})")
        if answer["code"] not in ("Ok", "NoTable", "NoRoute"):
            raise self._trouble(f"refused: {str(answer.get('message', answer['code']))[:200]}")
        return answer

    def _trouble(self, problem: str) -> ServerTrouble:
        return ServerTrouble(f"{SERVER} at {self.host} {problem.rstrip('.')}.")

    def tables(self, origins: list[Point], targets: list[Point]) -> np.ndarray:
        tables = np.empty((2, len(origins), len(targets)), np.float32)
        for top in range(0, len(origins), BLOCK):
            for left in range(0, len(targets), BLOCK):
                rows, columns = slice(top, top + BLOCK), slice(left, left + BLOCK)
                tables[:, rows, columns] = self._block(origins[rows], targets[columns])
        return tables

    def _block(self, origins: list[Point], targets: list[Point]) -> Table:
        numbers = [str(number) for number in range(len(origins) + len(targets))]
        sources, destinations = ";".join(numbers[: len(origins)]), ";".join(numbers[len(origins) :])
        query = f"annotations=duration,distance&sources={sources}&destinations={destinations}"
        answer = self._ask("table", origins + targets, query)
        shape = (2, len(origins), len(targets))
        if answer["code"] != "Ok":
            return np.full(shape, np.inf)
        try:
            block = np.array([answer["distances"], answer["durations"]], dtype=float).reshape(shape)
            block[:, _off_road(answer.get("sources", []))] = np.inf
            block[:, :, _off_road(answer.get("destinations", []))] = np.inf
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise self._trouble("sent no full table of distances and times") from error
        block[:, np.isnan(block).any(axis=0)] = np.inf
        return np.maximum(block, 0) / np.array([1000, 60])[:, None, None]

    def path(self, origin: Point, target: Point) -> Table:
        """Straight while the server fails: a plan can do without its drawing."""
        try:
            return self._cached_path(origin, target)
        except (ServerTrouble, LookupError, TypeError, ValueError):
            if time.monotonic() >= self._resting_until:
                self._resting_until = time.monotonic() + REST_SECONDS
            return np.empty((0, 2))

    def _path(self, origin: Point, target: Point) -> Table:
        if time.monotonic() < self._resting_until:
            raise self._trouble("failed a moment ago")
        answer = self._ask("route", [origin, target], "overview=full&geometries=geojson")
        line = answer["routes"][0]["geometry"]["coordinates"] if answer["code"] == "Ok" else []
        return np.array(line, dtype=float).reshape(-1, 2)[:, ::-1]


def _off_road(waypoints: list[dict[str, Any]]) -> list[int]:
    return [n for n, spot in enumerate(waypoints) if spot.get("distance", 0) > REACH_KM * 1000]
