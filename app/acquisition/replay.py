"""Plays a session as if its channels were arriving from devices."""

import numpy as np

from app.acquisition.pace import Pace, PacedSource
from app.acquisition.source import Sink, State, Stream
from app.errors import InputError, PulseBenchError
from app.session.channel import Channel
from app.session.model import Session
from app.text import tr

_READ_SAMPLES = 1 << 16


class Replay(PacedSource):
    """Channels that share a clock. Samples, gaps and times come out as they went in."""

    def __init__(self, name: str, channels: list[Channel], pace: Pace) -> None:
        clock = channels[0].clock
        stream = Stream(name, clock.rate_hz, tuple(channel.info for channel in channels), {}, np.inf, clock)
        super().__init__(stream, pace)
        self._channels = channels
        self._sent = 0
        self._ahead = np.empty((len(channels), 0))

    def deliver(self, sink: Sink, until_s: float) -> None:
        total = len(self._channels[0].samples)
        due = min(total, int(np.floor(self._channels[0].clock.sample(until_s))) + 1)
        while self._sent < due:
            if not self._ahead.size:
                rows = slice(self._sent, self._sent + _READ_SAMPLES)
                try:
                    self._ahead = np.array([channel.samples[rows] for channel in self._channels])
                except PulseBenchError as error:
                    sink.state(State.FAULT, str(error))
                    return
            block, self._ahead = np.split(self._ahead, [due - self._sent], axis=1)
            sink.block(self._sent, block, until_s)
            self._sent += block.shape[1]
        if self._sent == total:
            sink.state(State.ENDED)


def replay_sources(session: Session, pace: Pace) -> list[Replay]:
    if not any(len(channel.samples) for channel in session.channels.values()):
        raise InputError(tr("The file holds no samples to replay. Choose another."))
    groups: dict[tuple[object, ...], list[Channel]] = {}
    for channel in session.channels.values():
        clock = channel.clock
        key = (len(channel.samples), clock.rate_hz, clock.knot_sample.tobytes(), clock.knot_s.tobytes())
        groups.setdefault(key, []).append(channel)
    names = ["replay"] if len(groups) == 1 else [f"replay {number + 1}" for number in range(len(groups))]
    return [Replay(name, channels, pace) for name, channels in zip(names, groups.values(), strict=True)]
