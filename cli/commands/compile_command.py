"""wayside compile"""

import argparse
import importlib

from cli.common import say

# Each module has a `warm_up()`. The planner comes first, as the first plan waits for it.
COMPILED_PARTS = {
    "the planner": "services.planning.warmup",
    "the auction": "services.auction.warmup",
    "the street router": "services.travel.pathfinding",
    "the traffic simulation": "services.planning.traffic.kernel",
    "column generation": "services.planning.methods.labelling",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """It takes no flags."""


def run(args: argparse.Namespace) -> int:
    for step, (part, module) in enumerate(COMPILED_PARTS.items(), 1):
        say(f"Compiling {part} ({step} of {len(COMPILED_PARTS)})")
        importlib.import_module(module).warm_up()
    say("Everything is compiled.")
    return 0
