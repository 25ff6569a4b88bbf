"""Streets under the map, the map settings, and finding addresses."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QSizePolicy, QToolButton

from gui.dialogs.find_addresses import FindAddresses
from gui.dialogs.map_settings import MAP_SUFFIXES, MapSettings
from gui.locator import Locator
from gui.map.backdrop import Backdrop
from gui.map.view import TILES
from gui.widgets import button, holder, label, row, show_text
from gui.window import Window
from model.day import Place
from services.travel.maps.library import open_atlas

ORDER = 5
NAMED_AT_MOST = 3


def install(window: Window) -> None:
    Streets(window)


class Streets(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.window, self.desk = window, window.desk
        self.locator = Locator(self.desk)
        self.backdrop = Backdrop(window.map.box, window.jobs)
        self._finding: FindAddresses | None = None
        self._shown_map = ""
        self._settling = False
        self._add_actions()
        self._add_notices()
        window.map.add_layer("Streets", self.backdrop.streets, TILES).toggled.connect(
            self.backdrop.paint
        )
        window.accept_files(MAP_SUFFIXES, self.choose_map)
        window.map.redrawn.connect(self._draw)
        window.closing.connect(self.backdrop.close)
        self.desk.opened.connect(self._look_at_the_map)
        self.locator.changed.connect(self._show_notices)
        self.locator.changed.connect(self._ask_about_the_rest)
        self.desk.leaving.connect(lambda: setattr(self, "_settling", False))
        self.locator.placed_most.connect(window.map.fit)
        self.backdrop.changed.connect(self._show_notices)

    def _add_actions(self) -> None:
        self.window.add_action(
            "Day",
            "&Map settings…",
            self.choose_map,
            name="map_settings",
            group="travel",
            icon="map",
            tip="The street map, car or bicycle, and online services",
            edits=True,
        )
        self.window.add_action(
            "Day",
            "Find a&ddresses…",
            self.find_addresses,
            name="find_addresses",
            group="travel",
            icon="place",
            edits=True,
            enabled=lambda: self.desk.day.travel.on_earth,
        )

    def _add_notices(self) -> None:
        actions = self.window.named_actions
        self.notice = label(role="warning", wrap=True)
        self.notice.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.find_button = button("Find addresses…", actions["find_addresses"].trigger)
        actions["find_addresses"].enabledChanged.connect(self.find_button.setEnabled)
        self.retry_button = button("Try again", self._retry)
        self.settings_button = button("Map settings…", actions["map_settings"].trigger)
        buttons = self.find_button, self.retry_button, self.settings_button
        self.bar = holder(row(self.notice, *buttons, margin=6))
        self.window.add_bar(self.bar, above=True)

        self.estimates = QToolButton()
        self.estimates.setText("Distances are estimates")
        self.estimates.setToolTip("Straight lines, stretched. Click to choose a street map.")
        self.estimates.clicked.connect(actions["map_settings"].trigger)
        self.window.statusBar().addPermanentWidget(self.estimates)
        self.estimates.hide()
        self.credit = label(role="muted")
        corner = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight
        self.window.map.add_overlay(self.credit, corner)

    def choose_map(self, path: Path | None = None) -> None:
        dialog = MapSettings(self.window)
        if path:
            dialog.use_map(str(path.resolve()))
        dialog.accepted.connect(self._retry)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def find_addresses(self) -> None:
        if not self._finding:
            self._finding = dialog = FindAddresses(self.window, self.locator)
            dialog.finished.connect(lambda: setattr(self, "_finding", None))
            dialog.finished.connect(dialog.deleteLater)
            if self.locator.waiting:
                dialog.finished.connect(lambda: self.window.map.fit())
            dialog.open()

    def settle_addresses(self) -> None:
        """Waits for the look-up of new addresses, and asks only about those that it leaves."""
        self.desk.catch_up()
        self._settling = True
        self._ask_about_the_rest()

    def _ask_about_the_rest(self) -> None:
        if not self._settling or self.locator.searching:
            return
        self._settling = False
        self.desk.catch_up()
        self.window.map.fit()
        if self.locator.waiting:
            self.find_addresses()
        else:
            self.window.say("Imported, and every address was found.")

    def _retry(self) -> None:
        if self.desk.travel_problem:
            self.desk.measure_again()
        self.locator.search_again()
        self._draw()
        self.backdrop.paint()
        if self._finding:
            self._finding.show_map()

    def _draw(self) -> None:
        name = self.desk.day.travel.map
        self.backdrop.show(name, self.window.map.projection)
        if name != self._shown_map:
            self._shown_map = name
            self._look_at_the_map()

    def _look_at_the_map(self) -> None:
        """A day with nothing on it yet shows its whole map."""
        view, name = self.window.map, self.desk.day.travel.map

        def blank() -> bool:
            return view.projection.on_earth and bool(np.isnan(view.places.points).all())

        def fit(corners: np.ndarray) -> None:
            if blank():
                view.fit(view.projection.to_map(*corners.T))

        def corners(task: object) -> np.ndarray:
            return np.percentile(open_atlas(name).points[::10], (2, 98), axis=0)

        if name and blank():
            self.window.jobs.start("", corners, fit, failed=lambda error: None, key="whole map")

    def _show_notices(self) -> None:
        locator = self.locator
        fault = self.desk.travel_problem or self.backdrop.tile_problem
        fault = fault or (locator.problem if locator.waiting else "")
        waiting = [] if locator.searching else locator.waiting
        lines = (
            fault,
            f"No position yet for {_named(waiting)}." if waiting else "",
            f"No road reaches {_named(locator.cut_off)}." if locator.cut_off else "",
        )
        self.notice.setText("\n".join(filter(None, lines)))
        self.find_button.setVisible(bool(waiting or locator.cut_off))
        self.retry_button.setVisible(bool(fault))
        self.settings_button.setVisible(bool(fault))
        self.bar.setVisible(any(lines))
        self.estimates.setVisible(self.desk.day.travel.kind == "earth")
        show_text(self.credit, self.backdrop.credit)


def _named(places: list[Place]) -> str:
    names = list(dict.fromkeys(place.address or place.id for place in places))
    shown = "; ".join(" ".join(name.split())[:50] for name in names[:NAMED_AT_MOST])
    return shown + (f" and {len(names) - NAMED_AT_MOST:,} more" if names[NAMED_AT_MOST:] else "")
