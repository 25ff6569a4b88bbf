"""Runs a real OSRM on loopback, for the streets' benchmark and tests.

WAYSIDE_OSRM names a Python environment (3.12 or later) in which `osrm-bindings` is installed.
"""

import os
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

ABSENT = "no OSRM: set WAYSIDE_OSRM to an environment that has osrm-bindings"


def osrm_folder() -> Path | None:
    environment = os.environ.get("WAYSIDE_OSRM")
    found = Path(environment).glob("**/site-packages/osrm/bin") if environment else iter(())
    return next((programs.parent for programs in found), None)


@contextmanager
def osrm_server(osrm: Path, extract: Path, work: Path, profile: str = "car") -> Iterator[str]:
    """Gives the server's URL."""
    base, lua = work / f"{profile}.osrm", osrm / "share" / "profiles" / f"{profile}.lua"
    copy = shutil.copyfile(extract, base.with_suffix(".osm.pbf"))
    for step in (["osrm-extract", "-p", lua, copy], ["osrm-contract", base]):
        command = [osrm / "bin" / str(step[0]), "--threads", "1", *step[1:]]
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [osrm / "bin" / "osrm-routed", "--ip", "127.0.0.1", "--port", str(port), base]
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as server:
        try:
            while not _listening(port):
                if server.poll() is not None:
                    raise RuntimeError("osrm-routed did not start")
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def _listening(port: int) -> bool:
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
        return True
    return False
