from dataclasses import replace

import numpy as np
import pytest

from app.operations.analysis.result import Analysis, Range
from app.operations.analysis.selection import BLOCK_SAMPLES, SelectionMeter
from app.processing.results import NORMAL, UNKNOWN, BadSpan, Detection
from app.session import spans
from app.session.annotations import Label
from tests.sessions import session_of


def test_figures_equal_numpys_as_the_selection_and_the_labels_change():
    random = np.random.default_rng(0)
    x = random.normal(5, 1, 12 * BLOCK_SAMPLES + 77)
    x[20_000:40_000] = np.nan
    session, meter, t_s = session_of(100, other=x), SelectionMeter(), np.arange(len(x)) / 100
    session.channels["other"].info = replace(session.channels["other"].info, polarity=-1)
    for number in range(40):
        start_s, end_s, bad_s = *sorted(random.uniform(0, t_s[-1], 2)), random.uniform(0, t_s[-1])
        session.add([Label(bad_s, bad_s + 30, "bad", rater=str(number % 3), id=str(number % 3))])
        with_bad = number % 5 == 0
        left_out = spans.inside(t_s, [(y.start_s, y.end_s) for y in session.labels.values() if not with_bad])
        y = np.where(left_out, np.nan, -x)[(t_s >= start_s) & (t_s < end_s)]
        [row] = meter.measure(session, None, ["other"], Range(start_s, end_s), with_bad)
        wanted = [y[-1] - y[0], np.nanmean(y), np.nanmin(y), np.nanmax(y)] if np.isfinite(y).any() else [np.nan] * 4
        assert [row.change, row.mean, row.minimum, row.maximum] == pytest.approx(wanted, nan_ok=True)
        assert np.isnan(row.beats)


def test_the_rate_skips_bad_time_and_a_missed_beat():
    beats_s = np.concatenate([np.arange(0.5, 20), np.arange(20.2, 24, 0.4), np.delete(np.arange(24.5, 60), 15)])
    kinds = np.where(beats_s == 40.5, UNKNOWN, NORMAL)
    found = Detection(beats_s, np.ones(len(beats_s)), [BadSpan(20, 24, "motion")], kinds=kinds)
    session, analysis = session_of(10, ecg=np.zeros(600)), Analysis("default", {"ecg": found})

    def measured(*range_s):
        return SelectionMeter().measure(session, analysis, ["ecg"], Range(*range_s))[0]

    row = measured(10, 50)
    assert (row.beats, row.mean_bpm, row.note) == (35, 60, "10.0 % bad, left out")
    assert np.isnan([(row := measured(21, 23)).beats, row.mean_bpm, row.mean]).all()
    assert (row := measured(5.6, 5.9)).beats == 0
    assert np.isnan(row.mean_bpm)
