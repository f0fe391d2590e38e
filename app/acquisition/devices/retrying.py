"""What all instruments share: a thread that connects, reports faults and tries again."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from app.acquisition.source import Sink, State, Stream
from app.errors import Cancelled, DeviceError
from app.text import tr

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Backoff:
    first_s: float = 0.25
    longest_s: float = 5.0
    steady_s: float = 5.0  # after streaming for this long, the next fault starts from `first_s` again


BACKOFF = Backoff()


class Fault(DeviceError):
    """Ends one connection. `reason` is the English word stored with the gap."""

    def __init__(self, message: str, reason: str = "disconnected") -> None:
        super().__init__(message)
        self.reason = reason


class Setback(Fault):
    """A fault that the next attempt has a remedy for, so it raises no alarm before the first data."""


class Attempt:
    """One connection's view of the sink."""

    def __init__(self, sink: Sink, stopping: threading.Event, hopeful: bool = True) -> None:
        """`hopeful` is False if the last attempt reached the device and failed, so that its alarm should stand."""
        self.sink, self.stopping = sink, stopping
        self.streaming_since_s: float | None = None
        self.hopeless = False  # it reached the device, and failed with no remedy in sight
        self._hopeful, self._reached, self._reported = hopeful, False, False

    def waiting(self, text: str) -> None:
        """Say what is being waited for, now that the device has been found."""
        self._reached = True
        self.sink.state(State.STARTING if self._hopeful else State.CONNECTING, text)

    def alarm(self, message: str) -> None:
        """Raise the alarm but keep the connection. The next data ends it."""
        self.sink.state(State.FAULT, message)

    def block(self, first: int, samples: np.ndarray, arrival_s: float) -> None:
        if self._may_deliver(arrival_s):
            self.sink.block(first, samples, arrival_s)

    def intervals(self, bpm: float, rr_s: list[float], arrival_s: float) -> None:
        if self._may_deliver(arrival_s):
            self.sink.intervals(bpm, rr_s, arrival_s)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Raise the alarm for a fault before the device is closed, which can take seconds."""
        try:
            yield
        except Fault as fault:
            self.report(fault)
            raise

    def report(self, fault: Fault) -> None:
        if not self._reported and not self.stopping.is_set():
            self._reported, self.hopeless = True, self._reached and not isinstance(fault, Setback)
            if self.streaming_since_s is not None:
                self.sink.restart(fault.reason)
            elif isinstance(fault, Setback):
                self.sink.state(State.CONNECTING, str(fault))
                return
            self.sink.state(State.FAULT, str(fault))

    def _may_deliver(self, arrival_s: float) -> bool:
        if self.stopping.is_set():
            return False
        if self.streaming_since_s is None:
            self.streaming_since_s = arrival_s
            self.sink.state(State.STREAMING)
        return True


class RetryingSource:
    """A `DeviceSource` whose subclass supplies only `acquire`."""

    STOP_TIMEOUT_S = 8.0

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None

    @property
    def stream(self) -> Stream:
        return self._stream

    def acquire(self, attempt: Attempt) -> None:
        """Connect, deliver until `attempt.stopping` is set or a `Fault` is raised, and release the device."""
        raise NotImplementedError

    def start(self, sink: Sink) -> None:
        self.stop()
        self._stopping = threading.Event()
        name = f"source {self._stream.name}"
        self._thread = threading.Thread(target=self._run, args=(sink, self._stopping), name=name, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread:
            self._thread.join(self.STOP_TIMEOUT_S)
            self._thread = None

    def _run(self, sink: Sink, stopping: threading.Event) -> None:
        sink.state(State.CONNECTING)
        wait_s, hopeful = BACKOFF.first_s, True
        while not stopping.is_set():
            attempt = Attempt(sink, stopping, hopeful)
            try:
                self.acquire(attempt)
            except Cancelled:
                return
            except Fault as fault:
                attempt.report(fault)
            except Exception as error:
                # Drivers raise outside their own error families, and the recording must outlive that.
                log.exception("Unexpected failure of %s", self._stream.name)
                attempt.report(Fault(tr("The device failed ({cause}). Reconnect it.", cause=repr(error)), "error"))
            if attempt.streaming_since_s is not None and sink.now_s() - attempt.streaming_since_s > BACKOFF.steady_s:
                wait_s = BACKOFF.first_s
            hopeful = not attempt.hopeless
            stopping.wait(wait_s)
            wait_s = min(2 * wait_s, BACKOFF.longest_s)
