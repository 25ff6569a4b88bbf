"""The dialog that settles addresses: pick a match or drop a pin."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QLineEdit, QListWidget

from gui import theme
from gui.locator import Locator
from gui.map.pin_map import PinMap
from gui.tables import Column, Table
from gui.widgets import button, column, label, row, show_text
from gui.window import Window
from model.day import Place
from model.errors import WaysideError
from services.travel.addresses.answer import Answer
from services.travel.addresses.book import remember
from services.travel.addresses.finder import Finder, placed
from services.travel.map_choice import map_choice
from services.travel.maps.atlas import Point
from services.travel.maps.library import open_atlas
from services.travel.reach import used_places

PLACED, NO_ROAD, SEARCHING = "Placed", "No road", "Searching…"
STATUS = {"found": "One match", "several": "Several matches", "not found": "Not found"}
ADVICE = {
    STATUS["found"]: "One match. Use it, or click the map to drop a pin.",
    STATUS[
        "several"
    ]: "Several places have this address. Pick one, or click the map to drop a pin.",
    STATUS["not found"]: "Not found. Try another spelling, or click the map to drop a pin.",
    NO_ROAD: "No road reaches this place. Click the map to drop a pin beside a street.",
    PLACED: "To move it, click the map or search again.",
    SEARCHING: SEARCHING,
}
NEAR_MISSES = "Not found as written. Pick a near one, or click the map to drop a pin."


class Entry(NamedTuple):
    id: str  # the address; for a place without one, its id
    status: str
    places: list[Place]


class FindAddresses(QDialog):
    def __init__(self, window: Window, locator: Locator) -> None:
        super().__init__(window)
        self._window, self._desk, self._locator = window, window.desk, locator
        self._entry: Entry | None = None
        self._answer = Answer()
        self._pin: Point | None = None
        self._points: list[Point] = []  # of the matches; without any, where the place is now
        self.setWindowTitle("Find addresses")
        self.resize(1040, 620)

        self.heading = label(role="title")
        self.table = Table(
            [
                Column("Address", lambda entry: entry.id, 260),
                Column("Status", lambda entry: entry.status, 110, colour=_colour),
            ],
            empty="Every address has its position.",
        )
        self.table.setSelectionMode(self.table.SelectionMode.SingleSelection)
        self.table.setFixedWidth(400)
        self.show_all = QCheckBox("Show &placed addresses too")
        self.query = QLineEdit(placeholderText="An address, or latitude, longitude")
        self.query.setAccessibleName("Search")
        self.advice, self.problem = label(wrap=True), label(role="warning", wrap=True)
        self.matches = QListWidget()
        self.matches.setAccessibleName("Matches")
        self.matches.setFixedHeight(96)
        self.map = PinMap(window.jobs)
        self.use = button("&Use this position", self._use, "accept", primary=True)
        self._lay_out()

        self.table.picked.connect(lambda keys: self._show_entry())
        self.table.opened.connect(lambda entry: self._use())
        self.show_all.toggled.connect(self._list)
        self.matches.currentRowChanged.connect(self._pick)
        self.map.dropped.connect(self._drop)
        self.map.backdrop.changed.connect(self._show_problem)
        locator.changed.connect(self._list)
        self.finished.connect(self._end)
        self._list()
        self.show_map()

    def _lay_out(self) -> None:
        search = row(self.query, button("&Search", self._search, "search"))
        right = column(search, self.advice, self.matches, self.map)
        right.setStretchFactor(self.map, 1)
        middle = row(column(self.table, self.show_all), right, spacing=12)
        settings = button("&Map settings…", self._window.named_actions["map_settings"].trigger)
        memory = label("What you settle here is remembered for the next day.", "muted")
        buttons = row(settings, memory, None, self.use, button("Close", self.reject), spacing=8)
        layout = column(self.heading, self.problem, middle, buttons, margin=16, spacing=10)
        layout.setStretchFactor(middle, 1)
        self.setLayout(layout)

    def show_map(self) -> None:
        name = self._desk.day.travel.map

        def show(centre: Point | None) -> None:
            self.map.show_day(self._desk.day, centre)
            self._show_answer(self._answer)

        self._window.jobs.start(
            "",
            lambda task: open_atlas(name).centre if name else None,
            show,
            failed=lambda error: show(None),
            key="pin map",
        )

    def _status(self, place: Place, cut_off: set[Place]) -> str:
        if place.lat is not None:
            return NO_ROAD if place in cut_off else PLACED
        answer = self._locator.answers.get(place.address)
        if answer is None and self._locator.searching:
            return SEARCHING
        return STATUS[(answer or Answer()).status]

    def _list(self) -> None:
        cut_off, entries = set(self._locator.cut_off), dict[str, Entry]()
        for place in used_places(self._desk.day):
            status, name = self._status(place, cut_off), place.address or place.id
            if status != PLACED or self.show_all.isChecked():
                entries.setdefault(name, Entry(name, status, [])).places.append(place)
        position = max(self.table.currentIndex().row(), 0)
        self.table.set_rows(list(entries.values()))
        if entries and not self.table.selected_rows():
            self.table.select_keys([self.table.rows[min(position, len(entries) - 1)].id])
        left = sum(entry.status != PLACED for entry in entries.values())
        needs = "1 address needs" if left == 1 else f"{left:,} addresses need"
        self.heading.setText(f"{needs} a position" if left else "All addresses are placed")
        self._show_problem()
        self._show_entry()

    def _show_problem(self) -> None:
        problem = self._locator.problem or self.map.backdrop.tile_problem
        if self._locator.waiting and not (self._desk.day.travel.map or map_choice().geocoder):
            problem = "Choose a street map in Map settings, and Wayside finds addresses by itself."
        show_text(self.problem, problem)

    def _show_entry(self) -> None:
        entry = next(iter(self.table.selected_rows()), None)
        if entry != self._entry or entry is None:
            self._entry = entry
            self._window.jobs.cancel("address")
            self.query.setText(entry.places[0].address if entry else "")
            known = entry and entry.places[0].lat is None and self._locator.answers.get(entry.id)
            self._show_answer(known or Answer(), entry.status if entry else None)

    def _show_answer(self, answer: Answer, status: str | None = None) -> None:
        status = status or (self._entry.status if self._entry else "")
        self._answer, self._pin = answer, None
        near = status == STATUS["not found"] and answer.matches
        self.advice.setText(NEAR_MISSES if near else ADVICE.get(status, ""))
        self.matches.clear()
        self.matches.addItems([match.label for match in answer.matches])
        self.matches.setVisible(bool(answer.matches))
        places = self._entry.places if self._entry else []
        now = [(p.lat, p.lon) for p in places if p.lat is not None and p.lon is not None]
        self._points = [match.point for match in answer.matches] or now
        self.map.look_at(self._points)
        self._set_pin(None)
        if len(answer.matches) == 1:
            self.matches.setCurrentRow(0)

    def _search(self) -> None:
        text, sources = self.query.text(), (self._desk.day.travel.map, map_choice().geocoder)

        def work(task: object) -> tuple[Answer, str]:
            finder = Finder(*sources)
            return finder.search(text), finder.trouble

        def done(result: tuple[Answer, str]) -> None:
            self._show_answer(result[0], STATUS[result[0].status])
            show_text(self.problem, result[1])
            self.matches.setFocus()

        def failed(error: WaysideError) -> None:
            done((Answer(), str(error)))

        self.advice.setText(SEARCHING)
        self._window.jobs.start("", work, done, failed=failed, key="address")

    def _pick(self, number: int) -> None:
        if 0 <= number < len(self._answer.matches):
            self._set_pin(point := self._answer.matches[number].point)
            self.map.look_at([point])

    def _drop(self, lat: float, lon: float) -> None:
        self.matches.setCurrentRow(-1)
        self._set_pin((lat, lon))

    def _set_pin(self, pin: Point | None) -> None:
        self._pin = pin
        self.map.mark(self._points, pin)
        self.use.setEnabled(bool(pin and self._entry))

    def _use(self) -> None:
        entry, pin = self._entry, self._pin
        if entry and pin and self._desk.record(f"Place {entry.id}", placed(entry.places, pin)):
            self.table.setFocus()
            try:
                remember({entry.places[0].address: pin})
            except WaysideError as error:
                show_text(self.problem, str(error))

    def _end(self) -> None:
        self._locator.changed.disconnect(self._list)
        self.map.backdrop.close()
        for key in ("address", "pin map"):
            self._window.jobs.cancel(key)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.focusWidget() is self.query:
            self._search()
        else:
            self._use()


def _colour(entry: Entry) -> str:
    now = theme.colours()
    by_status = {PLACED: now.good, SEARCHING: now.muted, NO_ROAD: now.bad}
    return (
        now.bad if entry.status == STATUS["not found"] else by_status.get(entry.status, now.warning)
    )
