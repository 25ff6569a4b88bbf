"""Turns the routes and bids that a method chose into a whole plan."""

from msgspec.structs import replace

from model.checker import priced
from model.plan import Plan, Route, Unserved
from model.timetable import timetable
from services.planning.job import Job
from services.planning.reasons import reason_for
from services.planning.settled import Remainder


def finished(job: Job, rest: Remainder, plan: Plan) -> Plan:
    """Adds what was settled, the vehicles that only drive home, the reasons and the cost."""
    day, router = job.day, job.router
    plan = rest.completed(plan)
    busy = {route.vehicle for route in plan.routes}
    idle = [vehicle for vehicle in day.vehicles if vehicle.underway and vehicle.id not in busy]
    homeward = tuple(timetable(day, Route(vehicle.id, 0, ()), router) for vehicle in idle)
    names = (item.order for item in plan.unserved)
    unserved = tuple(Unserved(name, reason_for(day, day.order[name], router)) for name in names)
    return priced(day, replace(plan, routes=plan.routes + homeward, unserved=unserved), router)
