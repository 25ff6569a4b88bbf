"""What goes into the packaged app, and what is left out."""

import re
import subprocess
from pathlib import Path

from services.installation import ROOT

Entry = tuple[str, str, str]  # PyInstaller's: the name in the app, the source, the kind

UNUSED_MODULES = [
    *("hypothesis", "IPython", "matplotlib", "mypy", "PIL", "pygments", "pytest", "rich"),
    *("scipy", "setuptools", "tkinter", "pip", "readline", "numba.tests", "numba.np.ufunc.tbbpool"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "PySide6.QtQml", "PySide6.QtQuick"),
    *("numpy._core._simd", "numpy.distutils", "numpy.f2py", "pydoc_data", "PySide6.QtTest"),
]
_UNUSED_FILES = re.compile(
    r"Qt/translations|Qt6(Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs|WaylandCompositor)"
    r"|plugins/(egldeviceintegrations|generic|networkinformation|tls|platformthemes/libqgtk3)"
    r"|plugins/platforms/libq(eglfs|linuxfb|minimal|vkkhr|vnc)|virtualkeyboard"
    r"|imageformats/(lib)?q(gif|icns|pdf|tga|tiff|wbmp|webp)|opengl32sw"
    r"|numpy/_core/_simd|peegee_(512px|\d+px@2x)"
)
# Python's own modules need these, and their versions differ too much between systems to rely on.
_BROUGHT_ALONG = re.compile(r"lib(python|ssl|crypto|sqlite|ffi|bz2|lzma|uuid|mpdec|gomp)")
_WITH_SYMBOLS = (
    *("libpython*", "python3*/lib-dynload/*.so", "llvmlite/binding/*.so"),
    *("ortools/.libs/*", "ortools/sat/**/*.so", "pandas/**/*.so"),
    *("numba/**/*.so", "numpy/random/*.so", "python_calamine/*.so", "shapely.libs/libgeos-*"),
    "PySide6/Qt/lib/libicu[iu]*",
)


def _sources() -> list[Path]:
    tops = (ROOT / top for top in ("model", "services", "gui", "cli"))
    return [file for top in tops for file in sorted(top.rglob("*.py"))]


def _module(path: Path) -> str:
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def own_modules() -> list[str]:
    """All of them: commands, features, events and methods are imported by name."""
    return [*map(_module, _sources())]


def compiled_packages() -> set[str]:
    """These stay source files, as the compiled cache is named after their text."""
    uses = re.compile(r"from services\.compiling import .*\bcompiled\b|compiling\.compiled\b")
    return {_module(file.parent) for file in _sources() if uses.search(file.read_text("utf-8"))}


def data_files() -> list[tuple[str, str]]:
    files = (f for f in (ROOT / "resources").rglob("*") if f.is_file())
    kept = [file for file in files if file.suffix not in (".py", ".pyc")]
    pairs = [(str(file), str(file.parent.relative_to(ROOT))) for file in kept]
    return [*pairs, (str(ROOT / "docs"), "resources/manual")]


def from_system(source: str) -> bool:
    return source.startswith(("/lib", "/usr/lib")) and "-packages/" not in source


def wanted(entries: list[Entry]) -> list[Entry]:
    """Linux's desktop libraries are left to the system, whose fonts and drivers they must match."""

    def keep(name: str, source: str) -> bool:
        left_to_system = from_system(source) and name.startswith("lib") and "/" not in name
        if left_to_system and not _BROUGHT_ALONG.match(name):
            return False
        return not _UNUSED_FILES.search(name.replace("\\", "/"))

    return [entry for entry in entries if keep(entry[0], entry[1])]


def strip_symbols(app: Path) -> None:
    """Only from where it saves much: stripping breaks some of the libraries that wheels patch."""
    libraries = [file for pattern in _WITH_SYMBOLS for file in app.glob(f"_internal/{pattern}")]
    subprocess.run(["strip", "--strip-unneeded", *libraries], check=True)
