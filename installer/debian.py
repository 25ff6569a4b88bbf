"""Wraps the app's folder as a .deb, with a menu entry and a file association."""

import platform
import shutil
import subprocess
from pathlib import Path

from cli.display import SYSTEM_PACKAGES
from installer.identity import DRAWING, PURPOSE
from services.installation import VERSION

_HOME = "/opt/wayside"
_COMPILED = f"{_HOME}/_internal/compiled"
_ALSO_NEEDED = (
    *("libstdc++6", "zlib1g", "libzstd1", "libexpat1", "libgssapi-krb5-2", "libbrotli1"),
    *("libxcb-glx0", "libxcb-sync1", "libxcb-xfixes0"),
)
_FOR_WAYLAND = "libwayland-client0, libwayland-cursor0, libwayland-egl1"

_FILES = {
    "usr/share/applications/wayside.desktop": f"""\
[Desktop Entry]
Type=Application
Name=Wayside
Comment={PURPOSE}
Exec={_HOME}/wayside %f
Icon=wayside
Categories=Office;
MimeType=application/x-wayside-day;
StartupWMClass=Wayside
""",
    "usr/share/mime/packages/wayside.xml": """\
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-wayside-day">
    <comment>Wayside day</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="wayside"/>
    <glob pattern="*.wayside"/>
  </mime-type>
</mime-info>
""",
    # Compiled code suits only the processor it was made on, so it is made here and not shipped.
    "DEBIAN/postinst": f"""\
#!/bin/sh
set -e
if [ "$1" = configure ]; then
    umask 022
    scratch=$(mktemp -d)
    WAYSIDE_HOME="$scratch" WAYSIDE_COMPILED={_COMPILED} {_HOME}/wayside compile ||
        echo "Wayside will compile when it is first used." >&2
    rm -rf "$scratch"
fi
""",
    "DEBIAN/prerm": f"#!/bin/sh\nset -e\nrm -rf {_COMPILED}\n",
}


def build(app: Path, stage: Path) -> Path:
    shutil.rmtree(stage, ignore_errors=True)
    shutil.copytree(app, stage / _HOME[1:], symlinks=True)
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    files = {
        **_FILES,
        "DEBIAN/control": _control(architecture, folder_bytes(app)),
        "usr/share/icons/hicolor/scalable/apps/wayside.svg": DRAWING.read_text("utf-8"),
    }
    for name, text in files.items():
        _made_room_for(stage / name).write_text(text, "utf-8")
    _made_room_for(stage / "usr/bin/wayside").symlink_to(f"{_HOME}/wayside")
    notices = _made_room_for(stage / "usr/share/doc/wayside/copyright")
    shutil.copy(app / "_internal" / "THIRD-PARTY-NOTICES.txt", notices)
    for path in (stage, *stage.rglob("*")):
        if not path.is_symlink():
            runs = path.is_dir() or path.name in ("wayside", "postinst", "prerm")
            path.chmod(0o755 if runs else 0o644)
    package = app.parent / f"wayside_{VERSION}_{architecture}.deb"
    packing = ["--root-owner-group", "-Zzstd", "-z6"]
    subprocess.run(["dpkg-deb", *packing, "--build", stage, package], check=True)
    shutil.rmtree(stage)
    return package


def folder_bytes(folder: Path) -> int:
    return sum(path.lstat().st_size for path in folder.rglob("*") if not path.is_dir())


def _made_room_for(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _control(architecture: str, size_bytes: int) -> str:
    needs = [f"libc6 (>= {platform.libc_ver()[1]})", *_ALSO_NEEDED, *SYSTEM_PACKAGES.values()]
    return f"""\
Package: wayside
Version: {VERSION}
Architecture: {architecture}
Maintainer: The Wayside project
Section: misc
Priority: optional
Installed-Size: {size_bytes // 1024}
Depends: {", ".join(needs)}
Recommends: {_FOR_WAYLAND}, shared-mime-info
Description: {PURPOSE}
 Imports orders, offers bundles to drivers, and plans bids, vans and taxis together.
"""
