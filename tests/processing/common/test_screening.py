import numpy as np
import pytest

from app.processing.common.best_path import Rhythm, best_path
from app.processing.common.screening import clipped_spans, with_reasons
from app.processing.common.signals import at_working_rate, running_quantile


@pytest.mark.parametrize("rate_hz", [30, 100, 250, 1999.7])
def test_the_working_rate_keeps_the_time_axis(rate_hz):
    trace = at_working_rate(np.sin(2 * np.pi * np.arange(round(10 * rate_hz)) / rate_hz), rate_hz, 100)
    assert 100 <= trace.rate_hz < 200
    assert trace.x[50:-50] == pytest.approx(np.sin(2 * np.pi * trace.time_s(np.arange(len(trace.x))))[50:-50], abs=2e-3)


def test_a_running_quantile_slides_inward_at_the_ends():
    assert running_quantile(np.array([9.0, 1, 2, 3, 0]), 1).tolist() == [2, 2, 2, 2, 2]


def test_a_rail_is_clipping_and_a_quiet_baseline_is_not():
    t = np.arange(1000) / 100
    assert len(clipped_spans(np.minimum(np.sin(2 * np.pi * t), 0.5), 100, 0.25)) == 10
    assert len(clipped_spans(np.exp(-(((t % 1 - 0.5) / 0.05) ** 2)).round(6), 100, 0.25)) == 0


def test_the_first_reason_stands_where_faults_overlap():
    bad = with_reasons([("gap", [[2, 4]]), ("noise", [[-1, 12]])], 10)
    assert bad == [(0, 2, "noise"), (2, 4, "gap"), (4, 10, "noise")]


@pytest.mark.parametrize(("extra", "path"), [(0.5, [0, 1, 3, 4, 5]), (3.0, [0, 1, 2, 3, 4, 5])])
def test_the_path_takes_a_weak_beat_in_time_but_only_a_strong_one_out_of_time(extra, path):
    t_s, reward = np.array([0, 1, 1.5, 2, 3, 4]), np.array([2, 2, extra, 2, -0.5, 2])
    assert best_path(t_s, reward, Rhythm(np.ones(6), np.zeros(6)), 0.2, 1.0).tolist() == path
