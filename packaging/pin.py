"""Rewrites the pinned versions from pyproject.toml, and checks that they have wheels on each system.

Needs uv on PATH. Pins that still fit are kept; arguments, such as `--upgrade-package numpy`, go to `uv pip compile`.
"""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
PINS = {
    "pins.txt": ("formats", "test", "build"),
    "pins-benchmark.txt": ("formats", "test", "benchmark"),
}
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = ("x86_64-pc-windows-msvc", "x86_64-manylinux_2_34", "aarch64-apple-darwin")
OLDEST_MACOS = "14.0"
FROM_SOURCE = ("docopt", "pyedflib")  # The first is pure Python; for the second see pyproject.toml.
HEADER = "# Written by packaging/pin.py. These are constraints: they fix versions, and install nothing themselves.\n"


def resolve(extras: tuple[str, ...], *options: str) -> subprocess.CompletedProcess[str]:
    command = ["uv", "pip", "compile", "pyproject.toml", "--no-header", "--no-annotate", "--no-python-downloads"]
    command += [f"--extra={extra}" for extra in extras]
    return subprocess.run([*command, *options], cwd=HERE.parent, capture_output=True, encoding="utf-8", check=False)


def main(options: list[str]) -> int:
    os.environ["MACOSX_DEPLOYMENT_TARGET"] = OLDEST_MACOS
    for name, extras in PINS.items():
        everywhere = ("--universal", f"--python-version={PYTHONS[0]}", "--fork-strategy=fewest")
        done = resolve(extras, *everywhere, f"--output-file={HERE / name}", *options)
        if done.returncode:
            sys.exit(done.stderr)
        (HERE / name).write_text(HEADER + done.stdout, encoding="utf-8", newline="\n")
    wheels = ["--constraints=packaging/pins.txt", "--only-binary=:all:"]
    wheels += [f"--no-binary={name}" for name in FROM_SOURCE]
    status = 0
    for system in SYSTEMS:
        for python in PYTHONS:
            done = resolve(PINS["pins.txt"], *wheels, f"--python-platform={system}", f"--python-version={python}")
            print(f"{system}, Python {python}: {done.stderr if done.returncode else 'has wheels'}")
            status |= done.returncode
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
