import numpy as np

from app import text
from app.operations.recording.bench import demo_setup


def test_rates_build_up_beyond_one_window_beside_a_spectrogram(operator):
    operator.window.connect_to(demo_setup(speed=10))
    scope = operator.window.live.scope
    operator.wait(lambda: operator.window.commands.by_name["rate_lanes"].isEnabled())
    operator.press("Shift+L P")

    def lane(title):
        return next(x for x in scope.frame.lanes if x.title == title)

    operator.wait(lambda: np.ptp(lane("Heart rate").lines[0].t_s) > 32 and lane("Spectrogram").picture)
    reference, *others = lane("Heart rate").lines
    assert reference.name == "ecg"
    assert {"ppg_ear", "fused", "dual"} <= {line.name for line in others}
    assert (np.diff(reference.t_s) >= 0).all()
    assert 60 < np.nanmedian(reference.values) < 80


def test_what_the_analysing_process_says_is_in_the_window_s_language(operator, monkeypatch):
    monkeypatch.setattr(text, "_translate", "«{}»".format)
    operator.window.connect_to(demo_setup(speed=10))
    live = operator.window.live
    operator.wait(lambda: any(lane.note for lane in live.scope.lanes.values() if lane.title))
    assert all(lane.note.startswith("«") for lane in live.scope.lanes.values() if lane.title and lane.note)
