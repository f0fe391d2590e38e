"""Labels and markers made while recording."""

import math
from dataclasses import replace

from app.acquisition.recorder import Recorder
from app.session.annotations import ALL_CHANNELS, Label, Marker
from app.session.change import Change


class LiveMarks:
    """A span is journalled as it opens, so a kill cannot lose it."""

    def __init__(self, recorder: Recorder, rater: str) -> None:
        self._recorder, self._rater = recorder, rater
        self._markers = 0
        self.open: dict[str, Label] = {}  # by channel

    def toggle(self, value: str, channel: str) -> None:
        """Close the span of this value, or open one, closing whatever it replaces."""
        now_s = self._recorder.elapsed_s
        closes = self.is_open(value, channel)
        replaced = [name for name in self.open if name == channel or (channel == ALL_CHANNELS and not closes)]
        changed = [replace(self.open.pop(name), end_s=now_s) for name in replaced]
        if not closes:
            self.open[channel] = Label(now_s, math.inf, value, channel, self._rater)
            changed.append(self.open[channel])
        self._recorder.annotate(Change(changed))

    def is_open(self, value: str, channel: str) -> bool:
        return channel in self.open and self.open[channel].value == value

    def drop_marker(self, text: str = "") -> None:
        self._markers += 1
        self._recorder.annotate(Change([Marker(self._recorder.elapsed_s, text or str(self._markers))]))
