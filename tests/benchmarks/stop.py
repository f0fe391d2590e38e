"""From Stop to the first picture in review, after 8 h of the simulated rig."""

import time

import numpy as np

from app.acquisition.grid import GridPiece
from app.acquisition.recorder import FLUSH_S
from app.acquisition.records import batch_record
from app.operations.recording.bench import demo_setup
from tests.benchmarks.common import Memory, report
from tests.benchmarks.window import idle, open_window, painted_s, until

NIGHT_S = 8 * 3600
PACKETS_PER_S = 50


def write_night(bench):
    """What the recorder would have journalled, batch for batch and stamp for stamp."""
    random, journal = np.random.default_rng(0), bench.recorder.journal
    signals = [np.array([channel.samples for channel in feed.recent(60)]) for feed in bench.engine.feeds]
    records = []
    for batch in range(round(NIGHT_S / FLUSH_S)):
        for feed, signal in zip(bench.engine.feeds, signals, strict=True):
            count = round(FLUSH_S * feed.stream.rate_hz)
            first, at = feed.count + batch * count, batch * count % (signal.shape[1] - count)
            last = first + np.linspace(0, count, round(FLUSH_S * PACKETS_PER_S) + 1)[1:] - 1
            arrival_s = feed.clock.time_s(last) - bench.origin_s + random.uniform(0, 0.015, len(last))
            piece = GridPiece(0, first, signal[:, at : at + count], 0)
            records.append(batch_record(feed.index, [piece], np.column_stack([last, arrival_s])))
        if len(records) > 3000:
            journal.append(records)
            records = []
    journal.append(records)


def main():
    window = open_window()
    window.connect_to(demo_setup(speed=10))
    until(lambda: not window.live.bench.not_delivering())
    window.commands.run("record")
    idle(3)
    bench = window.live.bench
    bench.engine.stop()
    bench.recorder.flush()
    write_night(bench)
    memory, began = Memory(), time.perf_counter()
    window.commands.run("record")
    until(lambda: window.review)
    painted_s(lambda: None)
    hours = window.review.session.duration_s / 3600
    report(f"Stop to review, after {hours:.1f} h", f"{time.perf_counter() - began:.1f} s", "10 s")
    report("memory", f"{max(memory.samples_mb):.0f} MB")
    window.release()


if __name__ == "__main__":
    main()
