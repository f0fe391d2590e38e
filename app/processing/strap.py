"""Beats and rate from the reports of a heart-rate strap."""

import numpy as np

from app.processing.results import GAP, BadSpan, Detection, RateSeries

LATE_RATIO = 1.6  # a report this much later than usual follows a lost one
SLACK_S = 0.5
EXACT_S = 1e-6


def beats(arrival_s: np.ndarray, rr_s: np.ndarray) -> Detection:
    """Chain the reported intervals into beats. The intervals are exact; the times are late by the radio's delay.

    A chain ends where a report was lost or the strap skipped beats, and a bad span parts it from the next.
    """
    steps_s = np.diff(arrival_s, prepend=arrival_s[:1])
    usual_s = float(np.median(steps_s[steps_s > 0])) if (steps_s > 0).any() else 1.0
    chains: list[list[float]] = []  # seconds since each chain's first beat
    starts_s: list[float] = []  # no beat is reported before it happens, so the earliest fit is the best
    # An imported list has each beat's own time, so there any step but the interval itself skips beats.
    chained = abs(steps_s - rr_s) < EXACT_S
    exact = len(rr_s) > 0 and chained.mean() > 0.25 and (np.diff(rr_s[chained]) != 0).any()
    # A list may also hold only scattered beats, each with a time of its own.
    exact |= bool(len(rr_s) > 1 and (rr_s > 0).all() and steps_s[1:].all() and usual_s > LATE_RATIO * np.median(rr_s))
    broken = True
    for at_s, step_s, length_s in zip(arrival_s.tolist(), steps_s.tolist(), rr_s.tolist(), strict=True):
        broken |= step_s > (length_s + EXACT_S if exact else LATE_RATIO * (length_s if length_s > usual_s else usual_s))
        if not length_s > 0:
            continue
        if broken or at_s - (starts_s[-1] + chains[-1][-1] + length_s) > usual_s + SLACK_S:
            chains.append([0.0])
            starts_s.append(np.inf)
            broken = False
        chains[-1].append(chains[-1][-1] + length_s)
        starts_s[-1] = min(starts_s[-1], at_s - chains[-1][-1])
    beats_s: list[float] = []
    bad = []
    for start_s, chain in zip(starts_s, chains, strict=True):
        later_s = [start_s + x for x in chain if not beats_s or start_s + x > beats_s[-1] + 0.01]
        if beats_s and later_s:
            bad.append(BadSpan(beats_s[-1] + 0.001, later_s[0] - 0.001, GAP))
        beats_s += later_s
    return Detection(np.array(beats_s), np.ones(len(beats_s)), bad)


def reported_rate(arrival_s: np.ndarray, bpm: np.ndarray) -> RateSeries:
    """The strap's own figure, once per report. It sends 0 when it has no contact."""
    t_s, rows = np.unique(arrival_s, return_index=True)
    return RateSeries(t_s, np.where(bpm[rows] > 0, bpm[rows], np.nan))
