"""The default cancellation of motion, by infrared or an accelerometer: a Wiener filter, then a tracked rate."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy
from numpy.typing import ArrayLike

from app.processing.common.cancellation import Cancellation, cancel_between_gaps
from app.processing.common.likeness import running_mean, unit_rows
from app.processing.common.screening import with_reasons
from app.processing.dual.coupling import predict_motion
from app.processing.dual.tracking import JUMP_BPM, MOVING_SHARE, Track, Windows, follow
from app.processing.inputs import as_rate, as_signal
from app.processing.parameters import ParameterSet, parameter
from app.processing.ppg import detector as ppg
from app.processing.results import MAX_BPM, MIN_BPM, MOTION, NOISE, RateSeries
from app.session.spans import inside, runs
from app.text import mark

SHORTEST_WINDOW_S = 6.0
# An accelerometer is at rest while its RMS in the pulse band stays under this share of gravity. Heartbeats shake a
# body by less, and so does a sensor's noise.
STILL_GRAVITY_SHARE, STILL_S = 0.015, 4.0
# The share of the power that each unrelated reference explains by chance. With no rate to check the beats against,
# only more than that counts as motion.
CHANCE_SHARE = 0.05

# Chosen on CapnoBase and BIDMC pulses, still and mixed with runners' wrist acceleration.
# A pulse rises faster than it falls, which skews its slope. Rhythmic motion seldom does so by as much.
FAINT_SKEW, CLEAR_SKEW, STRONG_SKEW = 0.35, 0.7, 0.9
SAME_RATE_BPM = 4.0
CONTRADICTION = 0.25  # the share by which a certain track must differ to overrule counted beats
FEWEST_DOUBLED = 5  # windows that are counted at twice the track, to show that it follows every other beat
COUNTED_SHARE = 0.6  # of a window, that good beats must fill to be counted
# What is left of the motion spoils the shape of pulses sooner than their count.
COUNTING = ppg.Parameters(min_confidence=0.8, outlier_ratio=15)
INFRARED_SLACK = 1.4  # blue's amplitude may exceed the scaled infrared's by this factor without hiding anything
HIDDEN_LOG_SHARES = (-5, -2)  # the powers of ten of blue's power between which a hidden pulse becomes likely
RIVAL_SKEW_SHARES = (0.6, 0.3)  # of blue's skewness, that another rate must have, from unlikely to likely
# A slow pulse is mostly pause, and so is more skewed still. A breath's harmonics are not.
SLOW_BPM, SLOW_SKEW = (42.0, 55.0), 1.2


@dataclass(frozen=True)
class Parameters(ParameterSet, key="dual", title=mark("Motion cancellation")):
    window_s: float = parameter(8.0, mark("Window (s)"), 2, 120)
    longest_delay_s: float = parameter(0.15, mark("Longest delay (s)"), 0, 1)  # between the channels, either way
    gain_smoothing_s: float = parameter(4.0, mark("Gain smoothing (s)"), 0.1, 20)
    # The usual change of rate from one window to the next.
    slew_bpm: float = parameter(3.0, mark("Usual change of rate (bpm)"), 0.2, 50)
    # How far the rate's peak must stand out, over the most that one does in noise.
    min_certainty: float = parameter(1.0, mark("Least certainty (× noise)"), 0, 50)


def cancel(blue: ArrayLike, infrared: ArrayLike, rate_hz: float, parameters: Parameters = Parameters()) -> Cancellation:
    """Take the motion out of a pulse, given a channel that sees the same motion and less of the pulse.

    Args:
        blue: The pulse, in any units and of either polarity, with NaN for gaps.
        infrared: The reference, likewise, sampled at the same times.
        rate_hz: Their sample rate, from 20 Hz.
        parameters: The window behind each rate, and how quickly the coupling and the rate may change.

    Returns:
        `pulse`, in blue's units and at its rate; `rate`, in bpm at the centres of the windows, NaN where none can be
        trusted; `bad`, those spans with their reasons; and `moving_s`, the spans of much motion. Times are seconds
        from the first sample.

    The idea is from Cao C. and Cao Z., doi:10.16652/j.issn.1004-373x.2016.05.015, which `dual_paper.cancel` follows.
    This method fits a delay instead of scaling the phase, lets the coupling vary with time and frequency, tracks the
    rate over time instead of taking each window's peak, and leaves a still hand's pulse whole.

    Example:
        >>> t_s = np.arange(3000) / 100
        >>> pulse, motion = scipy.signal.sawtooth(2 * np.pi * 1.2 * t_s, 0.2), 5 * np.sin(2 * np.pi * 2 * t_s)
        >>> round(float(np.median(cancel(pulse + motion, 0.5 * motion, 100).rate.bpm)))
        72
    """
    return _between_gaps(as_signal(blue), as_signal(infrared), as_rate(rate_hz), parameters, None)


def cancel_acceleration(
    pulse: np.ndarray, axes: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()
) -> Cancellation:
    """`cancel`, with an accelerometer as the reference: `axes` has a row for each axis, all in one unit.

    Temko 2017 (doi:10.1109/TBME.2017.2676243) weights the pulse's magnitude spectrum by Wiener gains and decodes one
    path. This subtracts the motion with its phase, and weighs all paths, which tells when to give no rate.
    """
    axes, rate_hz = np.atleast_2d(axes), as_rate(rate_hz)
    sizes = np.linalg.norm(axes[:, :: max(round(rate_hz / 4), 1)], axis=0)
    gravity = float(np.median(known)) if len(known := sizes[np.isfinite(sizes)]) else 0.0
    return _between_gaps(as_signal(pulse), axes, rate_hz, parameters, STILL_GRAVITY_SHARE * gravity)


def _between_gaps(
    raw: np.ndarray, reference: np.ndarray, rate_hz: float, parameters: Parameters, still_level: float | None
) -> Cancellation:
    method = partial(_cancel, parameters=parameters, still_level=still_level)
    return cancel_between_gaps(raw, reference, rate_hz, max(parameters.window_s, SHORTEST_WINDOW_S), method)


def _cancel(
    raw: np.ndarray, reference: np.ndarray, rate_hz: float, parameters: Parameters, still_level: float | None
) -> Cancellation:
    """At rest the reference may hold the heartbeat, which cancelling would remove.

    So nothing is cancelled where the reference is under `still_level`. Without one, the pulse's shape tells rest.
    """
    size = raw.std() or 1.0
    raw, references = raw / size, np.atleast_2d(reference) / (reference.std() or 1.0)
    windows = Windows(len(raw), rate_hz, max(parameters.window_s, SHORTEST_WINDOW_S))
    track = partial(follow, windows, raw, slew_bpm=parameters.slew_bpm, min_certainty=parameters.min_certainty)
    motion = predict_motion(raw, references, rate_hz, parameters.longest_delay_s, parameters.gain_smoothing_s)
    if still_level is not None:
        motion *= _fade(_fade(np.sum(reference**2, axis=0), STILL_S * rate_hz) > still_level**2, rate_hz)
    # An irregular rhythm has no one spectral peak, so beats that can be counted come first.
    skew = _skew(raw - motion, windows)
    counted = _counted_bpm(raw - motion, rate_hz, windows, skew, CLEAR_SKEW)
    bpm = _believed_bpm(counted, found := track(motion))

    if still_level is None:
        still_bpm = _still_bpm(raw, references[0], rate_hz, windows, bpm, skew)
        if (still := np.isfinite(still_bpm)).any():
            motion *= _fade(~inside(np.arange(len(raw)) / rate_hz, windows.spans_s[still]), rate_hz)
            # The still windows now hold the pulse, and lead the track into the motion beside them.
            bpm = np.where(still, still_bpm, _believed_bpm(counted, found := track(motion)))

    t_s = windows.spans_s.mean(axis=1)
    edges_s = np.concatenate([[0], (t_s[1:] + t_s[:-1]) / 2, [len(raw) / rate_hz]])
    moving = found.motion_share > MOVING_SHARE + np.isnan(bpm) * CHANCE_SHARE * len(references)
    lost = [(MOTION, edges_s[runs(np.isnan(bpm) & moving)]), (NOISE, edges_s[runs(np.isnan(bpm))])]
    bad = with_reasons(lost, edges_s[-1])
    return Cancellation((raw - motion) * size, RateSeries(t_s, bpm), bad, edges_s[runs(moving)])


def _fade(values: np.ndarray, samples: float) -> np.ndarray:
    return scipy.ndimage.uniform_filter1d(values.astype(float), round(samples))


def _believed_bpm(counted: np.ndarray, track: Track) -> np.ndarray:
    """The counted rate unless a certain track contradicts it, else the track's if certain, else NaN."""
    tracked = np.where(track.certain, track.bpm, np.nan)
    # In bigeminy the pattern repeats every other beat, and so the spectrum's fundamental is half the rate.
    for part in np.split(np.arange(len(tracked)), np.flatnonzero(abs(np.diff(track.bpm)) > JUMP_BPM) + 1):
        once, twice = (np.sum(abs(counted[part] - times * tracked[part]) < SAME_RATE_BPM) for times in (1, 2))
        if twice > max(once, FEWEST_DOUBLED):
            tracked[part] *= 2
    return np.where(np.isnan(counted) | (abs(counted / tracked - 1) > CONTRADICTION), tracked, counted)


def _still_bpm(
    blue: np.ndarray,
    infrared: np.ndarray,
    rate_hz: float,
    windows: Windows,
    rest_bpm: np.ndarray,
    rest_skew: np.ndarray,
) -> np.ndarray:
    """Blue's own rate where what the channels share is the pulse, which cancelling would remove; NaN elsewhere.

    There blue is shaped like a pulse, and the rest that cancelling leaves is no better one.
    """
    skew = _skew(blue, windows)
    bpm = _counted_bpm(blue, rate_hz, windows, skew, FAINT_SKEW)
    if np.isnan(bpm).all():
        return bpm
    hidden = np.interp(np.log10(_hidden_share(blue, infrared, windows, bpm) + 1e-9), HIDDEN_LOG_SHARES, [0, 1])
    other = abs(rest_bpm - bpm) > SAME_RATE_BPM
    needed = np.maximum(FAINT_SKEW + hidden * (STRONG_SKEW - FAINT_SKEW), other * CLEAR_SKEW)
    pulse_like = rest_skew > np.interp(hidden, [0, 1], RIVAL_SKEW_SHARES) * skew
    rival = other & (_off_harmonic_bpm(rest_bpm, bpm) > SAME_RATE_BPM) & pulse_like
    still = np.isfinite(bpm) & (skew > needed) & ~rival
    return np.where(still & (running_mean(still.astype(float), 2) > 0.5), bpm, np.nan)


def _hidden_share(blue: np.ndarray, infrared: np.ndarray, windows: Windows, bpm: np.ndarray) -> np.ndarray:
    """The share of blue's power that infrared lacks, away from the harmonics of `bpm`: the mark of a hidden pulse."""
    possible = (windows.bins_bpm >= MIN_BPM) & (windows.bins_bpm <= 2 * MAX_BPM)
    own, other = (
        scipy.ndimage.uniform_filter1d(windows.power(x)[:, possible].astype(float), 12) for x in (blue, infrared)
    )
    ratio = np.sum(own * own, axis=1, keepdims=True) / (np.sum(own * other, axis=1, keepdims=True) + 1e-30)
    excess = np.maximum(np.sqrt(abs(own)) - INFRARED_SLACK * np.sqrt(abs(ratio * other)), 0) ** 2
    apart = _off_harmonic_bpm(windows.bins_bpm[possible], bpm[:, None]) > 2 * SAME_RATE_BPM
    return np.sum(excess, axis=1, where=apart) / own.sum(axis=1)


def _off_harmonic_bpm(bpm: np.ndarray, fundamental_bpm: np.ndarray) -> np.ndarray:
    return abs(bpm - fundamental_bpm * np.round(bpm / fundamental_bpm))


def _skew(x: np.ndarray, windows: Windows) -> np.ndarray:
    """The size of the skewness of each window's slope: the median of four parts, so that one jolt counts for little."""
    part = windows.width // 4
    slopes = unit_rows(windows.rows(np.gradient(x))[:, : 4 * part].reshape(-1, part))
    return abs(np.median(np.einsum("ij,ij,ij->i", slopes, slopes, slopes).reshape(-1, 4), axis=1)) * np.sqrt(part)


def _counted_bpm(x: np.ndarray, rate_hz: float, windows: Windows, skew: np.ndarray, least_skew: float) -> np.ndarray:
    """In each window that is skewed enough and mostly filled by good beats, their rate; NaN in the others."""
    wanted = skew > least_skew
    if not wanted.any():
        return np.full(len(wanted), np.nan)
    # Raised here, or the detector would look for mains hum folded by a rate that the sensor never had.
    factor = int(np.ceil(ppg.WORKING_RATE_HZ / rate_hz))
    found = ppg.detect(scipy.signal.resample_poly(x, factor, 1), factor * rate_hz, COUNTING)
    intervals_s, middles_s = np.diff(found.beats_s), (found.beats_s[1:] + found.beats_s[:-1]) / 2
    spoiled = inside(found.beats_s, found.bad_s)
    good = ~(spoiled[1:] | spoiled[:-1] | inside(middles_s, found.bad_s))
    first, stop = np.searchsorted(middles_s[good], windows.spans_s).T
    sums_s = np.append(0, intervals_s[good].cumsum())
    covered_s = sums_s[stop] - sums_s[first]
    enough = wanted & (covered_s > COUNTED_SHARE * windows.width / rate_hz)
    bpm = np.divide(60 * (stop - first), covered_s, out=np.full(len(wanted), np.nan), where=enough)
    return np.where(skew > np.interp(bpm, SLOW_BPM, [SLOW_SKEW, least_skew]), bpm, np.nan)
