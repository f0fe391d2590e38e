"""`pulsebench analyze` on the full simulated rig, and one update of the live analysis."""

import subprocess
import time
from contextlib import suppress

import numpy as np
import psutil

from app.operations.recording.live_analysis import analyze_live
from app.operations.recording.live_result import WINDOW_S
from app.session.store import write_session
from tests.benchmarks.common import Repeated, report, scratch, seconds
from tests.benchmarks.night import simulated
from tests.operations.subjects import raw_channel, session_of
from tests.sessions import PULSEBENCH

RATES_HZ = {**dict.fromkeys(("ecg", "ppg_ear", "ppg_finger", "ppg_blue", "ppg_ir", "ppg"), 1000), "bcg": 250}


def rig(signals, duration_s):
    counts = {role: round(duration_s * hz) for role, hz in RATES_HZ.items()}
    return session_of(*(raw_channel(role, Repeated(x, counts[role]), RATES_HZ[role]) for role, x in signals.items()))


def analyze_s(signals, hours):
    path = scratch() / f"{hours}.h5"
    write_session(rig(signals, hours * 3600), path)
    began, peak_bytes = time.perf_counter(), 0
    command = psutil.Popen([*PULSEBENCH, "analyze", path, "--out", scratch(), "--force"], stdout=subprocess.DEVNULL)
    while command.poll() is None:
        with suppress(psutil.Error):
            family = [command, *command.children(recursive=True)]  # on Windows, python.exe may be a launcher
            peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in family))
        time.sleep(0.05)
    assert command.returncode == 0
    took_s = time.perf_counter() - began
    report(f"analyze {hours:g} h", f"{took_s:.1f} s, {peak_bytes / 1e6:.0f} MB", "for 8 h, 60 s and 1 GB")
    return took_s


def main():
    signals = {role: simulated(role, 600, rate_hz) for role, rate_hz in RATES_HZ.items()}
    channels = rig(signals, 600).channels.values()
    windows = [session_of(*(x.cut(start_s, start_s + WINDOW_S) for x in channels)) for start_s in range(0, 300, 10)]
    report("one live update", f"{1000 * np.median([seconds(analyze_live, window) for window in windows]):.0f} ms")
    short_s = analyze_s(signals, 0.8)
    report("ten times the length", f"{analyze_s(signals, 8) / short_s:.1f} times as long", "12")


if __name__ == "__main__":
    main()
