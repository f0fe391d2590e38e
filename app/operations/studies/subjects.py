"""A study's rows as one value for each subject, since repeats are not independent; and paired differences."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from app.operations.studies.conditions import Row
from app.operations.studies.study import known_mean
from app.session.conditions import name_key

CONFIDENCE = 0.95
ANY_OF_ROLE = "\0"  # before a role, in place of a channel's name, which never holds it


class Estimate(NamedTuple):
    """A mean with its confidence interval from Student's t. What the values do not determine is NaN."""

    subjects: int
    mean: float = math.nan
    sd: float = math.nan
    lower: float = math.nan
    upper: float = math.nan


def estimate(values: np.ndarray) -> Estimate:
    from scipy.special import stdtrit

    known = values[np.isfinite(values)]
    if len(known) < 2:
        return Estimate(len(known), known_mean(known))
    mean, sd = float(known.mean()), float(known.std(ddof=1))
    half = float(stdtrit(len(known) - 1, (1 + CONFIDENCE) / 2)) * sd / math.sqrt(len(known))
    return Estimate(len(known), mean, sd, mean - half, mean + half)


def of_channel(rows: Iterable[Row], channel: str) -> list[Row]:
    """By its `name_key`; or, for `ANY_OF_ROLE` and a role, from each recording that has just one of that role."""
    if not channel.startswith(ANY_OF_ROLE):
        return [row for row in rows if name_key(row["channel"]) == channel]
    chosen, names = [row for row in rows if ANY_OF_ROLE + row["role"] == channel], dict[str, set[str]]()
    for row in chosen:
        names.setdefault(row["file"], set()).add(row["channel"])
    return [row for row in chosen if len(names[row["file"]]) == 1]


def by_subject(rows: Iterable[Row], subjects: Sequence[str], value: Callable[[Row], float | None]) -> np.ndarray:
    """The mean over each subject's rows; NaN for one who has none."""
    own: dict[str, list[float | None]] = {subject: [] for subject in subjects}
    for row in rows:
        own[row["subject"]].append(value(row))
    return np.array([known_mean(values) for values in own.values()])


def sensor_pairs(
    rows: Sequence[Row], subjects: Sequence[str], channels: tuple[str, str], column: str
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Each subject's value from a sensor and a reference, out of the recordings that give both.

    The last says whether all are rates of the same moments, as they are against a recording's own reference.
    """
    references = {(row["file"], row["step"]): row for row in of_channel(rows, channels[1])}
    pairs, shared_time = [], True
    for row in of_channel(rows, channels[0]):
        other = references.get((row["file"], row["step"]))
        if other is None or other is row:
            continue
        y, x = row.get(column), other.get(column)
        if column == "mean_bpm" and row["reference"] == other["channel"]:
            x = row["reference_bpm"]
            y = None if x is None else x + row["bias_bpm"]
        else:
            shared_time = False
        if x is not None and y is not None:
            pairs.append({"subject": row["subject"], "y": y, "x": x})
    return by_subject(pairs, subjects, lambda x: x["y"]), by_subject(pairs, subjects, lambda x: x["x"]), shared_time
