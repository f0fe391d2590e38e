"""`pulsebench record`: record with no window."""

import argparse
import math
import re
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from app.acquisition.recorder import Recorder
from app.commands.console import positive_number, progress_bar
from app.commands.import_options import add_import_options, import_options
from app.errors import Cancelled, DeviceError, StorageError
from app.operations.recording.bench import Bench, Setup, demo_setup, replay_setup, rig_setup
from app.operations.recording.protocol import Protocol, ProtocolRun, find_protocol, load_protocol
from app.operations.recording.recovery import finish, free_path
from app.session import spans
from app.session.files import refuse_existing
from app.session.reader import read_session
from app.session.timing import timing_warnings
from app.text import clock_text

_POLL_S = 0.02
_FAULT_PATIENCE_S = 30.0  # without --wait: since a missing device last made progress,
_LONGEST_WAIT_S = 300.0  # and in all
_FIRST_WORD_S = 5.0
_QUIET_WAIT_S = 2.0  # a shorter wait is not worth a word


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--demo", action="store_true", help="the simulated rig")
    source.add_argument("--rig", type=Path, metavar="RIG.toml", help="the instruments of a rig file")
    source.add_argument("--replay", type=Path, metavar="FILE", help="a session or any importable file")
    parser.add_argument("--out", type=Path, required=True, metavar="S.h5")
    parser.add_argument("--seconds", type=positive_number, default=math.inf, metavar="N", help="stop after N seconds")
    parser.add_argument("--speed", type=positive_number, default=1.0, metavar="X", help="for --demo and --replay")
    parser.add_argument("--protocol", metavar="FILE", help="a protocol file, or the name of a shipped one")
    parser.add_argument("--subject", default="", metavar="CODE")
    parser.add_argument("--operator", default="", metavar="NAME")
    parser.add_argument("--notes", default="", metavar="TEXT")
    parser.add_argument(
        "--wait", type=positive_number, metavar="S", help="keep trying this long for every device to deliver"
    )
    parser.add_argument("--fallback", type=Path, metavar="DIR", help="carry on there if the disk fills or vanishes")
    parser.add_argument("--force", action="store_true", help="replace an existing file")
    add_import_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.rig and args.speed != 1:
        raise argparse.ArgumentTypeError("--speed works only with --demo and --replay")
    refuse_existing(args.out, args.force)
    protocol = load_protocol(find_protocol(args.protocol)) if args.protocol else None
    setup = _setup(args)
    with _interrupts() as interrupted:
        with closing(Bench(setup)) as bench:
            _await_devices(bench, args.wait, interrupted)
            texts = {"subject": args.subject, "operator": args.operator, "notes": args.notes}
            bench.record(args.out, {**texts, "protocol": protocol.name if protocol else ""}, args.seconds, args.force)
            try:
                _watch(bench, protocol, args.fallback, interrupted)
            finally:
                recorder = bench.stop()
        with closing(recorder.journal):
            path = _finish(recorder)
    _report(path)
    return 0


def _report(path: Path) -> None:
    with read_session(path) as session:
        print(f"saved {path} ({clock_text(session.duration_s)})")
        if session.info.source == "rig":
            for device, channel in {channel.info.device: channel for channel in session.channels.values()}.items():
                if len(gaps_s := channel.gaps_s()):
                    print(f"{device}: {spans.length(gaps_s):.2f} s are missing (gaps: {len(gaps_s)})", file=sys.stderr)
            for warning in timing_warnings(session):
                print(f"WARNING {warning}", file=sys.stderr)


def _setup(args: argparse.Namespace) -> Setup:
    if args.replay:
        from app.operations.exchange.importing import open_any

        with progress_bar("reading") as progress:
            return replay_setup(open_any(args.replay, import_options(args), progress), args.replay.name, args.speed)
    return rig_setup(args.rig) if args.rig else demo_setup(args.speed)


@contextmanager
def _interrupts() -> Iterator[threading.Event]:
    """Ctrl-C and a request to terminate stop the recording in good order, and cannot break its finishing."""
    interrupted = threading.Event()
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    previous = {number: signal.signal(number, lambda *_: interrupted.set()) for number in numbers}
    try:
        yield interrupted
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _await_devices(bench: Bench, wait_s: float | None, interrupted: threading.Event) -> None:
    began_s = hopeful_s = time.monotonic()
    said: set[str] = set()
    while silent := bench.not_delivering():
        if interrupted.is_set():
            raise Cancelled
        now_s = time.monotonic()
        if not all(status.alarm for status in silent):
            hopeful_s = now_s
        lines = [f"{status.name}: {status.alarm or status.waiting or 'Still connecting.'}" for status in silent]
        last_s = began_s + wait_s if wait_s else min(hopeful_s + _FAULT_PATIENCE_S, began_s + _LONGEST_WAIT_S)
        # A driver may take longer to load than a short wait lasts, and the message should name its fault.
        unheard = now_s < began_s + _FIRST_WORD_S and not all(status.alarm or status.waiting for status in silent)
        if now_s > last_s and not unheard:
            raise DeviceError("\n  ".join(["Nothing was recorded, because not every device is delivering.", *lines]))
        for line in lines if now_s - began_s > _QUIET_WAIT_S else ():
            if line not in said:
                said.add(line)
                print(f"waiting for {line}", file=sys.stderr, flush=True)
        time.sleep(_POLL_S)


def _watch(bench: Bench, protocol: Protocol | None, fallback: Path | None, interrupted: threading.Event) -> None:
    recorder = bench.recorder
    assert recorder
    while not (any(feed.heard_at for feed in bench.engine.feeds) or bench.is_complete() or interrupted.is_set()):
        time.sleep(_POLL_S)
    print(f"recording to {recorder.path}; Ctrl-C stops", flush=True)
    steps = _Steps(protocol, recorder) if protocol else None
    alarms: dict[str, str] = {}
    warned: set[tuple[str, str]] = set()
    while not (interrupted.is_set() or bench.is_complete()):
        for status in bench.engine.statuses():
            if status.alarm != alarms.get(status.name, ""):
                alarms[status.name] = status.alarm
                _alarm(recorder, f"ALARM {status.name}: {status.alarm}" if status.alarm else f"{status.name} is back")
            if status.warning and (kind := (status.name, re.sub(r"[\d.]", "", status.warning))) not in warned:
                warned.add(kind)  # once, though the measured rate in it keeps changing
                _alarm(recorder, f"WARNING {status.name}: {status.warning}")
            if status.alarm and bench.setup.replayed:
                raise StorageError(status.alarm)
        if recorder.failure:
            if not fallback:
                break
            _alarm(recorder, f"ALARM {recorder.failure}")
            first = recorder.path
            whole = recorder.move(free_path(fallback / first.name))
            _alarm(
                recorder, f"carrying on in {recorder.path}" + ("" if whole else f'; recover the start from "{first}"')
            )
            fallback = None
        if steps:
            steps.follow()
        time.sleep(_POLL_S * 2)
    if steps:
        steps.run.stop(recorder.elapsed_s)


def _alarm(recorder: Recorder, text: str) -> None:
    print(f"{clock_text(recorder.elapsed_s)} {text}", file=sys.stderr, flush=True)


class _Steps:
    """A protocol on the console: Enter ends a step, "r" repeats it and "s" skips it."""

    def __init__(self, protocol: Protocol, recorder: Recorder) -> None:
        self.run = ProtocolRun(protocol, recorder.annotate)
        self._recorder = recorder
        self._typed: list[str] = []
        self._announced: object = None
        if sys.stdin:
            threading.Thread(target=self._read_keys, daemon=True).start()

    def _read_keys(self) -> None:
        # Unbuffered, so that the interpreter has no lock to wait on at exit.
        with suppress(OSError, ValueError), open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as keys:
            for line in keys:
                self._typed.append(line.decode("ascii", "ignore").strip().lower())

    def follow(self) -> None:
        run, now_s = self.run, self._recorder.elapsed_s
        run.tick(now_s)
        if self._typed:
            {"r": run.repeat, "s": run.skip}.get(self._typed.pop(0), run.advance)(now_s)
        if run.current is not self._announced:
            self._announced = run.current
            if step := run.planned:
                length = clock_text(step.seconds) if step.seconds else "until Enter"
                print(f"step {run.index + 1}/{len(run.protocol.steps)} {step.name} ({length}): {step.instruction}")
                sys.stdout.flush()
            else:
                self._recorder.limit_s = min(self._recorder.limit_s, now_s)


def _finish(recorder: Recorder) -> Path:
    try:
        if recorder.failure:
            raise StorageError(recorder.failure)
        with progress_bar("finishing") as progress:
            return finish(recorder.journal, progress=progress)
    except StorageError as error:
        raise StorageError(
            f'{error}\nWhat was written is kept. Finish it with: pulsebench recover "{recorder.path}" [--out OTHER.h5]'
        ) from error
