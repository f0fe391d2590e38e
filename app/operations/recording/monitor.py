"""Live analysis in a process of its own. It may fall behind, or die; nothing waits for it.

On a thread it would share the interpreter with the window, and stall frames while it worked.
"""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from app.acquisition.engine import Engine
from app.errors import PulseBenchError
from app.log import log_unexpected
from app.operations.recording.live_result import MOTION_WINDOW_S, WINDOW_S, LiveResult
from app.session import spans
from app.text import set_translator, tr

if TYPE_CHECKING:
    from app.operations.analysis.methods import Settings

_PERIOD_S = 1.0
_SETTLED_S = 3.0  # a verdict this old is no longer revised
_ENOUGH_S = 8.0
_UNSEEN_MEASURES_S = 15.0  # Measures double the work. While no lane shows them, this often keeps their lines whole.


def load_settings(profile: str) -> "Settings":
    """The settings of a profile, or the defaults. Imports scipy, so call it off the GUI thread."""
    from app.operations.analysis.methods import DEFAULTS
    from app.operations.analysis.profile import load_profile

    return load_profile(Path(profile)) if profile else DEFAULTS


def _serve(pipe: Any, profile: str) -> None:
    """Answer each window with a result and an error text, until the other end closes or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(5)
    from app.operations.recording.live_analysis import analyze_live

    @lru_cache(maxsize=1024)
    def translated(template: str) -> str:
        """By the window's process, which alone has the catalogue."""
        try:
            pipe.send(template)
            return str(pipe.recv())
        except (EOFError, OSError):
            return template

    set_translator(translated)
    try:
        settings, problem = load_settings(profile), ""
    except PulseBenchError as error:
        settings, problem = load_settings(""), str(error)
    with suppress(EOFError, OSError):
        pipe.send((None, problem))
        while True:
            (window, with_measures), result = pipe.recv(), None
            try:
                result = analyze_live(window, settings, with_measures)
            except Exception as error:  # noqa: BLE001 - shown once; the next window may work
                problem = problem or log_unexpected(error)
            pipe.send((result, problem))


def _answer(pipe: Any) -> Any:
    """What `_serve` sends next, once it has had any texts translated."""
    while isinstance(sent := pipe.recv(), str):
        pipe.send(tr(sent))
    return sent


class Monitor:
    """Times are on the engine's clock."""

    def __init__(self, engine: Engine, profile: str = "") -> None:
        self.engine = engine
        self.result: LiveResult | None = None
        self.error = ""
        self.shows_measures = False
        self._judged_s = spans.as_spans([])
        self._bad_s: defaultdict[str, np.ndarray] = defaultdict(lambda: spans.as_spans([]))
        self._stopped = threading.Event()
        threading.Thread(target=self._run, args=(profile,), name="monitor", daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def usable_shares(self, start_s: float, end_s: float) -> dict[str, float]:
        """By channel, of as much of the range as has been judged."""
        judged_s = spans.intersect(self._judged_s, [start_s, end_s])
        if not (length_s := spans.length(judged_s)):
            return {}
        return {name: spans.length(spans.subtract(judged_s, x)) / length_s for name, x in dict(self._bad_s).items()}

    def _run(self, profile: str) -> None:
        while not self._stopped.wait(_PERIOD_S * (10 if self.error else 0.5)):  # The window appears first.
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, profile), name="live analysis", daemon=True)
            try:
                with ours:
                    with theirs:
                        process.start()
                    self._converse(ours)
            except (EOFError, OSError):
                self.result, self.error = None, tr("Live analysis stopped, and will restart. Recording is unaffected.")
            if process.pid:
                process.join()

    def _converse(self, pipe: Any) -> None:
        _, self.error = _answer(pipe)
        roles = {info.role for feed in self.engine.feeds for info in feed.stream.channels}
        window_s = MOTION_WINDOW_S if "motion" in roles else WINDOW_S
        measured_s = -math.inf
        while not self._stopped.is_set():
            began, now_s, window = time.perf_counter(), self.engine.now_s(), self.engine.recent(window_s)
            pipe.send((window, self.shows_measures or abs(now_s - measured_s) >= _UNSEEN_MEASURES_S))
            self.result, self.error = _answer(pipe)
            if self.result:
                measured_s = now_s if self.result.overlays else measured_s
                self._keep_verdicts(self.result, now_s, window.duration_s)
            spent_s = time.perf_counter() - began
            self._stopped.wait(max(_PERIOD_S - spent_s, spent_s))

    def _keep_verdicts(self, result: LiveResult, now_s: float, delivered_s: float) -> None:
        if now_s < _ENOUGH_S:
            return
        fresh_s = spans.subtract([max(0.0, now_s - WINDOW_S + _SETTLED_S), now_s - _SETTLED_S], self._judged_s[-1:])
        for name, channel in result.channels.items():
            bad_s = spans.intersect([*(span[:2] for span in channel.bad), (delivered_s, now_s)], fresh_s)
            if len(bad_s) or name not in self._bad_s:
                self._bad_s[name] = spans.union(self._bad_s[name], bad_s)
        self._judged_s = spans.union(self._judged_s, fresh_s)
