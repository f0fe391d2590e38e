"""The simulated rig: a DAQ and two radio devices, each on a drifting clock of its own."""

import numpy as np

from app.acquisition.pace import Pace, PacedSource
from app.acquisition.source import Sink, Stream
from app.acquisition.subject import Subject
from app.session.channel import ChannelInfo

_RENDERED_S = 2.0

# Device: its rate, its clock's error in ppm, its longest link delay in s, and its channels' names, roles and units.
_DEVICES = {
    "DAQ": (
        1000.0,
        0.0,
        0.002,
        (("ppg_blue", "ppg_blue", "V"), ("ppg_ir", "ppg_ir", "V"), ("finger_clip", "ppg", "V"), ("ecg", "ecg", "mV")),
    ),
    "PPG": (1000.0, 60.0, 0.015, (("ppg_ear", "ppg_ear", "counts"), ("ppg_finger", "ppg_finger", "counts"))),
    "BCG": (250.0, -85.0, 0.015, (("bcg", "bcg", "mV"),)),
}


class SimulatedDevice(PacedSource):
    def __init__(self, name: str, subject: Subject, pace: Pace, rate_factor: float = 1.0) -> None:
        rate_hz, error_ppm, self._delay_s, channels = _DEVICES[name]
        infos = tuple(ChannelInfo(*channel, device=name) for channel in channels)
        super().__init__(Stream(name, rate_hz * rate_factor, infos, {"kind": "simulator"}), pace)
        self.true_rate_hz = self.stream.rate_hz * (1 + error_ppm * 1e-6)
        self._subject = subject
        self._noise, self._link = np.random.default_rng(list(_DEVICES).index(name)).spawn(2)
        self._sent = 0
        self._ahead = np.empty((len(infos), 0), np.float32)

    def deliver(self, sink: Sink, until_s: float) -> None:
        count = int((until_s - self._link.uniform(0, self._delay_s)) * self.true_rate_hz) + 1 - self._sent
        if count <= 0:
            return
        while (ready := self._ahead.shape[1]) < count:
            time_s = (self._sent + ready + np.arange(round(_RENDERED_S * self.stream.rate_hz))) / self.true_rate_hz
            more = [self._subject.signal(info.role, time_s, self._noise) for info in self.stream.channels]
            self._ahead = np.concatenate([self._ahead, more], axis=1)
        block, self._ahead = self._ahead[:, :count], self._ahead[:, count:]
        sink.block(self._sent, block, until_s)
        self._sent += count


def simulated_sources(pace: Pace, subject: Subject | None = None, rate_factor: float = 1.0) -> list[SimulatedDevice]:
    subject = subject or Subject()
    return [SimulatedDevice(name, subject, pace, rate_factor) for name in _DEVICES]
