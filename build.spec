# The one-folder app. `python -m installer` runs this, and then makes the installer.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_dynamic_libs, copy_metadata

sys.path.insert(0, SPECPATH)

from installer import contents, identity, notices
from services.installation import VERSION

made = Path(workpath)
icon = identity.write_icon(made)
analysis = Analysis(
    ["main.py"],
    hiddenimports=contents.own_modules(),
    datas=contents.data_files() + copy_metadata("numba"),
    binaries=collect_dynamic_libs("ortools"),
    excludes=contents.UNUSED_MODULES,
    module_collection_mode=dict.fromkeys(contents.compiled_packages(), "py"),
    hooksconfig={"pyqtgraph": {"qt_bindings": "PySide6"}},
)
binaries, datas = contents.wanted(analysis.binaries), contents.wanted(analysis.datas)
licences = notices.write(made, [source for _, source, _ in binaries])
datas.append((licences.name, str(licences), "DATA"))

modules = PYZ(analysis.pure)
details = {"exclude_binaries": True, "upx": False}
if sys.platform != "linux":
    details["icon"] = str(icon)
if sys.platform == "win32":
    details["version"] = identity.windows_version()
programs = [EXE(modules, analysis.scripts, name="wayside", console=sys.platform != "darwin", **details)]
if sys.platform == "win32":  # the menu entry's program, which opens no console
    programs.append(EXE(modules, analysis.scripts, name="wayside-desk", console=False, **details))
folder = COLLECT(*programs, binaries, datas, name="wayside", upx=False)

if sys.platform == "linux":
    contents.strip_symbols(Path(DISTPATH, "wayside"))
if sys.platform == "darwin":
    day = {"CFBundleTypeName": "Wayside day", "CFBundleTypeExtensions": ["wayside"]}
    BUNDLE(
        folder,
        name="Wayside.app",
        icon=str(icon),
        version=VERSION,
        info_plist={"CFBundleDocumentTypes": [day], "NSHighResolutionCapable": True},
    )
