"""Runs a set of sources on one clock."""

import sys
import threading
import time
from collections.abc import Callable, Sequence

from app.acquisition.feed import DeviceStatus, Feed, Tap
from app.acquisition.source import DeviceSource
from app.session.model import Session


def continuous_s() -> float:
    """A monotonic clock that runs on while the computer sleeps, as the devices do."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    if sys.platform == "darwin":
        return time.clock_gettime(time.CLOCK_MONOTONIC_RAW)
    return time.perf_counter()  # Before Python 3.13, time.monotonic ticks only every 16 ms on Windows.


class Engine:
    """Sources deliver from `start` to `stop`, whether or not anything records them."""

    def __init__(self, sources: Sequence[DeviceSource], now_s: Callable[[], float] | None = None) -> None:
        origin = continuous_s()
        self.now_s = now_s or (lambda: continuous_s() - origin)
        self._sources = sources
        self.feeds = [Feed(index, source.stream, self.now_s) for index, source in enumerate(sources)]

    def start(self) -> None:
        for source, feed in zip(self._sources, self.feeds, strict=True):
            source.start(feed)

    def stop(self) -> None:
        """All at once, since a device that hangs can take seconds to let go."""
        threads = [threading.Thread(target=source.stop, name="stop") for source in self._sources]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()

    def set_tap(self, tap: Tap | None) -> None:
        for feed in self.feeds:
            feed.settle()
            feed.tap = tap

    def statuses(self) -> list[DeviceStatus]:
        return [feed.status() for feed in self.feeds]

    def recent(self, seconds: float) -> Session:
        """The newest samples of every channel, on the engine's clock."""
        return Session({channel.name: channel for feed in self.feeds for channel in feed.recent(seconds)})
