"""One hour at 1 kHz through the PPG and ECG methods and sample entropy, beside NeuroKit2, SleepECG and antropy."""

import subprocess
import sys
import time
import warnings

import antropy
import neurokit2
import numpy as np
import sleepecg

from app.processing import ecg, ppg, ppg_paper
from app.processing.common.sample_entropy import sample_entropy
from app.session.store import write_session
from tests.benchmarks.common import report, scratch, seconds
from tests.benchmarks.night import simulated
from tests.sessions import PULSEBENCH, session_of

PEER = "import sys, numpy, neurokit2; neurokit2.ppg_process(numpy.load(sys.argv[1]), sampling_rate=1000)"


def compare(what, ours, peer, theirs, target, rounds):
    """In turns, so that a busy spell of the machine falls on both."""
    ours_s, theirs_s = np.median([(seconds(ours), seconds(theirs)) for _ in range(rounds)], axis=0)
    report(what, f"{ours_s:.3f} s; {peer} {theirs_s:.3f} s; {theirs_s / ours_s:.1f}x", target)


def run(*command):
    return lambda: subprocess.run(command, check=True, capture_output=True)


def entropy(windows):
    values, took_s = ([], []), np.zeros(2)
    antropy.sample_entropy(windows[0])
    for block in np.split(windows, 12):  # in turns, as above
        for index, function in enumerate((sample_entropy, antropy.sample_entropy)):
            began = time.perf_counter()
            values[index].extend(map(function, block))
            took_s[index] += time.perf_counter() - began
    figure = f"{took_s[0]:.2f} s; antropy {took_s[1]:.2f} s; {took_s[1] / took_s[0]:.1f}x"
    report(
        "sample entropy of 720 windows", f"{figure}; largest difference {abs(np.subtract(*values)).max():.0e}", "10x"
    )


def main():
    warnings.simplefilter("ignore")
    pulse, heart = (simulated(role, 3600).astype(float) for role in ("ppg_finger", "ecg"))
    ours, theirs = lambda: ppg.detect(pulse, 1000), lambda: neurokit2.ppg_process(pulse, sampling_rate=1000)
    compare("PPG beats and quality", ours, "NeuroKit2", theirs, "15x", 3)
    folder = scratch()
    write_session(session_of(1000, ppg_finger=pulse), folder / "pulse.h5")
    np.save(folder / "pulse.npy", pulse)
    ours = run(*PULSEBENCH, "analyze", folder / "pulse.h5", "--out", folder, "--force")
    theirs = run(sys.executable, "-c", PEER, folder / "pulse.npy")
    compare("the same as whole processes", ours, "NeuroKit2", theirs, "5x", 3)
    ours, theirs = lambda: ecg.detect(heart, 1000), lambda: sleepecg.detect_heartbeats(heart, 1000)
    compare("R peaks", ours, "SleepECG", theirs, "1x", 9)
    entropy(ppg_paper.preprocess(pulse, 1000).reshape(720, 5000))


if __name__ == "__main__":
    main()
