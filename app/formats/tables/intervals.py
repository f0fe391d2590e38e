"""Lists of beat-to-beat intervals: which columns hold them, and when each beat was."""

import re
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from app.formats.roles import mentions
from app.session.model import Intervals

LIKELY_S = (0.25, 2.5)  # 240 to 24 bpm
MAX_INTERVALS = 2_000_000
EXACT_S = 0.02  # a stamp this close to the sum of the intervals is the beat's own time, not a time of arrival
LOST_BEAT_S = 0.2
LOST_REPORT_S = 1.5  # a strap reports once a second, so its stamps are up to that late with nothing lost
_NEIGHBOURS = 10
_WORDS = (
    "rr rri rrs rris rrms rtor ibi ibis ibims nn nni ppi interbeat rrinterval rrintervals interval intervals 间期 間期"
)
_OTHER_WORDS = (
    "resp respiration respiratory breath breathing bpm rpm brpm sample samples sampling qt pr mean sd std error 呼吸"
)


def names_intervals(name: str) -> bool:
    return mentions(re.sub(r"(?i)(?<![a-z])r[-_ ]r(?![a-z])", "RR", name), _WORDS) and not mentions(name, _OTHER_WORDS)


def likely_scale_s(values: np.ndarray) -> float | None:
    """The length of the unit, s or ms, in which nearly all the values are those of a heart."""
    values = values[values > 0]
    for scale_s in (1.0, 1e-3):
        if len(values) and np.mean((values * scale_s >= LIKELY_S[0]) & (values * scale_s <= LIKELY_S[1])) >= 0.9:
            return scale_s
    return None


def varies_like_intervals(values: np.ndarray) -> bool:
    """For bare numbers, as a 10-bit converter gives a pulse in the same range as intervals in ms.

    The limits were chosen on the reference beats, ECGs and pulses of public recordings, the last two at 25 to 1000 Hz.
    """
    x = values[np.isfinite(values)][:5000].astype(float)
    steps = np.diff(x)
    if len(x) < 10 or not steps.std() or not (x > 0).all():
        return False
    # A waveform moves much further over several samples than over one.
    growth = max(np.mean((x[lag:] - x[:-lag]) ** 2) for lag in (2, 4, 8, 16, 32) if lag < len(x) / 2) / np.mean(
        steps**2
    )
    if steps[1:] @ steps[:-1] > 0.3 * (steps @ steps):
        # Slow breathing makes intervals smooth too, but they rise as they fall; a pulse rises faster.
        even = abs(np.mean(steps**3)) < 0.25 * steps.std() ** 3 and np.median(abs(steps)) > 0.55 * steps.std()
        return bool(even and growth < 18)
    smooth = np.convolve(x, np.ones(5), "valid")
    slopes = np.sqrt(np.convolve(np.gradient(smooth) ** 2, np.ones(9), "valid"))
    return bool(growth < 25 and (len(x) < 500 or max(_period(smooth), _period(slopes)) < 15))


def has_decimal_commas(lines: list[str]) -> bool:
    """Whether lines such as 0,832 are a list of intervals, which would otherwise pass for two columns."""
    filled = [line.strip() for line in lines[:2000] if line.strip()]
    named = bool(filled) and "," not in filled[0] and names_intervals(filled[0])
    if not all(re.fullmatch(r"\d{1,4}(,\d+)?", line) for line in filled[named:]):
        return False
    values = np.array([line.replace(",", ".") for line in filled[named:]], dtype=float)
    scale_s = likely_scale_s(values)
    return bool(scale_s and (named or (scale_s == 1 and varies_like_intervals(values))))


def _period(x: np.ndarray) -> int:
    """The lag at which the autocorrelation first rises again; 0 if it never does."""
    x = x - x.mean()
    likeness = np.correlate(x, x, "full")[len(x) - 1 :][: len(x) // 3]
    return int(np.argmax(likeness - np.minimum.accumulate(likeness) > 0.3 * likeness[0]))


class BeatList(NamedTuple):
    intervals: Intervals  # `arrival_s` is the time of the beat that ends each interval
    gaps: int = 0
    exact: bool = True  # False if the stamps were times of arrival


def _beat_list(ends_s: np.ndarray, rr_s: np.ndarray, gaps: int, exact: bool = True) -> BeatList:
    return BeatList(Intervals(ends_s, rr_s, np.full(len(rr_s), np.nan)), gaps, exact)


def end_to_end(rr_s: np.ndarray) -> BeatList:
    """From a first beat at 0 s. A missing interval is a gap of the usual length."""
    known = rr_s > 0
    rr_s, known = (x[known.argmax() : len(known) - known[::-1].argmax()] for x in (rr_s, known))
    ends_s = np.cumsum(np.where(known, rr_s, np.median(rr_s[known])))
    return _beat_list(ends_s[known], rr_s[known], int(np.sum(known[:-1] & ~known[1:])))


def at_beats(rr_s: np.ndarray, ends_s: np.ndarray) -> BeatList:
    """For stamps known to be those of the beats that end the intervals, however few of them are neighbours."""
    known = (rr_s > 0) & np.isfinite(ends_s)
    rr_s, ends_s = rr_s[known], ends_s[known]
    delay_s = ends_s - np.cumsum(rr_s)
    firsts = np.append(0, np.flatnonzero(np.diff(delay_s) > LOST_BEAT_S) + 1)
    offsets_s = np.repeat(delay_s[firsts], np.diff(firsts, append=len(rr_s)))
    return _beat_list(np.cumsum(rr_s) + offsets_s, rr_s, len(firsts) - 1)


def at_stamps(rr_s: np.ndarray, stamps_s: np.ndarray) -> BeatList | None:
    """None if the stamps do not advance by the intervals. Between gaps, times are the sums of the intervals."""
    known = (rr_s > 0) & np.isfinite(stamps_s)
    rr_s, stamps_s = rr_s[known], stamps_s[known]
    if len(rr_s) < 3 or np.ptp(stamps_s) < 0.4 * rr_s[1:].sum() or np.diff(stamps_s).min() < -LOST_REPORT_S:
        return None
    misses_s = [np.quantile(abs(np.diff(ends_s) - rr_s[1:]), 0.4) for ends_s in (stamps_s, stamps_s + rr_s)]
    if misses_s[1] < min(EXACT_S, misses_s[0] / 2):  # each is stamped with the beat that begins it
        stamps_s = stamps_s + rr_s
    # Stamps a steady second apart match a rate near 60 bpm by chance, so they must also follow its changes.
    exact = bool(min(misses_s) <= min(EXACT_S, max(0.5 * np.quantile(abs(np.diff(rr_s)), 0.4), 1e-6)))
    sums_s, limit_s = np.cumsum(rr_s), LOST_BEAT_S if exact else LOST_REPORT_S
    delay_s = stamps_s - sums_s
    # Only a delay that the next stamps do not make up is a gap.
    least_s = sliding_window_view(np.pad(delay_s, _NEIGHBOURS - 1, "edge"), _NEIGHBOURS).min(axis=1)
    lasting_s = least_s[_NEIGHBOURS:] - least_s[: len(rr_s) - 1]
    firsts = np.append(0, np.flatnonzero((np.diff(delay_s) > limit_s) & (lasting_s > limit_s)) + 1)
    counts = np.diff(firsts, append=len(rr_s))
    offsets_s = delay_s[firsts] if exact else least_s[firsts + _NEIGHBOURS - 1]
    ends_s = sums_s + np.repeat(np.maximum.accumulate(offsets_s), counts)
    gaps = len(firsts) - 1
    if not exact and (gaps > len(rr_s) / 5 or np.quantile(abs(ends_s - stamps_s), 0.9) > 5 + 0.03 * sums_s[-1]):
        return None
    # A table with a row for each second also lists intervals, but not each of them once.
    if not exact and np.ptp(np.diff(stamps_s)) < EXACT_S:
        return None
    return _beat_list(ends_s, rr_s, gaps, exact)
