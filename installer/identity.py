"""The app's icon and version, in the form that each system wants."""

import sys
from pathlib import Path
from typing import Any

from services.installation import ROOT, VERSION

DRAWING = ROOT / "resources" / "icons" / "wayside.svg"
PURPOSE = "Delivery planning for your own vans and occasional drivers"


def write_icon(folder: Path) -> Path:
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(DRAWING)).render(painter)
    suffix = {"win32": "ico", "darwin": "icns"}.get(sys.platform, "png")
    icon = folder / f"wayside.{suffix}"
    if not image.save(str(icon)):
        raise OSError(f"Qt could not write {icon}")
    return icon


def windows_version() -> Any:
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    facts = {"ProductName": "Wayside", "FileDescription": "Wayside", "ProductVersion": VERSION}
    table = info.StringTable("040904B0", [info.StringStruct(*fact) for fact in facts.items()])
    english = info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])
    fixed = info.FixedFileInfo(filevers=numbers, prodvers=numbers)
    return info.VSVersionInfo(fixed, [info.StringFileInfo([table]), english])
