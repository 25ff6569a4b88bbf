import json
import re
from pathlib import Path

import pytest

from cli.dispatch import COMMANDS, parser_for, run_command

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def day(tmp_path):
    """The example in the manual."""
    example = re.search(r"```json\n(.*?)```", (DOCS / "formats.md").read_text("utf-8"), re.S)
    path = tmp_path / "day.json"
    path.write_text(example[1])
    return path


def test_a_plan_is_written_and_passes_check(day, tmp_path, capsys):
    plan = tmp_path / "plan.json"
    assert run_command("plan", [str(day), "--iterations", "200", "--out", str(plan)]) == 0
    assert json.loads(plan.read_text())["accepted_bids"] == ["offer-1"]
    assert run_command("check", [str(day), str(plan)]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 16


def test_check_lists_what_is_broken_and_exits_1(day, tmp_path, capsys):
    plan = tmp_path / "plan.json"
    plan.write_text('{"format": "plan/1", "cost": 6, "accepted_bids": ["offer-1"], "routes": []}')
    assert run_command("check", [str(day), str(plan)]) == 1
    assert "Order cake is neither served" in capsys.readouterr().err


def test_events_count_only_with_hindsight(day, capsys):
    late = {"id": "offer-2", "driver": "d2", "orders": ["cake"], "price": 1}
    events = [{"at": 500, "type": "bid", "bid": late}]
    day.write_text(json.dumps(json.loads(day.read_text()) | {"events": events}))
    for flags, cost in (([], 16), (["--hindsight"], 7)):
        run_command("plan", [str(day), "--iterations", "200", *flags])
        assert json.loads(capsys.readouterr().out)["cost"] == cost


def test_bad_input_exits_2_with_one_message(day, capsys):
    day.write_text(day.read_text().replace('"capacity"', '"capacty"'))
    assert run_command("plan", [str(day)]) == 2
    message = capsys.readouterr().err
    assert message.count("\n") == 1
    assert "capacty" in message
    assert "capacity" in message


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_flag_is_in_the_manual(name):
    manual = "".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    flags = set(re.findall(r"--[a-z][a-z-]+", parser_for(name).format_usage()))
    assert f"wayside {name}" in manual
    assert {flag for flag in flags if flag not in manual} == set()
