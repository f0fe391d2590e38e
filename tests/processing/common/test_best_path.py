import numpy as np
import pytest

from app.processing.common import best_path


@pytest.mark.parametrize("seed", range(40))
def test_passing_over_certain_runs_changes_no_path(seed):
    random = np.random.default_rng(seed)
    t_s = np.cumsum(random.choice([0.1, 0.3, 0.8, 0.8, 0.8, 0.8, 0.8, 2.5], 200) + random.uniform(0, 0.05, 200))
    reward, weight = random.normal(1.5, 1, 200), random.uniform(0.2, 0.5, 200)
    rhythm = best_path.Rhythm(np.full(200, 0.8), np.full(200, 0.05))
    quick = best_path.best_path(t_s, reward, rhythm, 0.2, weight)
    assert quick.tolist() == best_path._search(t_s, reward, rhythm, 0.2, weight).tolist()
