"""The result of grading single beats. Apart from the method, so that stored results load without scipy."""

from typing import NamedTuple

import numpy as np

WORST_CLEAN_GRADE = 2


class BeatGrades(NamedTuple):
    """One row per beat, foot to foot."""

    start_s: np.ndarray
    end_s: np.ndarray
    distance: np.ndarray  # to the template, in symbols per point of the beat
    grade: np.ndarray  # 0 (very bad) to 4 (good)

    @property
    def interference(self) -> np.ndarray:
        return self.grade < WORST_CLEAN_GRADE
