"""The dialog that chooses the street map, how distances are measured, and the online services."""

from pathlib import Path
from typing import Literal

from PySide6.QtWidgets import (
    QAbstractButton,
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QRadioButton,
    QWidget,
)

from gui import formats
from gui.widgets import button, column, label, row, show_text
from gui.window import Window
from model.day import Travel
from model.errors import WaysideError
from model.events.desk import TermsChanged
from services.travel.map_choice import MapChoice, map_choice
from services.travel.maps.library import DEMO_TOWN
from services.travel.switching import adopt_choice, try_choice, why_unchanged

MAP_SUFFIXES = (".pbf", ".osm")
PROFILES: tuple[Literal["car", "bicycle"], ...] = ("car", "bicycle")


class MapSettings(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, choice = window, map_choice()
        day = window.desk.day
        travel = day.travel if day.travel.on_earth else choice.travel
        self.setWindowTitle("Map settings")
        self.setMinimumWidth(600)

        self.map_file = QLineEdit(readOnly=True, placeholderText="None yet: press Choose")
        self.profile = QComboBox()
        self.profile.addItems(["Car or van", "Bicycle"])
        self.profile.setCurrentIndex(PROFILES.index(travel.profile))
        self.kinds: dict[Literal["roads", "earth", "osrm"], QRadioButton] = {
            "roads": QRadioButton("Along the map's &streets"),
            "earth": QRadioButton("&Estimated"),
            "osrm": QRadioButton("From an &OSRM server"),
        }
        self.detour = QDoubleSpinBox(minimum=1, maximum=10, singleStep=0.05, value=travel.detour)
        self.detour.setSuffix(" × the straight line")
        self.speed = QDoubleSpinBox(minimum=1, maximum=1000, decimals=0, prefix="at ")
        self.speed.setSuffix(f" {formats.distance_unit()}/h")
        self._show_speed(travel)
        self.osrm_url = _line(
            travel.url or choice.travel.url, "http://localhost:5000", "OSRM address"
        )
        self.tiles_on = QCheckBox("&Tile background")
        self.tiles_url = _line(choice.tiles_url, "https://…/{z}/{x}/{y}.png", "Tile address")
        self.tiles_credit = _line(choice.tiles_credit, "Shown on the map", "Credit for the tiles")
        self.geocoder_on = QCheckBox("&Geocoder")
        self.geocoder_url = _line(choice.geocoder_url, "http://localhost:8080", "Geocoder address")
        self.note, self.problem = label(role="warning", wrap=True), label(role="bad", wrap=True)
        self.ok = button("OK", self._try, primary=True)
        self.ok.setDefault(True)
        self._lay_out()

        self._show_map(travel.map)
        for kind, switch in self.kinds.items():
            switch.setChecked(kind == travel.kind)
            switch.toggled.connect(self._explain)
        self.tiles_on.setChecked(choice.tiles_on)
        self.geocoder_on.setChecked(choice.geocoder_on)
        _follow(self.kinds["earth"], self.detour, self.speed)
        _follow(self.kinds["osrm"], self.osrm_url)
        _follow(self.tiles_on, self.tiles_url, self.tiles_credit)
        _follow(self.geocoder_on, self.geocoder_url)
        self.profile.currentIndexChanged.connect(
            lambda index: self._show_speed(Travel("earth", profile=PROFILES[index]))
        )
        self.finished.connect(lambda: window.jobs.cancel("map settings"))
        self.problem.hide()
        self._explain()

    def _lay_out(self) -> None:
        def hint(text: str) -> QWidget:
            return label(text, "muted", wrap=True)

        for field, name in ((self.map_file, "Map"), (self.detour, "Detour"), (self.speed, "Speed")):
            field.setAccessibleName(name)
        remove = button("&Remove", lambda: self.use_map(""))
        form = QFormLayout()
        form.setVerticalSpacing(7)
        form.addRow(label("Street map", "heading"))
        form.addRow("Map file", row(self.map_file, button("&Choose…", self._ask, "open"), remove))
        form.addRow("", hint("An OpenStreetMap extract (.osm.pbf); F1 says how to get one."))
        form.addRow("Tra&vel by", self.profile)
        form.addRow(label("Distances", "heading"))
        form.addRow(self.kinds["roads"])
        form.addRow(self.kinds["earth"], row(self.detour, self.speed))
        form.addRow(self.kinds["osrm"], self.osrm_url)
        form.addRow(label("Online", "heading"))
        form.addRow(self.tiles_on, self.tiles_url)
        form.addRow("", self.tiles_credit)
        form.addRow(self.geocoder_on, self.geocoder_url)
        form.addRow("", hint("Addresses that are not on the map are sent to the geocoder."))
        buttons = row(None, button("Cancel", self.reject), self.ok)
        self.setLayout(column(form, self.note, self.problem, None, buttons, margin=16, spacing=10))

    def use_map(self, name: str) -> None:
        self._show_map(name)
        if not self.kinds["osrm"].isChecked():
            self.kinds["roads" if name else "earth"].setChecked(True)
        self._explain()

    def _show_map(self, name: str) -> None:
        self._map_name = name
        self.map_file.setText("The examples' town" if name == DEMO_TOWN else Path(name).name)
        self.map_file.setToolTip(formats.tooltip(name))

    def _show_speed(self, travel: Travel) -> None:
        self.speed.setValue(60 * travel.pace / formats.km_per_unit())
        self._unedited_speed = self.speed.value(), travel.speed

    def _ask(self) -> None:
        kinds = "OpenStreetMap extracts (*.pbf *.osm);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self, "Choose a street map", str(Path.home()), kinds)
        if name:
            self.use_map(name)

    def _choice(self) -> MapChoice:
        shown, speed = self._unedited_speed
        if self.speed.value() != shown:
            speed = self.speed.value() * formats.km_per_unit() / 60
        travel = Travel(
            next(kind for kind, switch in self.kinds.items() if switch.isChecked()),
            speed=speed,
            detour=self.detour.value(),
            map=self._map_name,
            url=self.osrm_url.text().strip(),
            profile=PROFILES[self.profile.currentIndex()],
        )
        return MapChoice(
            travel,
            tiles_on=self.tiles_on.isChecked(),
            tiles_url=self.tiles_url.text().strip(),
            tiles_credit=self.tiles_credit.text().strip() or MapChoice().tiles_credit,
            geocoder_on=self.geocoder_on.isChecked(),
            geocoder_url=self.geocoder_url.text().strip(),
        )

    def _explain(self) -> None:
        reason = why_unchanged(self._window.desk.day, self._choice().travel)
        show_text(self.note, reason and f"{reason} New days get what you choose here.")

    def _try(self) -> None:
        choice = self._choice()
        self.problem.hide()
        self._set_busy(True)
        self._window.jobs.start(
            "Trying the map",
            lambda task: try_choice(choice),
            lambda _: self._adopt(choice),
            failed=self._refuse,
            key="map settings",
        )

    def _set_busy(self, busy: bool) -> None:
        self.ok.setEnabled(not busy)
        self.ok.setText("Checking…" if busy else "OK")

    def _refuse(self, error: WaysideError) -> None:
        self._set_busy(False)
        show_text(self.problem, str(error))
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _adopt(self, choice: MapChoice) -> None:
        desk = self._window.desk
        try:
            adopt_choice(choice)
        except WaysideError as error:
            self._refuse(error)
            return
        if choice.travel != desk.day.travel and not why_unchanged(desk.day, choice.travel):
            desk.record("Change the map", TermsChanged(travel=choice.travel))
        self.accept()


def _line(text: str, example: str, name: str) -> QLineEdit:
    line = QLineEdit(text, placeholderText=example, maxLength=2000)
    line.setAccessibleName(name)
    return line


def _follow(switch: QAbstractButton, *fields: QWidget) -> None:
    for field in fields:
        field.setEnabled(switch.isChecked())
        switch.toggled.connect(field.setEnabled)
