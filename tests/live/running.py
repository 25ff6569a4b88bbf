"""A small day run by hand, minute by minute."""

from model.checker import check
from model.events.desk import DayLoaded, PlanAdopted
from model.live_state import Rules
from services.live.facts import vetted
from services.live.live_day import LiveDay
from services.live.recording import Recording
from services.live.starting import Launch, start_day
from services.planning.job import Settings
from services.travel.choose import router_for

QUICK = Settings(iterations=150, threads=1)


class Run:
    def __init__(self, day, plan=None, rules=None, minute=0, **launch):
        self.book, self.minute = Recording(), minute
        adopted = [PlanAdopted(plan)] if plan else []
        self.book.record("Open", DayLoaded(day), *adopted, source="file", minute=None)
        start_day(self.book, router_for(day), Launch(rules or Rules(), minute, **launch))
        self.day = LiveDay(self.book, router_for, QUICK)
        if plan is None:
            self.replan()

    @property
    def state(self):
        return self.book.state

    @property
    def plan(self):
        return self.book.state.plan

    def tell(self, event):
        """Records a fact, and lets the plan follow it without re-planning."""
        self.day.catch_up(event.at)
        self.book.record(vetted(self.state, event), event, source="road", minute=event.at)
        self.minute = event.at
        self.day.catch_up(event.at)
        return self

    def replan(self):
        if proposal := self.day.propose(self.minute):
            assert self.day.accept(proposal, self.minute)
        return self

    def route(self, vehicle="van", unit=0):
        return next(route for route in self.plan.routes if route.key == (vehicle, unit))

    def calls(self, vehicle="van", unit=0):
        """Each stop as '+orders@place' for a pickup, '-' for a dropoff."""
        return [
            f"{'+' if s.action == 'pickup' else '-'}{','.join(sorted(s.orders))}@{s.place}"
            for s in self.route(vehicle, unit).stops
        ]

    def faults(self):
        day = self.state.day
        return {fault.rule for fault in check(day, self.plan, router_for(day)).violations}
