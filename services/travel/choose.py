"""Picks the router that a day asks for."""

from model.day import Day
from services.travel.direct import EarthRouter, MatrixRouter, PlaneRouter
from services.travel.router import Router


def router_for(day: Day) -> Router:
    """May read a map or ask a server, so the window calls it from a background job."""
    if day.travel.kind == "plane":
        return PlaneRouter(day)
    if day.travel.kind == "matrix":
        return MatrixRouter(day)
    if day.travel.kind == "roads":
        from services.travel.roads.router import road_router

        return road_router(day)
    if day.travel.kind == "osrm":
        from services.travel.osrm import osrm_router

        return osrm_router(day)
    return EarthRouter(day)
