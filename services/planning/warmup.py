"""Compiling the planner ahead of its first use."""

from pathlib import Path

from services.compiling import cache_for
from services.planning import sweeps


def is_compiled() -> bool:
    """Answers without importing numba. The kernel is compiled last."""
    return any(cache_for(Path(__file__).parent / "kernel").glob("*.nbc"))


def warm_up() -> None:
    """Loads the compiled code from the cache, compiling it first if need be."""
    from services.planning.kernel.entry import obey

    sweeps.warm_up()
    obey.compile("(int64, int64, int64)")  # type: ignore[attr-defined]
