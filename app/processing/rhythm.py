"""The kind of each beat, from its timing."""

from dataclasses import dataclass, replace

import numpy as np

from app.processing.heart_rate import intervals_s, local_quantile
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import NORMAL, PREMATURE, UNKNOWN, VENTRICULAR, AnyDetection
from app.session.spans import inside
from app.text import mark


@dataclass(frozen=True)
class Parameters(ParameterSet, key="rhythm", title=mark("Kinds of beat")):
    least_prematurity: float = parameter(0.15, mark("Premature beat: early by at least (share)"), 0.01, 1)


def with_kinds(found: AnyDetection, parameters: Parameters = Parameters()) -> AnyDetection:
    """`found` with a kind for every beat. Ventricular beats stay so, and all other kinds are worked out anew."""
    kinds, bad_s = found.kinds_or_unknown, found.bad_s
    lengths_s = intervals_s(found.beats_s, bad_s)
    early = np.zeros(len(kinds), dtype=bool)
    early[1:] = lengths_s < (1 - parameters.least_prematurity) * local_quantile(lengths_s, 0.5)
    timed = np.where(inside(found.beats_s, bad_s), UNKNOWN, np.where(early, PREMATURE, NORMAL))
    return replace(found, kinds=np.where(kinds == VENTRICULAR, kinds, timed))
