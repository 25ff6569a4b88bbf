"""Builds the app, and this system's installer, into dist/."""

import shutil
import subprocess
import sys
from pathlib import Path

from installer import debian
from services.installation import ROOT, VERSION

DIST, BUILD = ROOT / "dist", ROOT / "build"
LARGEST_APP_MB = 450
TOOLS = {"linux": "dpkg-deb", "win32": "iscc", "darwin": "hdiutil"}


def windows_installer() -> Path:
    subprocess.run(["iscc", f"/DVersion={VERSION}", ROOT / "installer" / "windows.iss"], check=True)
    return DIST / f"Wayside-{VERSION}-setup.exe"


def disk_image() -> Path:
    stage, image = BUILD / "image", DIST / f"Wayside-{VERSION}.dmg"
    shutil.rmtree(stage, ignore_errors=True)
    shutil.copytree(DIST / "Wayside.app", stage / "Wayside.app", symlinks=True)
    (stage / "Applications").symlink_to("/Applications")
    create = ["hdiutil", "create", "-ov", "-volname", "Wayside", "-format", "UDZO"]
    subprocess.run([*create, "-srcfolder", str(stage), str(image)], check=True)
    return image


def main() -> None:
    if not shutil.which(tool := TOOLS[sys.platform]):
        sys.exit(f"Making the installer needs `{tool}` on the PATH.")
    pyinstaller = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    subprocess.run([*pyinstaller, "build.spec"], cwd=ROOT, check=True)
    megabytes = debian.folder_bytes(DIST / "wayside") / 1e6
    print(f"The app takes {megabytes:.0f} MB; the aim is under {LARGEST_APP_MB}.")
    makers = {
        "dpkg-deb": lambda: debian.build(DIST / "wayside", BUILD / "deb"),
        "iscc": windows_installer,
        "hdiutil": disk_image,
    }
    installer = makers[tool]()
    print(f"{installer} ({installer.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
