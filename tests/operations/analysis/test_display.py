import numpy as np
import pytest

from app.operations.analysis.display import Passband
from app.operations.analysis.traces import Line, Overlay, spliced, trace
from tests.sessions import session_of


def gain(hz, passband, length_s=20):
    channel = session_of(1000, other=np.sin(2 * np.pi * hz * np.arange(100_000) / 1000)).channels["other"]
    return abs(trace(channel, 40, 40 + length_s, 1000, "filtered", passband=passband)[1]).max()


@pytest.mark.parametrize(
    ("hz", "passband", "wanted"),
    [
        (10, Passband(1, 100), 1),
        (0.1, Passband(0.1, 100), 0.5),
        (100, Passband(1, 100), 0.5),
        (50, Passband(0, 0, 50), 0),
        (60, Passband(0, 0, 50), 1),
        (60, Passband(0.5, 40, 60), 0),
        (220, Passband(1, 0), 1),
    ],
)
def test_the_trace_has_the_filter_that_was_set(hz, passband, wanted):
    assert gain(hz, passband) == pytest.approx(wanted, abs=0.03)


def test_the_caption_says_only_what_the_rate_allows():
    assert Passband(0.5, 40, 50).at_rate(1000).text == "band-pass 0.5–40 Hz, notch 50 Hz"
    assert Passband(0.5, 40, 50).at_rate(20).text == "band-pass 0.5–9 Hz"
    assert Passband(30, 0, 0).at_rate(20).text == "not filtered"


def test_a_crowded_line_keeps_its_outliers_and_its_breaks():
    values = np.full(30_000, 800.0)
    values[12_345], values[20_000:21_000] = 1600, np.nan
    t_s, drawn = Line("ecg", "ecg", np.arange(30_000.0), values).within(0, 30_000, 600)
    assert len(drawn) <= 302
    assert t_s[np.nanargmax(drawn)] == pytest.approx(12_345, abs=200)
    assert np.isnan(drawn[(t_s > 20_200) & (t_s < 20_800)]).all()


def test_splicing_replaces_a_range_and_forgets_the_past():
    def overlays(value):
        return [Overlay("key", "", "", 1, [Line("ecg", "ecg", np.arange(10.0), np.full(10, value))])]

    [line] = spliced(overlays(1), overlays(2), (5, 8), since_s=3)[0].lines
    assert (line.t_s.tolist(), line.values.tolist()) == ([3, 4, 5, 6, 7, 8, 9], [1, 1, 2, 2, 2, 1, 1])
