"""Tries a file in a helper process before this one reads it.

The HDF5 library trusts a file's structure: one wrong bit can make it loop for ever or crash, and no thread can stop
it. A session with an intact seal needs no trial.
"""

import atexit
import faulthandler
import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import h5py

from app.session.files import stamp

FLAG = "--try-sessions"  # a frozen application has no interpreter to start, so it starts itself with this
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from app.session.trial import serve; serve()"
_STEP_PROCESSOR_S = 2.0  # for one member of the file; a sound one takes milliseconds
_STEP_S = 15.0 if sys.platform == "win32" else 120.0  # Windows has no timer of processor time.


class _Helper:
    """Started when first needed, and kept for further files. It ends when its input closes."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def survives(self, path: Path) -> bool:
        with self._turn:
            if self._process and self._process.poll() is not None:
                self.stop()
            if not (self._process or self._start()):
                return True  # No reason to refuse every older session.
            try:
                survived = self._answers(json.dumps(str(path)).encode("ascii") + b"\n")
            except BaseException:
                self.stop()
                raise
            if not survived:
                self.stop()
            return survived

    def _start(self) -> bool:
        arguments = [FLAG] if getattr(sys, "frozen", False) else ["-c", _SERVE, *map(str, sys.path)]
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable or "", *arguments],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            if self._answers(b"\n"):
                return True
        self.stop()
        return False

    def _answers(self, line: bytes) -> bool:
        assert self._process and self._process.stdin and self._process.stdout
        with suppress(OSError):
            self._process.stdin.write(line)
            return any(answer.endswith(b"survived\n") for answer in self._process.stdout)
        return False

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with process:
                process.kill()


@lru_cache(maxsize=1)
def _helper(_process_id: int) -> _Helper:
    """A forked process must not share its parent's."""
    helper = _Helper()
    atexit.register(lambda: helper.stop() if os.getpid() == _process_id else None)
    return helper


@lru_cache(maxsize=4096)
def _survives(path: Path, _stamp: tuple[int, ...]) -> bool:
    return _helper(os.getpid()).survives(path)


def survives(path: Path) -> bool:
    """Whether reading `path` ends, be it with an error."""
    return _survives(path.absolute(), stamp(path))


def _allow_one_step(allowed: bool = True) -> None:
    """Both timers end the process without the interpreter's help."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, _STEP_PROCESSOR_S * allowed)
    if allowed:
        faulthandler.dump_traceback_later(_STEP_S, exit=True, file=1)
    else:
        faulthandler.cancel_dump_traceback_later()


def _read(member: Any) -> None:
    for key in member.attrs:
        with suppress(Exception):
            member.attrs[key]
    if isinstance(member, h5py.Dataset):
        if member.chunks:
            member.id.chunk_iter(lambda _chunk: None)
        if member.size and member.dtype.itemsize < 1 << 28:
            member[(slice(1),) * member.ndim]
    elif isinstance(member, h5py.Group):
        list(member)


def _walk(group: h5py.Group, seen: set[Any]) -> None:
    """Carries on past errors, as a reader might."""
    for name in group:
        _allow_one_step()
        with suppress(Exception):
            if isinstance(group.get(name, getlink=True), h5py.HardLink) and (member := group[name]).id not in seen:
                seen.add(member.id)
                with suppress(Exception):
                    _read(member)
                if isinstance(member, h5py.Group):
                    _walk(member, seen)


def serve() -> int:
    """The helper process: reads each file that it is sent, and answers if it still can."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with open(0, "rb", closefd=False) as requests:  # By number, since a windowed program has no sys.stdin.
        for line in requests:
            _allow_one_step()
            with suppress(Exception), h5py.File(json.loads(line), "r") as file:
                with suppress(Exception):
                    _read(file)
                _walk(file, set())
            _allow_one_step(False)
            os.write(1, b"survived\n")
    return 0
