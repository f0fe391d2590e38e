"""Redrawing a whole hour of eight channels at 1 kHz, beside mne-qt-browser with its downsampling on."""

import statistics

import numpy as np

from tests.benchmarks.common import report, scratch
from tests.benchmarks.night import write_apart
from tests.benchmarks.window import idle, open_window, painted_s

ROUNDS = 15


def peer_s(channels):
    import mne

    mne.set_log_level("error")
    mne.viz.set_browser_backend("qt")
    samples = np.array([channel.samples[:] for channel in channels], dtype=float)
    samples = (samples - samples.mean(axis=1, keepdims=True)) / samples.std(axis=1, keepdims=True)
    raw = mne.io.RawArray(samples, mne.create_info(len(samples), 1000.0, "misc"))
    browser = raw.plot(duration=3600, scalings={"misc": 4}, precompute=True, use_opengl=False, show=True)
    browser.mne.downsampling = "auto"
    browser.setGeometry(0, 0, 1920, 1080)
    while not browser.mne.data_precomputed:
        idle(0.1)
    idle(1)
    return statistics.median(painted_s(browser._redraw) for _ in range(ROUNDS))


def main():
    window = open_window()
    window.open(write_apart(scratch() / "hour.h5", 1, 0))
    window.commands.run("whole")
    idle(1)
    ours_s = statistics.median(painted_s(window.review.workbench.redraw) for _ in range(ROUNDS))
    window.hide()
    theirs_s = peer_s(window.review.session.channels.values())
    figure = f"{1000 * ours_s:.0f} ms; mne-qt-browser {1000 * theirs_s:.0f} ms; {theirs_s / ours_s:.1f}x"
    report("redraw of 1 h", figure, "10x")
    window.release()


if __name__ == "__main__":
    main()
