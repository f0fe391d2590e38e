"""Sets PulseBench up in this folder, then runs it. Needs only Python 3.11 or newer.

python run.py                   open the window with the simulated rig
python run.py ARGS...           run `pulsebench ARGS...`
python run.py test [ARGS]       check style, types and imports, then run `pytest ARGS`
python run.py benchmark [ARGS]  measure speed and accuracy beside other programs
python run.py build             make the stand-alone application in dist/, and try it
"""

from __future__ import annotations  # so that an old Python gets as far as the message about its age

import hashlib
import importlib.util
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent
OLDEST_PYTHON = (3, 11)
NEWEST_PINNED_PYTHON = (3, 14)
BLAS_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

# Debian packages. Of "a|b" either will do, and the first is installed. Windows and macOS need none.
WINDOW_PACKAGES = (
    *("libdbus-1-3", "libegl1", "libfontconfig1", "libfreetype6", "libgl1", "libglib2.0-0", "libzstd1"),
    *("libx11-6", "libx11-xcb1", "libxkbcommon0", "libxkbcommon-x11-0", "libxcb1", "libxcb-cursor0"),
    *("libxcb-icccm4", "libxcb-image0", "libxcb-keysyms1", "libxcb-randr0", "libxcb-render0", "libxcb-render-util0"),
    *("libxcb-shape0", "libxcb-shm0", "libxcb-sync1", "libxcb-util1", "libxcb-xfixes0", "libxcb-xkb1"),
    "fonts-dejavu-core",
    "fonts-noto-cjk|fonts-wqy-microhei|fonts-wqy-zenhei",
)
SCREEN_PACKAGES = ("xvfb", "xauth")
# Debian's own Python comes without its headers, which pyedflib may need, and its shared library, for PyInstaller.
PYTHON_PACKAGES = (f"libpython3.{sys.version_info[1]}-dev",) if sys.base_prefix == "/usr" else ()
TEST_TOOLS = ("gcc", "libc6-dev", "dbus-daemon|dbus", "poppler-utils")
TEST_PACKAGES = (*WINDOW_PACKAGES, *SCREEN_PACKAGES, *PYTHON_PACKAGES, *TEST_TOOLS)
BUILD_PACKAGES = (*WINDOW_PACKAGES, *SCREEN_PACKAGES, *PYTHON_PACKAGES, "binutils")


class SetupError(Exception):
    """Shown with no traceback."""


def say(text: str) -> None:
    """On stderr, as stdout belongs to the command that was asked for."""
    print(f"run.py: {text}", file=sys.stderr, flush=True)


def succeeds(*command: str | Path, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else sys.__stderr__
    try:
        return subprocess.run(command, stdout=output, stderr=output, cwd=ROOT, check=False).returncode == 0
    except OSError:
        return False


def is_debian() -> bool:
    return sys.platform == "linux" and bool(shutil.which("dpkg-query") and shutil.which("apt-get"))


def installed_packages() -> set[str]:
    """With the names that they provide, as newer releases rename libraries (libglib2.0-0t64)."""
    command = ["dpkg-query", "--show", "--showformat=${db:Status-Status},${Package},${Provides}\n"]
    listing = subprocess.run(command, capture_output=True, encoding="utf-8", check=False).stdout
    rows = [line.split(",") for line in listing.splitlines()]
    return {name.split()[0] for status, *names in rows if status == "installed" for name in names if name}


def install_system_packages(wanted: Sequence[str]) -> None:
    if not is_debian():
        return
    present = installed_packages()
    missing = [choices.split("|")[0] for choices in wanted if present.isdisjoint(choices.split("|"))]
    if not missing:
        return
    names = " ".join(missing)
    remedy = f"Have an administrator run:\n  sudo apt-get update && sudo apt-get install {names}"
    as_root: list[str] = []
    if sys.platform == "linux" and os.geteuid() != 0:
        if not shutil.which("sudo"):
            raise SetupError(f"System packages are missing, and installing them needs root. {remedy}")
        as_root = ["sudo"] if sys.stdin and sys.stdin.isatty() else ["sudo", "--non-interactive"]
    say(f"installing system packages: {names}")
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"]
    succeeds(*apt, "update")  # One unreachable source fails this, yet the others may have all that we need.
    if not succeeds(*apt, "install", "--yes", "--no-install-recommends", *missing):
        raise SetupError(f"The system packages could not be installed. {remedy}")


@contextmanager
def one_at_a_time(path: Path) -> Iterator[None]:
    """A second start would otherwise take the first one's unfinished environment for a broken one."""
    with path.open("ab") as file:
        waited = False
        while True:
            try:
                if sys.platform == "win32":
                    import msvcrt

                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                else:
                    import fcntl

                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except (BlockingIOError, PermissionError):
                if not waited:
                    say("waiting for another set-up in this folder to finish")
                waited = True
                time.sleep(0.5)
            except OSError:  # Some network drives have no locks.
                break
        yield


class Environment:
    """A virtual environment that holds the project, editable, at the pinned versions."""

    def __init__(self, name: str = ".venv", pins: str = "pins.txt") -> None:
        self.folder = ROOT / name
        self.pins = ROOT / "packaging" / pins
        self.programs = self.folder / ("Scripts" if os.name == "nt" else "bin")
        self.python = self.programs / ("python.exe" if os.name == "nt" else "python")
        self._stamp = self.folder / "pulsebench-setup.json"

    def prepare(self, *extras: str) -> None:
        if self.is_ready(extras):
            return
        with one_at_a_time(ROOT / ".venv.lock"):
            if self.is_ready(extras):
                return
            stamp = self._read_stamp()
            wanted = sorted({*extras, *stamp.get("extras", ())})
            moved = stamp.get("folder", str(self.folder)) != str(self.folder)
            # What an install that failed under another Python left behind is not worth keeping.
            same_python = "" if stamp else f"; assert sys.version_info[:2] == {sys.version_info[:2]}"
            if not moved and self._runs("import pip" + same_python):
                self._install(wanted)
                if not self._fault():
                    self.mark_ready(wanted)
                    return
            self._create()
            self._install(wanted)
            fault = self._fault()
            if fault:
                raise SetupError(f"The packages were installed, but do not load: {fault}\nSee docs/install.md.")
            self.mark_ready(wanted)

    def is_ready(self, extras: Sequence[str]) -> bool:
        stamp = self._read_stamp()
        return (
            stamp.get("folder") == str(self.folder)
            and stamp.get("recipe") == self._recipe()
            and set(extras) <= set(stamp.get("extras", ()))
            and set(stamp.get("contents", ())) <= self._contents()
            and self._runs("import app")
        )

    def mark_ready(self, extras: Sequence[str]) -> None:
        stamp = {"folder": str(self.folder), "recipe": self._recipe(), "extras": list(extras)}
        self._stamp.write_text(json.dumps({**stamp, "contents": sorted(self._contents())}), encoding="utf-8")

    def _read_stamp(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._stamp.read_text(encoding="utf-8")))
        except (OSError, TypeError, ValueError):
            return {}

    def _recipe(self) -> str:
        return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + self.pins.read_bytes()).hexdigest()

    def _contents(self) -> set[str]:
        patterns = ("Lib/site-packages/*", "lib/*/site-packages/*")
        return {path.name for pattern in patterns for path in self.folder.glob(pattern)} - {"__pycache__"}

    def _runs(self, code: str) -> bool:
        check = f"import sys; assert sys.prefix != sys.base_prefix and sys.version_info >= {OLDEST_PYTHON}"
        return succeeds(self.python, "-I", "-c", f"{check}; {code}", quiet=True)

    def _fault(self) -> str:
        """Why the environment does not work, if it does not: pip trusts its records, even with the files gone."""
        code = (
            "import importlib.metadata as m, os, sys, app.cli, h5py, scipy.signal, PySide6\n"
            "for d in m.distributions():\n"
            "    for name in [row.rsplit(',', 2)[0] for row in (d.read_text('RECORD') or '').splitlines()]:\n"
            "        if name.endswith(('.py', '.so', '.pyd', '.dll')) and not os.path.exists(d.locate_file(name)):\n"
            "            sys.exit(name + ' is missing')"
        )
        done = subprocess.run([self.python, "-I", "-c", code], capture_output=True, errors="replace", check=False)
        return (done.stderr.strip() or "Python crashed").splitlines()[-1] if done.returncode else ""

    def _create(self) -> None:
        # If this was started with the environment's own Python, that is about to be deleted.
        python = getattr(sys, "_base_executable", sys.executable)
        say(f"making {self.folder.name}")
        if self.folder.is_symlink() or self.folder.is_file():
            self.folder.unlink()
        elif self.folder.exists():
            shutil.rmtree(self.folder)
        if importlib.util.find_spec("ensurepip") is None:  # Debian packages it apart from Python.
            bare = succeeds(python, "-m", "venv", "--without-pip", self.folder, quiet=True)
            if bare and succeeds(python, "-m", "pip", "--python", self.python, "install", "pip", quiet=True):
                return
            install_system_packages([f"python3.{sys.version_info.minor}-venv"])
        if not succeeds(python, "-m", "venv", self.folder):
            raise SetupError(f"{self.folder} could not be made. Check that the disk has room and Python has venv.")

    def _install(self, extras: Sequence[str]) -> None:
        say(f"installing Python packages into {self.folder.name}; the first time takes a few minutes")
        options = ["--quiet", "--disable-pip-version-check", "--prefer-binary", "--editable", f".[{','.join(extras)}]"]
        if sys.version_info[:2] > NEWEST_PINNED_PYTHON:
            say("this Python is newer than the pinned packages, so the latest are tried, which are untested")
            remedy = f"Some may not be ready for this Python. Start run.py with Python 3.{NEWEST_PINNED_PYTHON[1]}."
        else:
            options += ["--constraint", str(self.pins.relative_to(ROOT))]
            remedy = "Check the network, the free disk space (2 GB) and the systems in docs/install.md, and try again."
        if not succeeds(self.python, "-I", "-m", "pip", "install", *options):
            raise SetupError(f"The Python packages could not be installed; pip's reason is above.\n{remedy}")


def hand_over(*command: str | Path) -> int:
    """Become the command, so that Ctrl-C and a kill reach it directly."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # The console sends it to the child too, which must finish its file.
    return subprocess.call(command)


def run_pulsebench(arguments: list[str]) -> int:
    try:
        install_system_packages(WINDOW_PACKAGES)
    except SetupError as error:
        say(f"{error}\nUntil then the window and reports may fail, or show no Chinese.")
    environment = Environment()
    environment.prepare("formats")
    # -P: a folder named `app` in the user's working directory must not stand in for ours.
    return hand_over(environment.python, "-P", "-m", "app", *(arguments or ["--demo"]))


def run_tests(arguments: list[str]) -> int:
    install_system_packages(TEST_PACKAGES)
    environment = Environment()
    environment.prepare("formats", "test")
    module = (environment.python, "-m")
    checks: dict[str, Sequence[str | Path]] = {
        "ruff check": (*module, "ruff", "check", "."),
        "ruff format": (*module, "ruff", "format", "--check", "."),
        "mypy": (*module, "mypy"),
        "lint-imports": (environment.programs / "lint-imports",),
        "pytest": (*module, "pytest", "-n", "2", *arguments),
    }
    variables = {**os.environ, **dict.fromkeys(BLAS_THREAD_VARIABLES, "1")}
    failed = []
    for name, command in checks.items():
        say(name)
        if subprocess.call(command, cwd=ROOT, env=variables):
            failed.append(name)
    if failed:
        say(f"failed: {', '.join(failed)}")
    return 1 if failed else 0


def run_benchmarks(arguments: list[str]) -> int:
    install_system_packages(TEST_PACKAGES)
    environment = Environment(".venv-benchmark", "pins-benchmark.txt")  # The peers' versions clash with ours.
    environment.prepare("formats", "test", "benchmark")
    os.chdir(ROOT)
    return hand_over(environment.python, "-m", "tests.benchmarks", *arguments)


def run_build(arguments: list[str]) -> int:
    install_system_packages(BUILD_PACKAGES)
    environment = Environment()
    environment.prepare("formats", "build")
    return hand_over(environment.python, ROOT / "packaging" / "build.py", *arguments)


def main(arguments: list[str]) -> int:
    commands = {"test": run_tests, "benchmark": run_benchmarks, "build": run_build}
    try:
        if sys.version_info[:2] < OLDEST_PYTHON:
            raise SetupError(f"PulseBench needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
        if sys.maxsize < 2**32:
            raise SetupError("PulseBench needs a 64-bit Python, and this is a 32-bit one.")
        if arguments in (["-h"], ["--help"]):
            print(__doc__, flush=True)
        if arguments and arguments[0] in commands:
            return commands[arguments[0]](arguments[1:])
        return run_pulsebench(arguments)
    except SetupError as error:
        say(str(error))
    except OSError as error:
        say(f"Set-up failed: {error}\nClose any running PulseBench, and check that you may write to {ROOT}.")
    except KeyboardInterrupt:
        say("interrupted; run it again to carry on.")
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
