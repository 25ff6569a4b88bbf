"""Finds out whether a window can open. Qt would abort the process, with no useful word."""

import ctypes
import importlib.util
import os
import sys
from pathlib import Path

# What Qt takes from a Linux system, with the Debian or Ubuntu package that holds each.
_FOR_QT = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
SYSTEM_PACKAGES = _FOR_QT | _FOR_X11


def _uses_x11() -> bool:
    chosen = os.environ.get("QT_QPA_PLATFORM")
    on_linux = sys.platform == "linux"
    return on_linux and (chosen == "xcb" if chosen else not os.environ.get("WAYLAND_DISPLAY"))


def missing_display() -> str | None:
    if not _uses_x11():
        return None
    if not (display := os.environ.get("DISPLAY")):
        return "there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)"
    return None if _x11_answers() else f"there is no display at DISPLAY={display}"


def _x11_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # `missing_libraries` has more to say
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a server that loses its only client resets, and would then refuse Qt.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def missing_libraries() -> str | None:
    """What the system lacks, and how to get it."""
    if sys.platform != "linux":
        return None
    wanted = SYSTEM_PACKAGES if _uses_x11() else _FOR_QT
    if missing := [library for library in wanted if _load_fault(library)]:
        return (
            f"the window needs system libraries that are missing: {', '.join(missing)}.\n"
            f"On Debian or Ubuntu: sudo apt install {' '.join(wanted[name] for name in missing)}"
        )
    qt = importlib.util.find_spec("PySide6")
    if not (qt and qt.origin):
        return "the window needs the Python package PySide6-Essentials, which is not installed."
    plugin = Path(qt.origin).parent / "Qt" / "plugins" / "platforms" / "libqxcb.so"
    fault = _load_fault(str(plugin)) if _uses_x11() and plugin.exists() else None
    return fault and f"the window needs a system library that is missing: {fault}"


def _load_fault(library: str) -> str | None:
    try:
        ctypes.CDLL(library)
    except OSError as error:
        return str(error)
    return None
