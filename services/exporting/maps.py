"""The plan as GeoJSON and GPX."""

import json
from itertools import groupby, pairwise
from typing import Any
from xml.etree import ElementTree

from model.day import Day, Place
from model.errors import BadInput
from model.units import clock
from services.exporting.runs import Call, Dispatch, Run
from services.exporting.text import printable
from services.travel.router import Router

Point = tuple[float, float]  # lon, lat; or x, y


def as_geojson(dispatch: Dispatch, router: Router) -> bytes:
    day = dispatch.day
    on_earth = _on_earth(day)
    if not any(_point(place, on_earth) for place in day.places):
        raise BadInput("This day's places have no coordinates, so they cannot go on a map.")

    def marker(place: Place, **properties: object) -> dict[str, Any]:
        point = _point(place, on_earth)
        return _feature("Point", point, address=place.address, **properties)

    features = [marker(day.place[site.place], feature="depot", id=site.id) for site in day.depots]
    for site in day.transfer_points:
        features.append(marker(day.place[site.place], feature="transfer point", id=site.id))
    for run in dispatch.runs:
        who = {"carrier": run.label, "kind": run.kind}
        if run.figures and len(way := _way(day, run, router, on_earth)) > 1:
            figures = {"km": round(run.figures.distance, 3), "cost": round(run.cost, 2)}
            features.append(_feature("LineString", way, feature="route", **who, **figures))
        features += [
            marker(call.place, feature="stop", **who, **_facts(call)) for call in run.calls
        ]
    for item in dispatch.plan.unserved:
        place = day.place[day.order[item.order].door.place]
        features.append(marker(place, feature="unserved", order=item.order, reason=item.reason))
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False).encode() + b"\n"


def as_gpx(dispatch: Dispatch, router: Router) -> bytes:
    """For each carrier a route of its stops, to navigate by; for each vehicle also its track."""
    if not _on_earth(dispatch.day):
        raise BadInput("GPX needs latitudes and longitudes, and this day has none.")
    namespace = "http://www.topografix.com/GPX/1/1"
    root = ElementTree.Element("gpx", version="1.1", creator="Wayside", xmlns=namespace)
    for run in dispatch.runs:
        route = _named(ElementTree.SubElement(root, "rte"), run.label)
        for _, group in groupby(run.calls, key=lambda call: call.stop):
            _add_stop(route, list(group))
    for run in (run for run in dispatch.runs if run.route):
        track = _named(ElementTree.SubElement(root, "trk"), run.label)
        segment = ElementTree.SubElement(track, "trkseg")
        for point in _way(dispatch.day, run, router, on_earth=True):
            _add_point(segment, "trkpt", point)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _on_earth(day: Day) -> bool:
    return day.travel.kind != "plane" and any(place.lat is not None for place in day.places)


def _point(place: Place, on_earth: bool) -> Point | None:
    east, north = (place.lon, place.lat) if on_earth else (place.x, place.y)
    return None if east is None or north is None else (east, north)


def _way(day: Day, run: Run, router: Router, on_earth: bool) -> list[Point]:
    """From the vehicle's start to its end, along the streets where they are known."""
    vehicle = day.vehicle[run.carrier.id]
    stops = (stop.place for stop in (run.route.stops if run.route else ()))
    names = [name for name in (vehicle.start, *stops, vehicle.end_place) if name]
    points = [_point(day.place[names[0]], on_earth)]
    for origin, target in pairwise(names):
        bends = router.bends(origin, target).tolist()
        points += [(round(lon, 6), round(lat, 6)) for lat, lon in bends]
        points.append(_point(day.place[target], on_earth))
    return [point for point, _ in groupby(points) if point]


def _facts(call: Call) -> dict[str, object]:
    return {
        "stop": call.stop,
        "task": call.task,
        "order": call.order.id,
        "customer": call.order.name,
        "start": None if call.start is None else clock(call.start),
    }


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _add_stop(route: ElementTree.Element, calls: list[Call]) -> None:
    first = calls[0]
    if point := _point(first.place, on_earth=True):
        what = first.order.id if len(calls) == 1 else f"{len(calls)} orders"
        stop = _named(_add_point(route, "rtept", point), f"{first.stop}. {first.task} {what}")
        when = "" if first.start is None else clock(first.start)
        lines = (when, first.order.name * first.at_door, first.place.address)
        ElementTree.SubElement(stop, "desc").text = printable(", ".join(filter(None, lines)))


def _add_point(parent: ElementTree.Element, tag: str, point: Point) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, lat=f"{point[1]:.6f}", lon=f"{point[0]:.6f}")


def _named(element: ElementTree.Element, name: str) -> ElementTree.Element:
    ElementTree.SubElement(element, "name").text = printable(name)
    return element
