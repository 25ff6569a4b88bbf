"""The Live menu: running a day, reporting what happens, and replaying it."""

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QMessageBox

from gui.dialogs import report_forms
from gui.dialogs.form import Form
from gui.dialogs.live_forms import RulesForm, StartForm
from gui.map.vehicle_layer import VehicleLayer
from gui.panels.clock_bar import ClockBar
from gui.panels.live import LivePanel
from gui.replay_actions import install_opening, install_playing
from gui.replaying import Player
from gui.running import Running
from gui.window import Window
from model.order_status import order_statuses

_WORDS = {
    "on its way": "On its way",
    "presumed": "Due by now",
    "delivered": "Delivered",
    "failed": "Failed",
    "cancelled": "Cancelled",
}


def install(window: Window) -> None:
    running, player = Running(window), Player(window.desk)
    _install_running(window, running)
    _install_reports(window, running)
    install_opening(window, running, player)
    install_playing(window, running, player, lambda: bar.toggle())
    bar = ClockBar(window, running, player)
    window.add_bar(bar)
    panel = LivePanel(window, running, player)
    dock = window.add_panel("live", "Live", panel, "right", shown=False, shortcut="Ctrl+7")
    dock.visibilityChanged.connect(lambda _: panel.refresh_if_seen())
    VehicleLayer(window.map)
    window.desk.order_statuses = lambda: _statuses(window)
    running.changed.connect(window.update_actions)
    running.changed.connect(lambda: _announce(window, running))
    player.changed.connect(window.update_actions)


def _statuses(window: Window) -> dict[str, str]:
    state = window.desk.state
    if not state.live.started:
        return {}
    statuses = order_statuses(state, state.live.minute(time.time()))
    held = {name: "Held for drivers" for name in state.live.held if statuses.get(name) == "waiting"}
    by_bid = (name for name, found in window.desk.assignments.items() if found.bid)
    for name in by_bid:
        held.pop(name, None)
    return held | {name: _WORDS[status] for name, status in statuses.items() if status in _WORDS}


def _announce(window: Window, running: Running) -> None:
    if running.conductor and running.conductor.proposal and window.desk.editable:
        window.show_panel("live", focus=False)


def _install_running(window: Window, running: Running) -> None:
    add = partial(window.add_action, "Live", group="run", edits=True)
    add(
        "&Start the day…",
        lambda: StartForm(window, running.start).show(),
        name="start_day",
        shortcut="F6",
        icon="live",
        toolbar="Start day",
        enabled=lambda: not (running.live.started or running.starting),
    )
    add(
        "Po&licies…",
        lambda: RulesForm(window, running.use_rules).show(),
        name="policies",
        icon="settings",
        enabled=lambda: not running.live.ended,
    )

    def answer(accepted: bool) -> None:
        if running.conductor:
            running.conductor.accept() if accepted else running.conductor.dismiss()
            running.changed.emit()

    for word, keys, icon in (("accept", "F7", "accept"), ("dismiss", "Shift+F7", "reject")):
        add(
            f"&{word.title()} the proposal",
            partial(answer, word == "accept"),
            name=f"{word}_proposal",
            shortcut=keys,
            icon=icon,
            enabled=lambda: running.conductor and running.conductor.proposal,
        ).setIconText(word.title())
    add(
        "&End the day…",
        lambda: _confirm_end(window, running),
        name="end_day",
        icon="stop",
        enabled=lambda: running.live.running,
    )


def _confirm_end(window: Window, running: Running) -> None:
    text = "End the day? The clock stops, and the links on drivers' phones stop working."
    box = QMessageBox(QMessageBox.Icon.Question, "Wayside", text, parent=window)
    box.addButton("End the day", QMessageBox.ButtonRole.AcceptRole).clicked.connect(running.end)
    box.setDefaultButton(box.addButton("Go on", QMessageBox.ButtonRole.RejectRole))
    box.finished.connect(box.deleteLater)
    box.open()


def _install_reports(window: Window, running: Running) -> None:
    menu = window.add_submenu("Live", "&Report", "events", "warning")
    window.named_actions["report"] = menu.menuAction()
    desk = window.desk
    forms: dict[str, tuple[str, str, Callable[[Window], Form]]] = {
        "stop_done": ("A stop is &done…", "F8", partial(report_forms.StopForm, done=True)),
        "stop_failed": (
            "A stop has &failed…",
            "Shift+F8",
            partial(report_forms.StopForm, done=False),
        ),
        "announce": ("A customer &announces…", "", report_forms.AnnouncementForm),
        "late": ("A vehicle is &late…", "", partial(report_forms.VehicleTroubleForm, broken=False)),
        "breakdown": (
            "A vehicle has &broken down…",
            "",
            partial(report_forms.VehicleTroubleForm, broken=True),
        ),
        "driver_left": ("A driver lea&ves or does not show up…", "", report_forms.LeavingForm),
    }
    needs = {
        "late": lambda: desk.day.vehicles,
        "breakdown": lambda: desk.day.vehicles,
        "driver_left": lambda: desk.day.vehicles or desk.day.drivers or desk.day.bids,
    }

    def add(name: str, text: str, keys: str, form: Callable[[Window], Form]) -> None:
        def possible() -> object:
            return running.live.running and needs.get(name, lambda: desk.day.orders)()

        action = window.add_action(
            "",
            text,
            lambda: form(window).show(),
            name=name,
            shortcut=keys,
            edits=True,
            enabled=possible,
        )
        menu.addAction(action)

    for name, entry in forms.items():
        add(name, *entry)

    def add_ordinary_forms() -> None:
        """On a running day these report facts too."""
        menu.addSeparator()
        names = "add_order", "edit", "remove", "add_driver", "add_crowd_driver", "enter_bid"
        menu.addActions([window.named_actions[name] for name in names])

    def extend(context: QMenu, subject: str) -> None:
        names = {"orders": ("stop_done", "stop_failed", "announce"), "bid": ("driver_left",)}
        names["carrier"] = ("late", "breakdown", "driver_left")
        if running.live.running and subject in names:
            context.addSeparator()
            context.addActions([window.named_actions[name] for name in names[subject]])

    window.installed.connect(add_ordinary_forms)
    window.context_menu.connect(extend)
