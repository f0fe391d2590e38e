"""Live analysis on a thread of its own. It may fall behind; nothing waits for it."""

import threading
import time
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from app.acquisition.engine import Engine
from app.errors import PulseBenchError
from app.log import log_unexpected
from app.session import spans

if TYPE_CHECKING:
    from app.operations.live_analysis import LiveResult
    from app.operations.methods import Settings

_PERIOD_S = 1.0
_SETTLED_S = 3.0  # a verdict this old is no longer revised
_ENOUGH_S = 8.0


def load_settings(profile: str) -> "Settings":
    """The settings of a profile, or the defaults. Imports scipy, so call it off the GUI thread."""
    from app.operations.methods import DEFAULTS
    from app.operations.profile import load_profile

    return load_profile(Path(profile)) if profile else DEFAULTS


class Monitor:
    """Times are on the engine's clock."""

    def __init__(self, engine: Engine, profile: str = "") -> None:
        self.engine = engine
        self.result: LiveResult | None = None
        self.error = ""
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
        if self._stopped.wait(_PERIOD_S):  # Lets the window appear before scipy is imported.
            return
        from app.operations.live_analysis import WINDOW_S, analyze_live

        try:
            settings = load_settings(profile)
        except PulseBenchError as error:
            self.error, settings = str(error), load_settings("")
        while not self._stopped.is_set():
            began = time.perf_counter()
            try:
                now_s, window = self.engine.now_s(), self.engine.recent(WINDOW_S)
                self.result = analyze_live(window, settings)
                self._keep_verdicts(self.result, now_s, window.duration_s, WINDOW_S)
            except Exception as error:  # noqa: BLE001 - shown; the recording goes on, and the next window may work
                self.result = None
                self.error = self.error or log_unexpected(error)
            spent_s = time.perf_counter() - began
            self._stopped.wait(max(_PERIOD_S - spent_s, 2 * spent_s))

    def _keep_verdicts(self, result: "LiveResult", end_s: float, delivered_s: float, window_s: float) -> None:
        if end_s < _ENOUGH_S:
            return
        fresh_s = spans.subtract([max(0.0, end_s - window_s + _SETTLED_S), end_s - _SETTLED_S], self._judged_s[-1:])
        for name, channel in result.channels.items():
            if (
                len(bad_s := spans.intersect([*(x[:2] for x in channel.bad), (delivered_s, end_s)], fresh_s))
                or name not in self._bad_s
            ):
                self._bad_s[name] = spans.union(self._bad_s[name], bad_s)
        self._judged_s = spans.union(self._judged_s, fresh_s)
