import warnings
from dataclasses import replace

import numpy as np
import pytest

from app.errors import InputError
from app.processing import bcg_paper
from app.processing.bcg_paper import NARROW, SECOND_DIFFERENCE, WAVELET, WIDE, Parameters
from app.processing.results import GAP, NO_BEATS, RATE_TOO_LOW
from app.session.spans import inside, length
from tests.processing.bed_and_hand import beat_scores, bed
from tests.shared import corpus_record, needs_shared


def kept(frequency_hz, rate_hz):
    x = np.sin(2 * np.pi * frequency_hz * np.arange(20 * rate_hz) / rate_hz)
    middle = slice(5 * rate_hz, 15 * rate_hz)
    return {name: y[middle].std() / x.std() for name, y in bcg_paper.components(x, rate_hz).items()}


@pytest.mark.parametrize("rate_hz", [125, 250, 1000])
def test_each_component_keeps_its_band(rate_hz):
    breath, slow, fast, hum = (kept(frequency_hz, rate_hz) for frequency_hz in (0.25, 5.5, 14, 50))
    assert max(*breath.values(), *hum.values()) < 0.1
    assert min(slow[WIDE], slow[WAVELET], fast[WIDE], fast[WAVELET], fast[NARROW]) > 0.9
    assert slow[NARROW] < 0.15
    assert fast[SECOND_DIFFERENCE] == pytest.approx(fast[WIDE] * (2 * np.sin(np.pi * 14 / rate_hz)) ** 2, rel=0.01)


def test_the_template_is_the_mean_of_the_highest_cluster():
    learned = bcg_paper.learn_template(bcg_paper.components(bed(1, 12, noise=0.05)[0], 250)[WIDE], 250)
    assert learned.converged
    assert learned.t_s[[0, 100, -1]] == pytest.approx([-0.4, 0, 0.4])
    heights = [learned.segments[learned.labels == label, 100].mean() for label in np.unique(learned.labels)]
    assert len(heights) > 2
    assert learned.template[100] == pytest.approx(max(heights))
    assert learned.template == pytest.approx(learned.segments[learned.labels == learned.chosen].mean(axis=0))


def test_clustering_that_does_not_converge_still_gives_a_template(monkeypatch):
    def oscillate(similarity, **_):
        warnings.warn("did not converge", stacklevel=1)
        return [], np.full(len(similarity), -1)

    monkeypatch.setattr("sklearn.cluster.affinity_propagation", oscillate)
    x, beats_s = bed(1, 30, noise=0.05)
    assert not bcg_paper.learn_template(bcg_paper.components(x, 250)[WIDE], 250).converged
    assert beat_scores(bcg_paper.detect(x, 250, Parameters(WIDE)).beats_s, beats_s)[0] > 0.9


@pytest.mark.parametrize("component", bcg_paper.COMPONENTS)
def test_finds_clean_beats_with_each_component(component):
    x, beats_s = bed(1, 40, noise=0.02)
    assert min(beat_scores(bcg_paper.detect(x, 250, Parameters(component)).beats_s, beats_s)[:2]) > 0.9


def test_relearns_after_five_poor_beats():
    x, beats_s = bed(1, 60, noise=0.02)
    x[30 * 250 :] = np.gradient(np.gradient(-bcg_paper.components(x, 250)[NARROW]))[30 * 250 :] + x[30 * 250]
    strict = Parameters(WIDE, min_correlation=0.85)
    found = bcg_paper.detect(x, 250, strict)
    assert found.bad[0].reason == NO_BEATS
    assert found.bad[0].start_s == pytest.approx(30, abs=1.5)
    assert beat_scores(found.beats_s[found.beats_s > 42], beats_s[beats_s > 42])[0] > 0.85
    stubborn = bcg_paper.detect(x, 250, replace(strict, poor_beats=99))
    assert stubborn.confidence[-10:].mean() < 0.85 < found.confidence[-10:].mean()


def test_nothing_is_found_in_a_gap():
    x, _ = bed(1, 40, noise=0.02)
    x[15 * 250 : 20 * 250] = np.nan
    found = bcg_paper.detect(x, 250)
    assert (15, 20, GAP) in found.bad
    assert not inside(found.beats_s, [15, 20]).any()
    assert all((np.isnan(y) == np.isnan(x)).all() for y in bcg_paper.components(x, 250).values())


@pytest.mark.parametrize("x", [[], [1], [1, 2], [np.nan] * 3000, [0] * 3000])
def test_degenerate_inputs(x):
    x = np.array(x, float)
    found = bcg_paper.detect(x, 250)
    assert not len(found.beats_s)
    assert length(found.bad_s) == pytest.approx(len(x) / 250)
    assert not len(bcg_paper.learn_template(bcg_paper.components(x, 250)[NARROW], 250).template)


def test_a_slow_sample_rate_and_an_unknown_component():
    x, _ = bed(1, 20, 50)
    assert bcg_paper.detect(x, 50).bad == [(0, 20, RATE_TOO_LOW)]
    with pytest.raises(InputError, match="8-24 Hz"):
        bcg_paper.detect(x, 250, Parameters("9-25 Hz"))


@needs_shared
def test_accuracy_floor_on_chest_vibration():
    record = corpus_record("vhd_scg", "CP-65")
    found = bcg_paper.detect(record["scg"].astype(float), float(record["scg_fs"]))
    assert min(beat_scores(found.beats_s, record["ref_beats_s"])[:2]) > 0.95
