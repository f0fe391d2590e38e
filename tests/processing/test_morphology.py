from itertools import product

import numpy as np
import pytest
from scipy import ndimage

from app.processing import morphology
from app.processing.morphology import Parameters
from tests.processing.heartbeats import pulse

VARIANTS = [Parameters(simplified=a, triangular=b) for a, b in product((True, False), repeat=2)]
PULSE = pulse(np.arange(-1, 41, 0.8), 100, 40)
DRIFTING = PULSE + 2 * np.sin(2 * np.pi * 0.03 * np.arange(4000) / 100) + 7


@pytest.mark.parametrize("half", [1, 2, 7, 60])
def test_the_fast_triangle_equals_the_definition(half):
    x, triangle = np.random.default_rng(0).normal(size=300), 2 * (1 - abs(np.arange(-half, half + 1)) / half)
    assert morphology.dilate(x, half, 2) == pytest.approx(ndimage.grey_dilation(x, structure=triangle, mode="nearest"))
    assert morphology.erode(x, half, 2) == pytest.approx(ndimage.grey_erosion(x, structure=triangle, mode="nearest"))


@pytest.mark.parametrize("parameters", VARIANTS)
def test_drift_goes_and_the_rate_stays(parameters):
    y = DRIFTING - morphology.baseline(DRIFTING, 100, parameters)
    assert np.corrcoef(y, PULSE)[0, 1] > 0.9
    assert 60 / np.diff(morphology.peaks_s(y, 100, parameters)).mean() == pytest.approx(75, abs=0.3)


@pytest.mark.parametrize("parameters", VARIANTS)
def test_the_stream_equals_the_offline_form(parameters):
    x = DRIFTING.copy()
    x[1500:1530] = np.nan
    stream = morphology.LiveBaseline(100, parameters, morphology.element_height(x, 100, parameters))
    pieces = [stream.push(block) for block in np.split(x, np.sort(np.random.default_rng(0).integers(0, 4000, 150)))]
    assert sum(map(len, pieces)) == len(x) - (60 if parameters.simplified else 240)
    streamed = np.concatenate([*pieces, stream.finish()])
    np.testing.assert_allclose(streamed, morphology.baseline(x, 100, parameters), atol=1e-9)


@pytest.mark.parametrize("count", [0, 1, 2])
def test_tiny_inputs(count):
    for parameters in VARIANTS:
        assert morphology.baseline(np.ones(count), 100, parameters).tolist() == [1] * count
    assert not len(morphology.peaks_s(np.ones(count), 100))


def test_cosine_similarity():
    assert morphology.cosine_similarity(np.array([1, 0, np.nan]), np.array([1, 1, 5])) == pytest.approx(0.5**0.5)
    assert np.isnan(morphology.cosine_similarity(np.zeros(3), np.ones(3)))
