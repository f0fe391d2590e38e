"""Finds the licence files of whatever the stand-alone application bundles."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_LICENCE = re.compile(r"licen[cs]e|copying|copyright|notice|\.spdx$", re.IGNORECASE)
_CODE_SUFFIXES = (".py", ".pyc", ".pyi")


def licence_files(sources: Iterable[str], scratch: Path) -> dict[str, Path]:
    """For the bundled files `sources`: each licence file, by its name under resources/licences."""
    bundled = {_normal(source) for source in sources if source}
    found = {"PulseBench.txt": ROOT / "LICENSE"}
    listing = [f"Python {sys.version.split()[0]}"]
    for distribution in sorted(metadata.distributions(), key=lambda x: x.name.lower()):
        files = {str(file): _normal(str(file.locate())) for file in distribution.files or ()}
        # PyInstaller's own start-up code is in every executable.
        if bundled.isdisjoint(files.values()) and distribution.name.lower() != "pyinstaller":
            continue
        bundled -= set(files.values())
        listing.append(f"{distribution.name} {distribution.version}: {_terms(distribution)}")
        for name, path in files.items():
            if _LICENCE.search(name) and not name.endswith(_CODE_SUFFIXES) and not name.startswith(".."):
                inside = re.sub(r"^[^/]+\.dist-info/(licenses/)?", "", name)
                found[f"bundled/{distribution.name}/{inside}"] = Path(path)
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        found["bundled/Python/LICENSE.txt"] = Path(folder, "LICENSE.txt")
        if found["bundled/Python/LICENSE.txt"].is_file():
            break
    for package in _debian_packages(path for path in bundled if ".so" in Path(path).suffixes):
        listing.append(f"{package}: a system library; see system/{package}.txt")
        found[f"bundled/system/{package}.txt"] = Path("/usr/share/doc", package, "copyright")
    found["bundled/CONTENTS.txt"] = scratch / "CONTENTS.txt"
    found["bundled/CONTENTS.txt"].write_text("\n".join(listing) + "\n", encoding="utf-8")
    for name in [name for name, path in found.items() if not path.is_file()]:
        print(f"warning: {found.pop(name)} is absent, so its licence is not included", file=sys.stderr)
    return found


def _normal(path: str) -> str:
    return os.path.realpath(path)


def _terms(distribution: metadata.Distribution) -> str:
    fields = distribution.metadata
    classified = [x.rpartition(":: ")[2] for x in fields.get_all("Classifier", []) if x.startswith("License ::")]
    stated = fields.get_all("License-Expression") or classified or fields.get_all("License") or ["see its files"]
    return ", ".join(stated).partition("\n")[0]


def _debian_packages(libraries: Iterable[str]) -> list[str]:
    """The owners of the system libraries that a Linux build carries."""
    # The package database may know /usr/lib/x as /lib/x.
    patterns = [f"*{path.removeprefix('/usr')}" for path in libraries if path.startswith(("/usr/", "/lib"))]
    if not patterns or not shutil.which("dpkg-query"):
        return []
    done = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, encoding="utf-8", check=False)
    return sorted({line.partition(":")[0] for line in done.stdout.splitlines() if not line.startswith("diversion")})
