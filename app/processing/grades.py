"""The result of grading single beats. Apart from the method, so that stored results load without scipy."""

from typing import NamedTuple

import numpy as np

from app.session.spans import union
from app.text import mark

# The paper's names. With their numbers they are translated apart from a rater's grades, which differ in Chinese too.
GRADE_NAMES = (mark("0 very bad"), mark("1 bad"), mark("2 poor"), mark("3 fair"), mark("4 good"))
WORST_CLEAN_GRADE = 3


class BeatGrades(NamedTuple):
    """One row per beat, foot to foot."""

    start_s: np.ndarray
    end_s: np.ndarray
    distance: np.ndarray  # to the template, in symbols per point of the beat
    grade: np.ndarray  # an index into GRADE_NAMES

    @property
    def interference(self) -> np.ndarray:
        return self.grade < WORST_CLEAN_GRADE

    @property
    def clean_s(self) -> np.ndarray:
        """(n, 2) spans of the beats that are no interference."""
        return union(np.column_stack([self.start_s, self.end_s])[~self.interference], join=1e-6)
