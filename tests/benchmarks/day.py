"""24 h of the simulated rig, accelerated, with devices dropping out."""

import time
from contextlib import closing

from app.operations.recording.bench import Bench
from app.operations.recording.recovery import finish
from app.session.store import open_session
from tests.benchmarks.common import Memory, report, report_losses, rig_setup, scratch

DAY_S = 24 * 3600


def main():
    memory, (setup, devices) = Memory(), rig_setup(speed=2000, periods_s=(7201, 1801, 2503))
    with closing(Bench(setup)) as bench:
        bench.record(scratch() / "day.h5")
        while bench.now_s() < DAY_S:
            time.sleep(0.05)
        bench.engine.stop()
        recorder = bench.stop()
    report("memory by quarter", memory.course(), "flat, under 400 MB")
    path = finish(recorder.journal)
    report("memory with finishing", f"{max(memory.samples_mb):.0f} MB", "400 MB")
    with open_session(path) as session:
        report("recorded", f"{session.duration_s / 3600:.2f} h, {path.stat().st_size / 1e9:.2f} GB")
        report_losses(session, devices)


if __name__ == "__main__":
    main()
