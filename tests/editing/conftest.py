import pytest

from model.checker import check, priced
from model.events.base import fold
from model.plan import Plan, Route, Stop, Unserved
from model.state import State
from model.timetable import synchronised
from services.editing.editor import editor_for
from services.travel.choose import router_for


class Bench:
    """A day and a plan to edit. A route is written as its orders, loaded together at the store."""

    def __init__(self, day, routes=None, **more):
        self.router, self.minute = router_for(day), 0
        routes = [self._route(day, name, stops) for name, stops in (routes or {}).items()]
        plan = Plan(routes=synchronised(day, routes, self.router), **more)
        served = {*plan.taxi, *(name for route in routes for name in route.orders)}
        served.update(name for bid in plan.accepted_bids for name in day.bid[bid].orders)
        left = tuple(
            Unserved(order.id, "no room") for order in day.orders if order.id not in served
        )
        plan = Plan(routes=plan.routes, unserved=left, **more)
        self.state = State(day, priced(day, plan, self.router))

    @staticmethod
    def _route(day, vehicle, stops):
        if isinstance(stops, str):
            doors = (Stop("dropoff", (name,), day.order[name].door.place, 0) for name in stops)
            stops = [Stop("pickup", tuple(stops), "store", 0), *doors]
        return Route(vehicle, 0, tuple(stops))

    @property
    def editor(self):
        return editor_for(self.state, self.router, self.minute)

    @property
    def verdict(self):
        return check(self.state.day, self.state.plan, self.router)

    def do(self, edit):
        self.state = fold(edit.events, self.state)

    def move(self, names, target, **more):
        """Makes the move, and checks that the cost it foretold is the cost that came."""
        before = self.verdict.costs.total
        move, edit = self.editor.moved(list(names), target, **more)
        self.do(edit)
        assert self.verdict.costs.total - before == pytest.approx(move.cost_change, abs=1e-6)
        return move

    def way(self, vehicle):
        routes = (route for route in self.state.plan.routes if route.vehicle == vehicle)
        return " ".join(stop.place for route in routes for stop in route.stops)


@pytest.fixture
def bench():
    return Bench
