"""Compiling the planner ahead of its first use."""

from pathlib import Path

from services.compiling import cache_for


def is_compiled() -> bool:
    """Answers without importing numba."""
    return any(cache_for(Path(__file__).parent / "kernel").glob("*.nbc"))


def warm_up() -> None:
    """Loads the kernel from the cache, compiling it first if need be."""
    from services.planning.kernel.entry import obey

    obey.compile("(int64, int64, int64)")  # type: ignore[attr-defined]
