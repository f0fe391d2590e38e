"""The result of grading single beats. Apart from the method, so that stored results load without scipy."""

from typing import NamedTuple

import numpy as np

from app.session.spans import union
from app.text import mark

# The paper's names for the grades 0 to 4. A rater's grades have names of their own.
GRADE_NAMES = (mark("very bad"), mark("bad"), mark("poor"), mark("fair"), mark("good"))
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
