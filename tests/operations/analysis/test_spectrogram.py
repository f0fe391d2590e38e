import numpy as np
import pytest

from app.operations.analysis.spectrogram import RANGE_DB, spectrogram
from tests.sessions import session_of


@pytest.mark.parametrize("duration_s", [100, 22_000])
def test_tones_show_at_their_time_frequency_and_level(duration_s):
    t_s = np.arange(duration_s * 100) / 100
    x = 7 + np.where(t_s < duration_s / 2, np.sin(2 * np.pi * t_s), 0.1 * np.sin(2 * np.pi * 3 * t_s))
    x[(t_s > 0.89 * duration_s) & (t_s < 0.91 * duration_s)] = np.nan
    found = spectrogram(session_of(100, ppg=x).channels["ppg"], 0, duration_s, 10)
    rows, columns = found.power_db.shape
    hz = found.low_hz + (np.arange(rows) + 0.5) * (found.high_hz - found.low_hz) / rows

    def at(share):
        return found.power_db[:, int((share * duration_s - found.start_s) / (found.end_s - found.start_s) * columns)]

    assert (hz[at(0.25).argmax()], hz[at(0.75).argmax()]) == pytest.approx((1, 3))
    assert at(0.25).max() - at(0.75).max() == pytest.approx(20, abs=0.2)
    assert np.isnan(at(0.9)).all()


def test_flat_and_absent_signal_show_no_power():
    assert np.nanmax(spectrogram(session_of(ppg=np.ones(5000)).channels["ppg"], 0, 20, 10).power_db) == -RANGE_DB
    assert np.isnan(spectrogram(session_of(ppg=np.ones(0)).channels["ppg"], 0, 20, 10).power_db).all()
