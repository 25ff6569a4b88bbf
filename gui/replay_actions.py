"""The commands that open, play and fork a recorded day."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from gui import formats
from gui.compiler import wait_for_planner
from gui.dialogs.rerun_dialog import ComparisonDialog, RerunForm
from gui.jobs import Task
from gui.replaying import Player
from gui.running import Running
from gui.window import Window
from model.errors import BadInput
from model.plan import Plan
from services.auction.what_if import Outcome, outcome_of
from services.folders import days_folder
from services.live.example_days import built_in_recording
from services.live.recording import Recording, recording_of
from services.live.rerun import Comparison, Fork, compare
from services.live.stored import read_stored_recording
from services.store.open_day import SUFFIX


def install_opening(window: Window, running: Running, player: Player) -> None:
    menu = window.add_submenu("Live", "Repla&y", "replay", "replay")

    def watch(load: Callable[[], Recording], play: bool = False) -> None:
        def work(task: Task) -> Recording:
            recording = load()
            if not recording.first:
                raise BadInput("That day was never started, so there is nothing to replay.")
            return recording

        window.jobs.start(
            "Opening the recording", work, partial(_show, window, player, play=play), key="replay"
        )

    def this_day() -> None:
        if open_day := window.desk.open_day:
            watch(lambda: recording_of(open_day.steps()))

    def stored_day() -> None:
        kinds = f"Stored days (*{SUFFIX})"
        name, _ = QFileDialog.getOpenFileName(window, "Replay a day", str(days_folder()), kinds)
        if name:
            watch(lambda: read_stored_recording(Path(name)))

    def example(name: str) -> None:
        watch(lambda: built_in_recording(name), play=True)

    add = partial(window.add_action, "")
    menu.addAction(
        add("&This day", this_day, name="replay_day", enabled=lambda: running.live.started)
    )
    menu.addAction(add("A &stored day…", stored_day, name="replay_file"))
    menu.addSeparator()
    menu.addAction(
        add("Example: &drivers arriving", partial(example, "arrivals"), name="replay_example")
    )
    menu.addAction(
        add(
            "Example: parking &announcements",
            partial(example, "announcements"),
            name="replay_announcements",
        )
    )
    button = window.add_action(
        "Live",
        "Replay",
        lambda: this_day() if running.live.started else example("arrivals"),
        name="replay",
        group="replay",
        shortcut="Shift+F6",
        icon="replay",
        tip="Replay this day; before it has started, an example",
        toolbar="Replay",
    )
    window.menus["Live"].target.removeAction(button)
    window.desk.leaving.connect(lambda: window.jobs.cancel("replay"))


def _show(window: Window, player: Player, recording: Recording, play: bool = False) -> None:
    player.open(recording)
    window.map.fit()
    window.show_panel("live", focus=False)
    window.say(f"Replaying {recording.state.day.name or 'the day'}. Your own day is untouched.")
    if play:
        player.play()


def install_playing(
    window: Window, running: Running, player: Player, toggle: Callable[[], None]
) -> None:
    add = partial(window.add_action, "Live", group="replay", enabled=lambda: player.recording)

    def paced() -> object:
        return player.recording or (running.live.running and running.live.simulated)

    def close() -> None:
        player.close()
        window.map.fit()

    def ask() -> None:
        if recording := player.recording:
            player.play(False)
            run = partial(_rerun, window, running, player, recording)
            RerunForm(window, window.desk.state, player.count, player.minute, run).show()

    add(
        "&Play", toggle, name="play", shortcut="F9", icon="play", tip="Play or pause", enabled=paced
    )
    add(
        "&Back one event", lambda: player.step(-1), name="step_back", shortcut="Ctrl+[", icon="back"
    )
    add("&On one event", lambda: player.step(1), name="step", shortcut="Ctrl+]", icon="forward")
    add(
        "Re-r&un from here…",
        ask,
        name="rerun",
        icon="chart",
        enabled=lambda: player.recording and window.desk.state.live.running,
    )
    add("&Close the replay", close, name="close_replay", shortcut="Ctrl+W", icon="reject")


def _rerun(
    window: Window, running: Running, player: Player, recording: Recording, fork: Fork
) -> None:
    def work(task: Task) -> tuple[Comparison, list[Outcome]]:
        wait_for_planner(task)
        settings = running.budget(recording.state.day)
        found = compare(recording, fork, settings, task.report, task.stop)
        return found, [
            outcome_of("", title, end.day, end.plan or Plan(), found.router)
            for title, end in found.ends.items()
        ]

    def done(result: tuple[Comparison, list[Outcome]]) -> None:
        def watch(rerun: Recording) -> None:
            _show(window, player, rerun)
            player.seek(fork.minute)
            player.play()

        ComparisonDialog(window, *result, watch).show()

    window.jobs.start(f"Re-running from {formats.clock(fork.minute)}", work, done, key="replay")
