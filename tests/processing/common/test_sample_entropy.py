import math

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from app.processing.common.sample_entropy import sample_entropy


def pair_by_pair(x, order):
    templates = sliding_window_view(x, order + 1)
    near = abs(templates[:, None] - templates) <= 0.2 * x.std()
    shorter, longer = (near[..., :size].all(axis=2).sum() - len(templates) for size in (order, order + 1))
    return math.log(shorter / longer)


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("count", [63, 64, 65, 745, 746, 747, 1600])
def test_equals_the_definition_at_every_word_and_block_edge(count, order):
    rng = np.random.default_rng(count)
    smooth = np.sin(np.arange(count) / 9) + rng.normal(0, 0.03, count)
    for x in (smooth, (smooth * 4).round()):
        assert sample_entropy(x, order) == pytest.approx(pair_by_pair(x, order), abs=1e-12)


def test_degenerate_input():
    assert all(math.isnan(sample_entropy(np.arange(count))) for count in range(4))
    assert math.isnan(sample_entropy(np.array([1, 2, np.nan, 1, 2, 1, 2])))
    assert sample_entropy(np.ones(100)) == 0
    assert sample_entropy(np.array([0, 0, 0, 9.0])) == math.inf
