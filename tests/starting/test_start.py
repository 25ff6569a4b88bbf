import sys
import tomllib

import pytest

from cli import display
from cli.dispatch import COMMANDS
from cli.start import start
from services.installation import ROOT, VERSION, adopt_compiled_code

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux may lack a display")


def no_window(path):
    raise AssertionError("the window opened")


def test_help_lists_every_command(capsys):
    assert start(["--help"], no_window) == 0
    assert set(COMMANDS) <= set(capsys.readouterr().out.split())


def test_the_version_is_the_projects(capsys):
    start(["--version"], no_window)
    assert capsys.readouterr().out == f"Wayside {VERSION}\n"
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] == VERSION


def test_a_mistyped_command_suggests_the_nearest(capsys):
    assert start(["paln", "day.json"], no_window) == 2
    assert "Did you mean 'plan'?" in capsys.readouterr().err


def test_a_file_is_handed_to_the_window():
    opened = []
    start([__file__], opened.append)
    assert opened == [__file__]


@on_linux
def test_with_no_display_the_demo_day_is_planned_in_the_terminal(capsys, monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("cli.start._DEMO_BUDGET", ["--iterations", "20", "--threads", "1"])
    assert start([], no_window) == 0
    said = capsys.readouterr().err
    assert "there is no display" in said and "cost" in said.lower()


@on_linux
def test_a_missing_library_is_named_with_its_package(capsys, monkeypatch):
    monkeypatch.setitem(display._FOR_QT, "libabsent.so.9", "libabsent9")
    assert start([], no_window) == 2
    said = capsys.readouterr().err
    assert "libabsent.so.9" in said and "apt install libabsent9" in said


def test_code_compiled_while_installing_is_copied_to_the_users_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WAYSIDE_COMPILED", str(tmp_path / "mine"))
    (tmp_path / "app" / "kernel-12").mkdir(parents=True)
    (tmp_path / "app" / "kernel-12" / "search.nbc").write_text("code")
    adopt_compiled_code(tmp_path / "app")
    assert (tmp_path / "mine" / "kernel-12" / "search.nbc").read_text() == "code"
