"""The window while it records: frames, stalls, processor, latency, memory and losses."""

import sys
import time

import numpy as np
import psutil
from PySide6.QtCore import Qt, QTimer

from app.acquisition.feed import Feed
from app.widgets.live.scope import Scope
from app.widgets.traces.view import TraceCanvas
from tests.benchmarks.common import Memory, processor_s, report, report_losses, rig_setup
from tests.benchmarks.window import idle, open_window, until

# Seconds measured, times the rig's data rate, and how often each device drops out.
RUNS = {"frames": (60, 1, (np.inf,) * 3), "tenfold": (60, 10, (np.inf,) * 3), "soak": (1200, 1, (310, 97, 143))}
WARM_UP_S = 32  # until live analysis has its full window


class Probe:
    """Notes when blocks arrive, which picture takes them in, and when that picture has been painted."""

    def __init__(self):
        self.arrived, self.drawn, self.latencies_s, self.frames, self.beats = [], [], [], 0, []
        self._after(Feed, "block", lambda: self.arrived.append(time.perf_counter()))
        self._before(Scope, "redraw", self._take_in)
        self._after(TraceCanvas, "paintEvent", lambda: QTimer.singleShot(0, self._painted))
        self._timer = QTimer(interval=10, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(lambda: self.beats.append(time.perf_counter()))
        self._timer.start()

    def _take_in(self):
        taken, self.arrived = self.arrived, []
        self.drawn += taken

    def _painted(self):
        self.frames += 1
        self.latencies_s += [time.perf_counter() - at for at in self.drawn]
        self.drawn = []

    @staticmethod
    def _before(owner, name, note):
        original = getattr(owner, name)
        setattr(owner, name, lambda *arguments: (note(), original(*arguments))[1])

    @staticmethod
    def _after(owner, name, note):
        original = getattr(owner, name)
        setattr(owner, name, lambda *arguments: (original(*arguments), note())[0])


def main(name):
    duration_s, rate_factor, periods_s = RUNS[name]
    window, probe = open_window(), Probe()
    setup, devices = rig_setup(1, rate_factor, periods_s)
    window.connect_to(setup)
    until(lambda: not window.live.bench.not_delivering())
    window.commands.run("record")
    idle(WARM_UP_S)
    memory, probe.latencies_s, probe.frames, probe.beats = Memory(1), [], 0, []
    began_s = processor_s()
    psutil.cpu_times_percent()
    idle(duration_s)
    share = (processor_s() - began_s) / duration_s
    report("time that the host took from this machine", f"{getattr(psutil.cpu_times_percent(), 'steal', 0):.0f} %")
    report("frames", f"{probe.frames / duration_s:.1f} a second", "30")
    stalls_ms = 1000 * np.diff(probe.beats)
    report("GUI stalls", f"99 % under {np.quantile(stalls_ms, 0.99):.0f} ms, longest {stalls_ms.max():.0f}", "50 ms")
    report("processor", f"{100 * share:.0f} % of one core", "60 %")
    report("block to screen", f"99 % under {1000 * np.quantile(probe.latencies_s, 0.99):.0f} ms", "60 ms")
    report("memory by quarter", memory.course(), "flat, under 400 MB")
    window.commands.run("record")
    until(lambda: window.review)
    report_losses(window.review.session, devices)
    window.release()


if __name__ == "__main__":
    main(sys.argv[1])
