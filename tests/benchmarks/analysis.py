"""Speed and memory of the analysis: python -m tests.benchmarks.analysis [--hours 8]

Times are processor time. The entropy's peer, antropy, is measured if it is installed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from app.acquisition.subject import Subject
from app.operations.analysis import Analysis
from app.operations.live_analysis import WINDOW_S, analyze_live
from app.processing import ppg_paper
from app.processing.sample_entropy import sample_entropy
from app.session.store import write_session
from tests.operations.subjects import raw_channel, session_of

RATES_HZ = {**dict.fromkeys(("ecg", "ppg_ear", "ppg_finger", "ppg_blue", "ppg_ir", "ppg"), 1000), "bcg": 250}
SIMULATED_S = 600


class Repeated:
    """A signal played again and again, without the memory for it."""

    def __init__(self, x, count):
        self._x, self._count, self.dtype = x, count, x.dtype

    def __len__(self):
        return self._count

    def __getitem__(self, index):
        return self._x[np.arange(*index.indices(self._count)) % len(self._x)]


def simulated():
    subject, random = Subject(), np.random.default_rng(0)
    return {
        role: np.concatenate([subject.signal(role, s + np.arange(hz) / hz, random) for s in range(SIMULATED_S)])
        for role, hz in RATES_HZ.items()
    }


def rig(signals, duration_s):
    counts = {role: round(duration_s * hz) for role, hz in RATES_HZ.items()}
    return session_of(*(raw_channel(role, Repeated(x, counts[role]), RATES_HZ[role]) for role, x in signals.items()))


def timed(work, *arguments):
    start_s = time.process_time()
    result = work(*arguments)
    return time.process_time() - start_s, result


def analyze_command(signals, hours):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "night.h5")
        write_session(rig(signals, hours * 3600), path)
        command = psutil.Popen([sys.executable, "-m", "app", "analyze", path, "--out", folder], stdout=subprocess.PIPE)
        used_s = peak_bytes = 0
        while command.poll() is None:
            with suppress(psutil.Error):
                family = [command, *command.children(recursive=True)]  # on Windows, python.exe may be a launcher
                used_s = max(used_s, sum(sum(each.cpu_times()[:2]) for each in family))
                peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in family))
            time.sleep(0.02)
        command.communicate()
        text = path.with_suffix(".json").read_text(encoding="utf-8")
    load_s, _ = timed(lambda: Analysis.from_json(json.loads(text)))
    print(f"analyze {hours:g} h: {used_s:.1f} s, {peak_bytes / 1e6:.0f} MB", end="; ")
    print(f"the result is {len(text) / 1e6:.1f} MB and loads in {load_s:.2f} s")


def live(signals):
    channels = rig(signals, SIMULATED_S).channels.values()
    windows = [session_of(*(x.cut(start_s, start_s + WINDOW_S) for x in channels)) for start_s in range(0, 300, 10)]
    print(f"live, one update: {1000 * np.median([timed(analyze_live, window)[0] for window in windows]):.0f} ms")


def entropy(signals):
    windows = np.tile(ppg_paper.preprocess(signals["ppg"].astype(float), 1000), 6).reshape(720, 5000)
    functions = {"ours": sample_entropy}
    with suppress(ImportError):
        import antropy

        functions["antropy"] = antropy.sample_entropy
    # In turns, so that a busy spell of the machine falls on both.
    results = np.array(
        [[timed(np.apply_along_axis, f, 1, block) for f in functions.values()] for block in np.split(windows, 12)],
        dtype=object,
    )
    for name, used_s in zip(functions, results[..., 0].sum(axis=0), strict=True):
        print(f"sample entropy of 720 windows, {name}: {used_s:.2f} s")
    if "antropy" in functions:
        print(f"largest difference: {max(abs(ours - theirs).max() for ours, theirs in results[..., 1]):.1e}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=8)
    hours, signals = parser.parse_args().hours, simulated()
    entropy(signals)
    live(signals)
    analyze_command(signals, hours / 10)
    analyze_command(signals, hours)


if __name__ == "__main__":
    main()
