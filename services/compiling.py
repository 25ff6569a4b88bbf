"""Imports numba with its cache in a folder named after the compiled sources.

numba's own cache misses edits to a function's callees in other files. So each package of compiled
code gets a folder named by a hash of all its files.
"""

import hashlib
import platform
import sys
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast

from services.folders import compiled_folder

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_for(package: Path) -> Path:
    digest = hashlib.sha256(f"{version('numba')} {sys.version} {platform.machine()}".encode())
    for source in sorted(package.glob("*.py")):
        digest.update(source.read_bytes())
    return compiled_folder() / f"{package.name}-{digest.hexdigest()[:16]}"


def compiled(function: Function, **options: Any) -> Function:
    """An entry point: compiled on first use, cached, and run without the GIL."""
    import numba
    from numba.core import caching

    folder = cache_for(Path(function.__code__.co_filename).parent)

    class Locator(caching.InTreeCacheLocator):
        """Finds the cache by content alone, wherever the program is installed."""

        def get_cache_path(self) -> str:
            return str(folder)

        def get_source_stamp(self) -> str:
            return folder.name

        @classmethod
        def from_function(cls, py_func: Any, py_file: str) -> "Locator":
            return cls(py_func, py_file)

    class Impl(caching.CompileResultCacheImpl):
        _locator_classes = [Locator]  # noqa: RUF012

    class Cache(caching.FunctionCache):
        _impl_class = Impl

    dispatcher = numba.njit(nogil=True, **options)(function)
    if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves plain Python, for debugging
        dispatcher._cache = Cache(function)
    return cast(Function, dispatcher)
