"""The PyInstaller recipe. build.py makes the icons first, and then runs this."""

import runpy
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from app import __version__

HERE = Path(SPECPATH)  # noqa: F821 - PyInstaller provides it
ROOT = HERE.parent
BUILD = ROOT / "build"

# These read their own version from their metadata, at import.
WITH_METADATA = ("nidaqmx", "nitypes", "nptdms", "edfio")
# Commands, readers and writers are imported by name; so are the compiled parts of Windows' Bluetooth.
BY_NAME = ("app", "winrt") if sys.platform == "win32" else ("app",)
# scipy loads these on first use.
LATE_MODULES = ["xlrd", *(f"scipy.{x}" for x in ("fft", "interpolate", "linalg", "ndimage", "signal"))]
# matplotlib imports these by a file's extension. None opens a window.
FIGURE_BACKENDS = ["Agg", "PDF", "SVG"]
# Of QtAwesome's twelve icon sets, the one in use.
ICON_FONT = collect_data_files("qtawesome", includes=["fonts/materialdesignicons6-*"])
UNUSED_DATA = ("qtawesome/fonts/", "mpl-data/sample_data/", "mpl-data/images/")
# Optional imports of our libraries, which PulseBench never reaches. readline is under the GPL.
UNUSED_MODULES = (
    *("tkinter", "aiohttp", "requests", "readline", "setuptools", "rich", "pygments"),
    *("pytest", "_pytest", "hypothesis", "mypy", "psutil", "PySide6.QtNetwork", "PySide6.QtTest"),
)
# Qt plug-ins that are not used. Some are under the GPL alone, and others bring in all of GTK or QML.
UNUSED_PLUGINS = (
    *("virtualkeyboard", "qpdf", "qgtk3", "qvnc", "qeglfs", "qlinuxfb", "qminimalegl", "qvkkhrdisplay"),
    *("egldeviceintegrations", "plugins/generic", "qtiff", "qwebp", "qtga", "qwbmp"),
)
# These must match the rest of the user's NI driver, or C library.
USERS_OWN_LIBRARIES = ("nicai", "libnidaqmx", "libmvec")


def without_unused_plugins() -> None:
    """Filters them as Qt's hooks list them, so that the libraries which they link are left out too."""
    from PyInstaller.utils.hooks.qt import pyside6_library_info as qt

    collect = qt.collect_plugins
    qt.collect_plugins = lambda kind: [
        entry for entry in collect(kind) if not any(name in Path(entry[0]).as_posix() for name in UNUSED_PLUGINS)
    ]


without_unused_plugins()
analysis = Analysis(
    [str(ROOT / "app" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "app/resources"),
        (str(ROOT / "docs"), "app/docs"),
        *((str(ROOT / name), "app") for name in ("README.md", "LICENSE")),
        *ICON_FONT,
        *(x for name in WITH_METADATA for x in copy_metadata(name)),
    ],
    hiddenimports=[module for package in BY_NAME for module in collect_submodules(package)] + LATE_MODULES,
    hooksconfig={"matplotlib": {"backends": FIGURE_BACKENDS}},
    excludes=list(UNUSED_MODULES),
    module_collection_mode={"nptdms": "py"},  # The LGPL asks that users can replace it.
)
analysis.binaries = [x for x in analysis.binaries if not Path(x[0]).name.lower().startswith(USERS_OWN_LIBRARIES)]
analysis.datas = [
    x
    for x in analysis.datas
    if "materialdesignicons6-" in x[0] or not any(name in Path(x[0]).as_posix() for name in UNUSED_DATA)
]
licence_files = runpy.run_path(str(HERE / "notices.py"))["licence_files"]
sources = [source for _, source, _ in (*analysis.pure, *analysis.binaries, *analysis.datas)]
licences = [
    (f"app/resources/licences/{name}", str(path), "DATA") for name, path in licence_files(sources, BUILD).items()
]

archive = PYZ(analysis.pure)
common = {"exclude_binaries": True, "upx": False}
if sys.platform == "win32":
    common["icon"] = str(BUILD / "pulsebench.ico")
programs = [EXE(archive, analysis.scripts, name="pulsebench", console=sys.platform != "darwin", **common)]
if sys.platform == "win32":  # A Windows program has either a console or none.
    programs.append(EXE(archive, analysis.scripts, name="pulsebench-window", console=False, **common))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, licences, name="pulsebench", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="PulseBench.app",
        icon=str(BUILD / "pulsebench.icns"),
        bundle_identifier="org.pulsebench.PulseBench",
        version=__version__,
        info_plist={
            # Without this entry, macOS ends the program at its first use of Bluetooth.
            "NSBluetoothAlwaysUsageDescription": "PulseBench records from Bluetooth pulse and bed sensors.",
            "NSHighResolutionCapable": True,
        },
    )
