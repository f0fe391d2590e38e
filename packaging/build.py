"""Makes the stand-alone application in dist/, then tries it. Start it with `python run.py build`."""

import argparse
import io
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QBuffer, QSize
from PySide6.QtGui import QImageReader

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"


def make_icons(folder: Path) -> None:
    reader = QImageReader(str(ROOT / "resources" / "icon.svg"))
    reader.setScaledSize(QSize(1024, 1024))
    png = QBuffer()
    reader.read().save(png, "PNG")  # type: ignore[call-overload]
    image = Image.open(io.BytesIO(png.data().data()))
    folder.mkdir(parents=True, exist_ok=True)
    for suffix in ("ico", "icns"):
        image.save(folder / f"pulsebench.{suffix}")


def add_desktop_entry(folder: Path) -> None:
    shutil.copy(ROOT / "resources" / "icon.svg", folder / "pulsebench.svg")
    for name in ("pulsebench.desktop", "add-to-menu.sh"):
        shutil.copy(HERE / name, folder)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py build", description=__doc__)
    parser.add_argument("--no-smoke", action="store_true", help="do not try the application afterwards")
    args = parser.parse_args()
    make_icons(BUILD)
    options = ["--noconfirm", "--log-level=WARN", f"--workpath={BUILD}", f"--distpath={DIST}"]
    print("Building; this takes a few minutes.", flush=True)
    if subprocess.call([sys.executable, "-m", "PyInstaller", *options, HERE / "pulsebench.spec"]):
        return 1
    folder = DIST / "PulseBench.app" / "Contents" / "MacOS" if sys.platform == "darwin" else DIST / "pulsebench"
    if sys.platform == "linux":
        add_desktop_entry(folder)
    program = folder / ("pulsebench.exe" if sys.platform == "win32" else "pulsebench")
    print(f"Built {program}", flush=True)
    return 0 if args.no_smoke else subprocess.call([sys.executable, HERE / "smoke.py", program])


if __name__ == "__main__":
    sys.exit(main())
