"""Review of 8 h of eight channels at 1 kHz, with 10,000 labels and all beats."""

import sys
from functools import partial
from pathlib import Path

import numpy as np

from tests.benchmarks.common import Memory, report, scratch
from tests.benchmarks.night import write_apart
from tests.benchmarks.window import idle, open_window, painted_s, until

LENGTHS_S = (8 * 3600, 3600, 600, 60, 10, 0.1)


def timed(window, actions):
    """Wall time for each of the actions, at every scale."""
    workbench, marking, random = window.review.workbench, window.review.marking, np.random.default_rng(0)
    times_s = {kind: [] for kind in actions}
    for length_s in LENGTHS_S:
        for _ in range(8):
            workbench.viewport.show(random.uniform(0, 8 * 3600), length_s)
            marking.select((workbench.viewport.centre_s, workbench.viewport.centre_s + min(length_s / 8, 20)))
            idle(0.01)
            for kind, name in actions.items():
                times_s[kind].append(painted_s(partial(window.commands.run, name)))
    for kind, each_s in times_s.items():
        report(kind, f"median {1000 * np.median(each_s):.0f} ms, slowest {1000 * max(each_s):.0f} ms", "50 ms")


def measured_s(window, start_s, end_s):
    def measure():
        window.commands.attempt(partial(window.review.marking.select, (start_s, end_s)))
        until(lambda: not window.review.sidebar.measure.updater.busy)

    return painted_s(measure)


def main(path):
    memory, window = Memory(), open_window()
    report("first picture", f"{painted_s(partial(window.open, path)):.2f} s", "1 s")
    findings = window.review.workbench.findings
    until(lambda: not findings.busy)
    timed(window, {"label": "bad", "undo": "undo", "zoom": "zoom_in", "pan": "page_on"})
    until(lambda: not findings.busy)
    report("memory", f"{max(memory.samples_mb):.0f} MB", "400 MB")

    def show_lanes():
        for name in ("rate_lanes", "spectrogram"):
            window.commands.run(name)
        until(lambda: not findings.busy)

    report("working the labels into the first lanes", f"{painted_s(show_lanes):.1f} s")
    timed(window, {"zoom with lanes": "zoom_in", "pan with lanes": "page_on"})
    window.commands.run("measure")
    first_s, again_s = (measured_s(window, start_s, 8 * 3600 - start_s) for start_s in (10, 20))
    report("measuring 8 h", f"{first_s:.1f} s at first, then {1000 * again_s:.0f} ms")
    report("memory with lanes and measuring", f"{max(memory.samples_mb):.0f} MB")
    left_s, saved_s = painted_s(window.go_home), painted_s(partial(until, lambda: not window.saver.busy))
    report("leaving", f"{left_s:.1f} s, then {saved_s:.1f} s of saving in the background")
    window.release()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else write_apart(scratch() / "night.h5", 8, 10_000))
