"""Heart-rate variability, from normal-to-normal intervals that touch no gap or bad span."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.processing import rhythm
from app.processing.common.sample_entropy import sample_entropy
from app.processing.common.trends import fluctuations, smoothness_priors
from app.processing.heart_rate import clear_intervals_s, intervals_s, local_quantile
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import ECTOPIC, NORMAL
from app.session.spans import inside
from app.text import mark

TACHOGRAM_HZ = 4.0
SEGMENT_POINTS = 1024  # 256 s
FINE_POINTS = 16 * SEGMENT_POINTS  # detrended VLF lies at its band's very edge, which coarse bins would misplace
LEAST_VLF_S = 240.0
TREND_BREAK_S = 30.0  # a trend starts anew after a longer hole
SHORT_BOXES, LONG_BOXES = np.arange(4, 13), np.arange(13, 65)  # in beats, for DFA's alpha 1 and alpha 2
LEAST_BOXES = 3  # of the largest size
LEAST_NONLINEAR = 100  # intervals
LEAST_UNBROKEN = 0.9  # entropy and DFA join the intervals end to end, so this share must truly be neighbours
NO_VARIATION_MS = 1e-4  # less is rounding
SAME_TIME_S = 1e-6  # a list of intervals begins and ends on a beat, and both count
MOST_WINDOWS = 240


@dataclass(frozen=True)
class Parameters(ParameterSet, key="hrv", title=mark("HRV")):
    # From the local median. It sifts the intervals of beats whose kind is unknown; set lower, it sifts all.
    largest_deviation: float = parameter(0.3, mark("Normal interval: deviation (share)"), 0.01, 10)
    least_intervals: int = parameter(20, mark("Fewest intervals"), 2, 10000)
    lf_hz: tuple[float, float] = parameter((0.04, 0.15), mark("LF band (Hz)"), 0.003, 2)
    hf_hz: tuple[float, float] = parameter((0.15, 0.4), mark("HF band (Hz)"), 0.003, 2)
    # The shortest unbroken stretch that LF is taken from.
    least_lf_s: float = parameter(120.0, mark("Shortest stretch for LF (s)"), 25, 3600)
    least_hf_s: float = parameter(60.0, mark("Shortest stretch for HF (s)"), 10, 3600)
    # The spectrum interpolates over abnormal beats for no longer than this.
    longest_bridge_s: float = parameter(4.0, mark("Longest interpolation (s)"), 1, 60)
    detrend_lambda: float = parameter(0.0, mark("Detrending λ (0: none)"), 0, 100_000)
    keep_all_beats: bool = parameter(False, mark("Keep ectopic beats and abnormal intervals"))
    window_s: float = parameter(180.0, mark("Sliding window (s)"), 30, 3600)
    step_s: float = parameter(30.0, mark("Step of the sliding window (s)"), 1, 3600)

    @property
    def as_kubios(self) -> bool:
        """Either of Kubios's settings also brings its Welch segments, so that the two can be compared."""
        return self.keep_all_beats or self.detrend_lambda > 0


class Hrv(NamedTuple):
    """A figure is None where there is too little to compute it from."""

    usable_share: float = 0.0  # of the time asked for, that the intervals fill
    intervals: int = 0
    mean_bpm: float | None = None
    sdnn_ms: float | None = None
    rmssd_ms: float | None = None
    pnn50_percent: float | None = None
    sd1_ms: float | None = None
    sd2_ms: float | None = None
    lf_ms2: float | None = None
    hf_ms2: float | None = None
    lf_hf: float | None = None
    ectopic_beats: int | None = None  # outside bad spans; None if the beats have no kinds
    intervals_left_out: int | None = None  # as ectopic or abnormal, of those that touch no bad span
    irregular_share: float | None = None  # of the time outside bad spans
    vlf_ms2: float | None = None
    lf_nu: float | None = None  # 0 to 100
    hf_nu: float | None = None
    sample_entropy: float | None = None
    dfa_alpha1: float | None = None
    dfa_alpha2: float | None = None


class Tachogram(NamedTuple):
    t_s: np.ndarray  # the beat that ends each interval
    interval_ms: np.ndarray  # NaN where it is not usable, so neighbours are always consecutive


class PowerSpectrum(NamedTuple):
    frequency_hz: np.ndarray  # empty when no stretch is long enough
    power_ms2_per_hz: np.ndarray
    resolves_lf: bool

    def power_ms2(self, band_hz: tuple[float, float]) -> float:
        chosen = (self.frequency_hz >= band_hz[0]) & (self.frequency_hz < band_hz[1])
        return float(self.power_ms2_per_hz[chosen].sum() * self.frequency_hz[1])


class Scaling(NamedTuple):
    """One range of a detrended fluctuation analysis: log F(n) is close to `alpha` log n + `intercept`."""

    beats: np.ndarray
    fluctuation_ms: np.ndarray
    alpha: float
    intercept: float


class SiftedIntervals(NamedTuple):
    """All that the figures are computed from, with one row for each beat but the first."""

    t_s: np.ndarray
    clear_ms: np.ndarray  # NaN where it touches a bad span
    normal_ms: np.ndarray  # NaN also where it is left out
    trend_ms: np.ndarray  # zeros without detrending
    irregular: np.ndarray
    ectopic: np.ndarray  # whether the beat that ends it is, outside bad spans; empty without kinds

    @property
    def detrended_ms(self) -> np.ndarray:
        return np.asarray(self.normal_ms - self.trend_ms)

    def rows(self, first: int, stop: int) -> "SiftedIntervals":
        return SiftedIntervals(*(column[first:stop] for column in self))


def tachogram(
    beats_s: np.ndarray, bad_s: ArrayLike = (), parameters: Parameters = Parameters(), kinds: ArrayLike = ()
) -> Tachogram:
    """The normal-to-normal intervals: without the two that adjoin each ectopic beat, given the `kinds` of the beats."""
    if parameters.keep_all_beats:
        return Tachogram(beats_s[1:], 1000 * clear_intervals_s(beats_s, bad_s))
    lengths_s, trusted = intervals_s(beats_s, bad_s, kinds), np.zeros(len(beats_s[1:]), dtype=bool)
    if np.size(kinds):
        ectopic, normal = np.isin(kinds, ECTOPIC), np.asarray(kinds) == NORMAL
        lengths_s[ectopic[1:] | ectopic[:-1]] = np.nan
        # Deep sinus arrhythmia and pauses stray further than any limit that would catch a missed beat.
        trusted = normal[1:] & normal[:-1] & (parameters.largest_deviation >= Parameters.largest_deviation)
    usual = abs(lengths_s / local_quantile(lengths_s, 0.5) - 1) <= parameters.largest_deviation
    return Tachogram(beats_s[1:], np.where(trusted | usual, 1000 * lengths_s, np.nan))


def prepared(
    beats_s: np.ndarray,
    bad_s: ArrayLike,
    start_s: float,
    end_s: float,
    parameters: Parameters = Parameters(),
    kinds: ArrayLike = (),
) -> SiftedIntervals:
    """The intervals between `start_s` and `end_s`, sifted, and their trend."""
    first, stop = np.searchsorted(beats_s, [start_s - SAME_TIME_S, end_s + SAME_TIME_S]).tolist()
    kinds = np.asarray(kinds)
    # A rhythm shows only over many beats, so those beyond the range have a say.
    lead = min(first, rhythm.BLOCK_BEATS)
    around = slice(first - lead, stop + rhythm.BLOCK_BEATS)
    irregular = rhythm.irregular(beats_s[around], bad_s, kinds[around])[lead:][: max(0, stop - first - 1)]
    beats_s, kinds = beats_s[first:stop], kinds[first:stop]
    t_s, normal_ms = tachogram(beats_s, bad_s, parameters, kinds)
    ectopic = np.isin(kinds[1:], ECTOPIC) & ~inside(t_s[: len(kinds)], bad_s)
    trend_ms = _trend_ms(t_s, normal_ms, parameters)
    return SiftedIntervals(t_s, 1000 * clear_intervals_s(beats_s, bad_s), normal_ms, trend_ms, irregular, ectopic)


def measure(
    beats_s: np.ndarray,
    bad_s: ArrayLike,
    start_s: float,
    end_s: float,
    parameters: Parameters = Parameters(),
    kinds: ArrayLike = (),
) -> Hrv:
    """Every figure for the beats between `start_s` and `end_s`. `kinds` has one for each beat, or is empty."""
    return figures(prepared(beats_s, bad_s, start_s, end_s, parameters, kinds), end_s - start_s, parameters)


def over_time(
    intervals: SiftedIntervals, start_s: float, end_s: float, parameters: Parameters = Parameters()
) -> tuple[np.ndarray, list[Hrv]]:
    """The centres of sliding windows, and the figures of each. A long range takes longer steps, up to a window."""
    window_s, spare_s = parameters.window_s, end_s - start_s - parameters.window_s
    step_s = max(parameters.step_s, min(spare_s / MOST_WINDOWS, window_s))
    opens_s = start_s + step_s * np.arange(math.floor(spare_s / step_s) + 1)
    rows = np.searchsorted(intervals.t_s, np.column_stack([opens_s, opens_s + window_s])).tolist()
    # A window's first row is the interval that began before it.
    found = [figures(intervals.rows(first + (first > 0), stop), window_s, parameters) for first, stop in rows]
    return opens_s + window_s / 2, found


def figures(intervals: SiftedIntervals, duration_s: float, parameters: Parameters = Parameters()) -> Hrv:
    kept, clear = np.isfinite(intervals.normal_ms), np.isfinite(intervals.clear_ms)
    normal_ms, least = intervals.normal_ms[kept], max(parameters.least_intervals, 2)
    found: dict[str, float | None] = {}
    if len(intervals.ectopic):
        found["ectopic_beats"] = int(intervals.ectopic.sum())
    if clear.sum() >= least:
        found["intervals_left_out"] = int((clear & ~kept).sum())
        found["irregular_share"] = float(np.average(intervals.irregular[clear], weights=intervals.clear_ms[clear]))
    if len(normal_ms) >= least:
        found["mean_bpm"] = float(60_000 / normal_ms.mean())
        found |= _time_domain(intervals.detrended_ms, least) | _bands(intervals, parameters) | _nonlinear(intervals)
    share = float(normal_ms.sum() / 1000 / duration_s) if len(normal_ms) else 0.0
    return Hrv._make([share, len(normal_ms), *map(found.get, Hrv._fields[2:])])


def spectrum(
    beats_s: np.ndarray, bad_s: ArrayLike = (), parameters: Parameters = Parameters(), kinds: ArrayLike = ()
) -> PowerSpectrum:
    """`spectrum_of` all the beats."""
    return spectrum_of(prepared(beats_s, bad_s, -np.inf, np.inf, parameters, kinds), parameters)


def spectrum_of(intervals: SiftedIntervals, parameters: Parameters = Parameters()) -> PowerSpectrum:
    """Welch's spectrum of each unbroken stretch that is long enough, averaged by length."""
    return _averaged(_stretch_powers(intervals, parameters), parameters.least_lf_s)


def scalings(intervals: SiftedIntervals) -> list[Scaling]:
    """DFA over 4-12 beats and then over 13-64, as far as there are intervals enough."""
    x, found = _joined_ms(intervals), []
    for sizes in (SHORT_BOXES, LONG_BOXES):
        if len(x) < LEAST_BOXES * sizes[-1] or (fluctuation_ms := fluctuations(x, sizes)).min() < NO_VARIATION_MS:
            break
        found.append(Scaling(sizes, fluctuation_ms, *np.polyfit(np.log(sizes), np.log(fluctuation_ms), 1).tolist()))
    return found


def _time_domain(interval_ms: np.ndarray, least: int) -> dict[str, float | None]:
    found: dict[str, float | None] = {"sdnn_ms": float(np.nanstd(interval_ms, ddof=1))}
    paired = np.isfinite(np.diff(interval_ms))
    before_ms, after_ms = interval_ms[:-1][paired], interval_ms[1:][paired]
    if len(before_ms) < max(least - 1, 2):
        return found
    steps_ms = after_ms - before_ms
    return found | {
        "rmssd_ms": float(np.sqrt(np.mean(steps_ms**2))),
        "pnn50_percent": float(100 * np.mean(abs(steps_ms).round(6) > 50)),
        "sd1_ms": float(steps_ms.std(ddof=1) / math.sqrt(2)),
        "sd2_ms": float((after_ms + before_ms).std(ddof=1) / math.sqrt(2)),
    }


def _bands(intervals: SiftedIntervals, parameters: Parameters) -> dict[str, float | None]:
    powers = _stretch_powers(intervals, parameters)
    if not powers:
        return {}
    power = _averaged(powers, parameters.least_lf_s)
    hf_ms2 = power.power_ms2(parameters.hf_hz)
    found: dict[str, float | None] = {"hf_ms2": hf_ms2}
    if power.resolves_lf:
        found["lf_ms2"] = lf_ms2 = power.power_ms2(parameters.lf_hz)
        if hf_ms2 > NO_VARIATION_MS**2:
            # The total less VLF, which is more than LF and HF if the bands are set apart.
            rest_ms2 = max(power.power_ms2((parameters.lf_hz[0], parameters.hf_hz[1])), lf_ms2, hf_ms2)
            found |= {"lf_hf": lf_ms2 / hf_ms2, "lf_nu": 100 * lf_ms2 / rest_ms2, "hf_nu": 100 * hf_ms2 / rest_ms2}
    if (slow := _averaged(powers, max(LEAST_VLF_S, parameters.least_lf_s))).resolves_lf:
        found["vlf_ms2"] = slow.power_ms2((0, parameters.lf_hz[0]))
    return found


def _nonlinear(intervals: SiftedIntervals) -> dict[str, float | None]:
    entropy = sample_entropy(_joined_ms(intervals))
    alphas = zip(("dfa_alpha1", "dfa_alpha2"), (scaling.alpha for scaling in scalings(intervals)), strict=False)
    return {"sample_entropy": entropy if math.isfinite(entropy) else None, **dict(alphas)}


def _joined_ms(intervals: SiftedIntervals) -> np.ndarray:
    """The detrended intervals end to end; none if they are too few, too often broken or all the same."""
    interval_ms = intervals.detrended_ms
    x = interval_ms[np.isfinite(interval_ms)]
    unbroken = np.isfinite(np.diff(interval_ms)).sum() >= LEAST_UNBROKEN * len(x)
    return x if len(x) >= LEAST_NONLINEAR and unbroken and x.std() > NO_VARIATION_MS else x[:0]


def _resampled(t_s: np.ndarray, interval_ms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from scipy import interpolate

    grid_s = np.arange(t_s[0], t_s[-1], 1 / TACHOGRAM_HZ)
    return grid_s, interpolate.CubicSpline(t_s, interval_ms)(grid_s)


def _holes(t_s: np.ndarray, rows: np.ndarray, longest_s: float) -> np.ndarray:
    """Between each two of `rows`, whether intervals are missing for longer than `longest_s`."""
    return np.asarray((np.diff(t_s[rows]) > longest_s) & (np.diff(rows) > 1))


def _trend_ms(t_s: np.ndarray, normal_ms: np.ndarray, parameters: Parameters) -> np.ndarray:
    """The smoothness-priors trend of the resampled intervals, at each beat."""
    trend_ms, kept = np.zeros(len(t_s)), np.flatnonzero(np.isfinite(normal_ms))
    if not parameters.detrend_lambda or not len(kept):
        return trend_ms
    for rows in np.split(kept, np.flatnonzero(_holes(t_s, kept, TREND_BREAK_S)) + 1):
        trend_ms[rows] = normal_ms[rows].mean()
        if len(rows) >= max(parameters.least_intervals, 2):
            grid_s, even_ms = _resampled(t_s[rows], normal_ms[rows])
            known = ~_holes(t_s, rows, parameters.longest_bridge_s)[np.searchsorted(t_s[rows][1:-1], grid_s)]
            trend_ms[rows] = np.interp(t_s[rows], grid_s, smoothness_priors(even_ms, parameters.detrend_lambda, known))
    return trend_ms


def _stretch_powers(intervals: SiftedIntervals, parameters: Parameters) -> list[tuple[float, np.ndarray]]:
    """The length in seconds and the power spectrum of each unbroken stretch that is long enough for any band."""
    from scipy import signal

    t_s, interval_ms = intervals.t_s, intervals.detrended_ms
    kept = np.flatnonzero(np.isfinite(interval_ms))
    bad_between = np.diff(np.cumsum(np.isnan(intervals.clear_ms))[kept]) > 0
    found = []
    for rows in np.split(kept, np.flatnonzero(bad_between | _holes(t_s, kept, parameters.longest_bridge_s)) + 1):
        length_s = t_s[rows[-1]] - t_s[rows[0]] if len(rows) >= max(parameters.least_intervals, 2) else 0
        if length_s < min(parameters.least_hf_s, parameters.least_lf_s):
            continue
        even_ms = _resampled(t_s[rows], interval_ms[rows])[1]
        if parameters.as_kubios:
            points, padded, detrend = min(len(even_ms), SEGMENT_POINTS), FINE_POINTS, "constant"
        else:
            # Half-overlapping segments, sized so that none of the stretch is left over.
            segments = max(1, math.ceil(2 * len(even_ms) / SEGMENT_POINTS) - 1)
            points, padded, detrend = 2 * (len(even_ms) // (segments + 1)), SEGMENT_POINTS, "linear"
        found.append((length_s, signal.welch(even_ms, TACHOGRAM_HZ, nperseg=points, nfft=padded, detrend=detrend)[1]))
    return found


def _averaged(powers: list[tuple[float, np.ndarray]], wanted_s: float) -> PowerSpectrum:
    """The mean of the stretches that last `wanted_s`, or of all if none does."""
    if not powers:
        return PowerSpectrum(np.empty(0), np.empty(0), False)
    long = [stretch for stretch in powers if stretch[0] >= wanted_s]
    lengths_s, spectra = zip(*(long or powers), strict=True)
    frequency_hz = np.linspace(0, TACHOGRAM_HZ / 2, len(spectra[0]))
    return PowerSpectrum(frequency_hz, np.average(spectra, axis=0, weights=lengths_s), bool(long))
