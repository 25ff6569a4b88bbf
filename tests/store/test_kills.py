import subprocess
import sys
from pathlib import Path


def test_a_process_killed_at_each_kind_of_work_loses_no_acknowledged_step():
    command = [sys.executable, "-m", "benchmarks.kills", "--kills", "8"]
    run = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "8 kills: every day opened with every acknowledged step" in run.stdout
