"""Looks up the day's waiting addresses as they appear, and notes places that no road reaches."""

from PySide6.QtCore import QObject, Signal

from gui.desk import Desk
from gui.jobs import Task
from model.day import Place
from model.errors import WaysideError
from model.events.places import AddressesFound
from model.units import counted
from services.travel.addresses.answer import Answer
from services.travel.addresses.finder import Finder
from services.travel.map_choice import map_choice
from services.travel.reach import cut_off_places, waiting_places


class Locator(QObject):
    changed = Signal()
    placed_most = Signal()  # of the day's places, at one go

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self.waiting: list[Place] = []
        self.cut_off: list[Place] = []
        self.answers: dict[str, Answer] = {}  # by address
        self.problem = ""
        self.searching = False
        # A place is looked up once, or undoing a pick would bring it straight back from memory.
        self._asked: set[tuple[str, str]] = set()
        self._sources = "", ""
        desk.changed.connect(self._follow)
        desk.measured.connect(self._check_reach)
        desk.leaving.connect(self._forget)

    def search_again(self) -> None:
        self._forget()
        self._follow()

    def _forget(self) -> None:
        self.desk.jobs.cancel("addresses")
        self.answers, self._asked, self.problem, self.searching = {}, set(), "", False

    def _follow(self) -> None:
        day = self.desk.day
        self.waiting = waiting_places(day) if day.travel.on_earth else []
        if self.waiting and (sources := (day.travel.map, map_choice().geocoder)) != self._sources:
            self._sources = sources
            self._forget()
        if self._asked:
            self._asked &= {(place.id, place.address) for place in day.places}
        fresh = {(place.id, place.address) for place in self.waiting} - self._asked
        if fresh and self.desk.editable and not self.searching:
            self._search(fresh)
        self.changed.emit()

    def _search(self, places: set[tuple[str, str]]) -> None:
        addresses, sources = sorted({address for _, address in places}), self._sources

        def work(task: Task) -> tuple[dict[str, Answer], str]:
            finder, answers = Finder(*sources), dict[str, Answer]()
            for address in addresses:
                if task.stop.is_set():
                    break
                task.report(len(answers) / len(addresses))
                answers[address] = finder.find(address)
            return answers, finder.trouble

        def failed(error: WaysideError) -> None:
            self._take(places, {}, str(error))

        self.searching = True
        self._asked |= places
        self.desk.jobs.start(
            "Finding addresses",
            work,
            lambda result: self._take(places, *result),
            failed=failed,
            key="addresses",
        )

    def _take(self, places: set[tuple[str, str]], answers: dict[str, Answer], problem: str) -> None:
        self.searching, self.problem = False, problem
        self.answers.update(answers)
        found = {text: a.matches[0].point for text, a in answers.items() if a.status == "found"}
        if not self.desk.editable:
            self._asked -= places
        elif found:
            label = f"Find the position of {counted(len(found), 'place')}"
            self.desk.record(label, AddressesFound(found), source="map")
            if 2 * len(found) > len(self.desk.day.places):
                self.placed_most.emit()
        self._follow()

    def _check_reach(self) -> None:
        day, router = self.desk.day, self.desk.router
        self.desk.jobs.cancel("reach")
        if router and day.travel.kind in ("roads", "osrm"):
            self.desk.jobs.start(
                "", lambda task: cut_off_places(day, router), self._take_cut_off, key="reach"
            )
        else:
            self._take_cut_off([])

    def _take_cut_off(self, places: list[Place]) -> None:
        self.cut_off = places
        self.changed.emit()
