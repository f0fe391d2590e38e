"""The clock and the thread of sources that need no hardware, in real time or faster."""

import threading
import time
from collections.abc import Callable

from app.acquisition.source import Sink, State, Stream
from app.log import log_unexpected

_TICK_S = 0.02
_LONGEST_STEP_S = 4.0


class Pace:
    """Its time never runs far ahead of the samples, however high the speed."""

    def __init__(self, speed: float = 1.0) -> None:
        self._speed = speed
        self._origin = time.perf_counter()
        self._reached_s = 0.0
        self._steps: list[Callable[[float], None]] = []
        self._lock = threading.Lock()
        self._running = False

    def now_s(self) -> float:
        if not self._running:
            return self._reached_s
        return min((time.perf_counter() - self._origin) * self._speed, self._reached_s + _LONGEST_STEP_S)

    def join(self, step: Callable[[float], None]) -> None:
        with self._lock:
            self._steps.append(step)
            if not self._running:
                self._origin, self._running = time.perf_counter() - self._reached_s / self._speed, True
                threading.Thread(target=self._run, name="pace", daemon=True).start()

    def leave(self, step: Callable[[float], None]) -> None:
        with self._lock:
            if step in self._steps:
                self._steps.remove(step)

    def _run(self) -> None:
        while True:
            behind_s = (time.perf_counter() - self._origin) * self._speed - self._reached_s
            time.sleep(_TICK_S if behind_s < _LONGEST_STEP_S else _TICK_S / 50)
            with self._lock:
                self._reached_s = self.now_s()
                if not self._steps:
                    self._running = False
                    return
                for step in self._steps:
                    step(self._reached_s)


class PacedSource:
    """A source that makes its samples as its pace asks for them."""

    def __init__(self, stream: Stream, pace: Pace) -> None:
        self.stream, self._pace = stream, pace
        self._sink: Sink | None = None

    def deliver(self, sink: Sink, until_s: float) -> None:
        raise NotImplementedError

    def start(self, sink: Sink) -> None:
        self._sink = sink
        self._pace.join(self._step)

    def stop(self) -> None:
        self._pace.leave(self._step)

    def _step(self, until_s: float) -> None:
        if sink := self._sink:
            try:
                self.deliver(sink, until_s)
            except Exception as error:  # noqa: BLE001 - one source's failure is its alarm; the others go on
                sink.state(State.FAULT, log_unexpected(error))
                self._sink = None
