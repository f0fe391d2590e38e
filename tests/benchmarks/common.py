"""What the benchmarks share."""

import os
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

from app.acquisition.engine import Engine
from app.acquisition.pace import Pace, PacedSource
from app.acquisition.simulator import simulated_sources
from app.acquisition.source import State
from app.operations.recording.bench import demo_setup


def scratch():
    return Path(os.environ["PULSEBENCH_HOME"])


def report(what, figure, target=""):
    print(f"{what}: {figure}" + (f"   (target: {target})" if target else ""), flush=True)


def seconds(work, *arguments, **options):
    began = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - began


def family():
    return [psutil.Process(), *psutil.Process().children(recursive=True)]


def processor_s():
    return sum(sum(each.cpu_times()[:2]) for each in family())


class Memory:
    """Samples the resident memory of this process and its children, in MB, until it ends."""

    def __init__(self, every_s=0.2):
        self.samples_mb = []
        threading.Thread(target=self._watch, args=(every_s,), daemon=True).start()

    def _watch(self, every_s):
        while True:
            with suppress(psutil.Error):
                self.samples_mb.append(sum(each.memory_info().rss for each in family()) / 1e6)
            time.sleep(every_s)

    def course(self):
        return " → ".join(f"{max(part):.0f}" for part in np.array_split(np.array(self.samples_mb), 4)) + " MB"


class Repeated:
    """A signal played again and again, without the memory for it."""

    def __init__(self, x, count):
        self._x, self._count, self.dtype = x, count, x.dtype

    def __len__(self):
        return self._count

    def __getitem__(self, index):
        return self._x[np.arange(*index.indices(self._count)) % len(self._x)]


class Flaky(PacedSource):
    """A simulated device that drops out for 5 s in every `period_s`, and keeps account of what it delivered."""

    def __init__(self, device, pace, period_s):
        super().__init__(device.stream, pace)
        self._device, self._period_s = device, period_s
        self._down = False
        self.blocks = self.count = 0

    def deliver(self, sink, until_s):
        self._real, self._was_down = sink, self._down
        self._down = until_s % self._period_s > self._period_s - 5
        if self._down and not self._was_down:
            sink.state(State.FAULT, "The link dropped.")
            sink.restart("disconnected")
        self._device.deliver(self, until_s)

    def block(self, first, samples, arrival_s):
        if not self._down:
            self._real.block(first, samples, arrival_s)
            self.count += samples.shape[1] * bool(self._real.tap)


def rig_setup(speed=1.0, rate_factor=1.0, periods_s=(np.inf,) * 3):
    """The simulated rig, and its devices."""
    pace = Pace(speed)
    devices = [Flaky(x, pace, s) for x, s in zip(simulated_sources(pace, None, rate_factor), periods_s, strict=True)]
    return replace(demo_setup(), make_engine=lambda _: Engine(devices, pace.now_s)), devices


def report_losses(session, devices):
    """Delivered samples that the file lacks. The block that straddles Record is cut, by design."""
    for device in devices:
        channel = session.channels[device.stream.channels[0].name]
        known = sum(np.isfinite(channel.samples[n : n + 2**22]).sum() for n in range(0, len(channel.samples), 2**22))
        in_gaps = sum(gap.stop - gap.first for gap in channel.gaps())
        assert known + in_gaps == len(channel.samples)
        cut = device.count - known
        figure = f"{known} samples stored, {len(channel.gaps())} gaps; {cut} delivered but not stored"
        report(device.stream.name, figure, "none but the part of one block that came before Record")
