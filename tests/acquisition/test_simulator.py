import numpy as np
import pytest

from app.acquisition.engine import Engine
from app.acquisition.pace import Pace
from app.acquisition.recorder import Recorder
from app.acquisition.simulator import simulated_sources
from app.acquisition.subject import Subject
from app.operations.analysis.pipeline import analyze_session
from app.operations.recording.recovery import finish
from app.session.model import SessionInfo
from app.session.store import open_session


def test_one_heart_drives_drifting_devices_that_come_out_aligned(tmp_path):
    subject = Subject()
    sources = simulated_sources(Pace(), subject)
    engine = Engine(sources, lambda: 0.0)
    recorder = Recorder(engine, tmp_path / "s.h5", SessionInfo())
    for until_s in np.arange(0.1, 200, 0.1):
        for source, feed in zip(sources, engine.feeds, strict=True):
            source.deliver(feed, until_s)
    recorder.stop()
    with open_session(finish(recorder.journal)) as session:
        analysis = analyze_session(session)
        for source in sources:
            channel = session.channels[source.stream.channels[0].name]
            last = len(channel.samples) - 1
            assert channel.time_s([0, last]) == pytest.approx([0, last / source.true_rate_hz], abs=0.004)
    true_s = subject.beats_s(200)
    lags_s = {}
    for name in ("ecg", "ppg_ear", "ppg_finger"):
        found_s = analysis.channels[name].beats_s
        lags_s[name] = np.median(found_s - true_s[np.searchsorted(true_s, found_s + 0.05) - 1])
    assert abs(lags_s["ecg"]) < 0.004
    assert lags_s["ppg_finger"] - lags_s["ppg_ear"] == pytest.approx(0.09, abs=0.02)
