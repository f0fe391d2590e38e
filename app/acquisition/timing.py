"""The clock of a whole recording of one device, how well it is known, and what is wrong with it."""

from typing import Any, NamedTuple

import numpy as np

from app.acquisition.catch_up import HASTY_S, LATE_S
from app.acquisition.clock import FIT, fit_clock, listening_s, without_backlogs
from app.acquisition.source import Stream
from app.session.channel import Clock
from app.text import clock_text, tr

RATE_TOLERANCE = 0.005  # a crystal keeps to 0.01 %, and the ceramic resonator of a cheap board to this
LEAST_UNCERTAINTY_S = 0.001  # USB is polled once a millisecond
_SLIGHT_RUN = 0.05  # a run this much shorter than the longest does not set the device's uncertainty
_CONNECTION_INTERVALS_S = 0.00125 * np.arange(6, 81)  # Bluetooth allows multiples of 1.25 ms, from 7.5 ms
# For telling the interval from the arrivals; chosen on the simulated links of the `clock` benchmark.
_AS_GOOD, _STAMP_NOISE_S = 1.5, 0.0003
_ON_BEAT_S, _STRAY_S = 0.002, 0.005
_FEWEST_STRAYS, _EXPLAINED_SHARE = 5, 0.7
_STRETCHES = 4
_UNEVEN_S = 0.015  # about one short frame; arrivals of a device with no counter that shift by more suggest a loss


class Run(NamedTuple):
    """One unbroken count: its place on the grid, and each block's last sample and arrival."""

    first: int
    stop: int
    last_sample: np.ndarray
    arrival_s: np.ndarray


class Timing(NamedTuple):
    clock: Clock
    uncertainty_s: float | None
    warnings: list[str]


def rate_warning(stream: Stream, nominal_hz: float, measured_hz: float) -> str:
    """Empty if the device's oscillator could give this rate."""
    if abs(measured_hz / nominal_hz - 1) <= stream.details.get("rate_tolerance", RATE_TOLERANCE):
        return ""
    return tr(
        "Samples came at {measured:.5g} Hz, not {nominal:g} Hz, which is more than a clock drifts. "
        "Either the rig's rate is wrong, or samples were lost unnoticed and their times are wrong.",
        measured=measured_hz,
        nominal=nominal_hz,
    )


def fit_timing(stream: Stream, details: dict[str, Any], runs: list[Run], start_s: float | None) -> Timing:
    """`start_s` is the time of the first sample where that is known without its arrival."""
    nominal_hz = details.get("rate_hz") or stream.rate_hz
    if not runs:
        return Timing(Clock.uniform(nominal_hz), None, [])
    heard_s = [float(listening_s(run.last_sample, run.arrival_s, nominal_hz)[-1]) for run in runs]
    longest = runs[int(np.argmax(heard_s))]
    best = fit_clock(longest.last_sample, longest.arrival_s, nominal_hz)
    # The oscillator is the same throughout, so a run that is too short to show its rate has the longest one's.
    clocks = [best if run is longest else fit_clock(run.last_sample, run.arrival_s, best.rate_hz) for run in runs]
    most = max(run.stop - run.first for run in runs)
    uncertainty_s = max(
        wander_s(run, clock, bool(details.get("wireless")), len(runs) > 1) + _unwatched_s(run, clock, max(heard_s))
        for run, clock in zip(runs, clocks, strict=True)
        if run.stop - run.first >= _SLIGHT_RUN * most
    )
    rates_hz = np.concatenate([_rates_hz(clock) for clock in clocks])
    warnings = [rate_warning(stream, nominal_hz, rates_hz[np.argmax(abs(rates_hz - nominal_hz))])]
    if not details.get("detects_loss", True):
        uneven_s = max(map(_uneven_s, runs, clocks))
        uncertainty_s += uneven_s
        warnings.append(_loss_warning(uncertainty_s) if uneven_s > _UNEVEN_S else "")
    for at, run in enumerate(runs):
        # A run that came all at once, as a backlog, has no arrival that tells its time. Its place on the grid does.
        earliest_s = float(clocks[at - 1].time_s(run.first)) if at else start_s
        if heard_s[at] < HASTY_S and earliest_s is not None:
            doubt_s = float(clocks[at].time_s(run.first)) - earliest_s
            if doubt_s > 2 * LATE_S:
                clocks[at] = clocks[at].cut(0, 1, -doubt_s)
            if doubt_s > 2 * LATE_S and at:
                from_s, to_s = clocks[at].time_s([run.first, run.stop])
                warnings.append(_backlog_warning(from_s, to_s, doubt_s))
    named = [f"{stream.name}: {warning}" for warning in warnings if warning]
    return Timing(_joined(runs, clocks), uncertainty_s, named)


def _backlog_warning(start_s: float, end_s: float, doubt_s: float) -> str:
    return tr(
        "The samples from {start} to {end} came only after a pause, and may belong up to {seconds:.1f} s later.",
        start=clock_text(start_s, 1),
        end=clock_text(end_s, 1),
        seconds=doubt_s,
    )


def _loss_warning(doubt_s: float) -> str:
    return tr(
        "Samples may have been lost, and with no counter in the packets they left no gap. "
        "Times may be off by {ms:.0f} ms or so. Add a counter to the packets.",
        ms=1000 * doubt_s,
    )


def _uneven_s(run: Run, clock: Clock) -> float:
    """A loss that no counter shows makes all later samples late by a step, which a fit can only smooth over."""
    last_sample, arrival_s = without_backlogs(run.last_sample, run.arrival_s, clock.rate_hz)
    heard_s = listening_s(last_sample, arrival_s, clock.rate_hz)
    count = min(int(heard_s[-1] / FIT.shortest_s), len(heard_s) // FIT.blocks_per_bin)
    parts = np.array_split(arrival_s - clock.time_s(last_sample), max(count, 1))
    return float(np.ptp([excess_s.min() for excess_s in parts]))


def _rates_hz(clock: Clock) -> np.ndarray:
    return np.append(clock.rate_hz, np.diff(clock.knot_sample) / np.diff(clock.knot_s))


def _joined(runs: list[Run], clocks: list[Clock]) -> Clock:
    if len(runs) == 1:
        return clocks[0].cut(0, runs[0].stop)
    knots = []
    for (first, stop, *_), clock in zip(runs, clocks, strict=True):
        inner = clock.knot_sample[(clock.knot_sample > first) & (clock.knot_sample < stop - 1)]
        positions = np.unique([first, *inner, stop - 1]).astype(float)
        knots.append([positions, clock.time_s(positions)])
    positions, times_s = np.concatenate(knots, axis=1)
    # Two fits can overlap, but time must never run backwards. A fit errs only by being late, so the earlier gives way.
    least_step_s = 1e-6 * np.arange(len(times_s))
    times_s = np.minimum.accumulate((times_s - least_step_s)[::-1])[::-1] + least_step_s
    mean_hz = np.average([clock.rate_hz for clock in clocks], weights=[run.stop - run.first for run in runs])
    return Clock(float(mean_hz), positions, times_s)


def wander_s(run: Run, clock: Clock, wireless: bool, reconnected: bool = False) -> float:
    """An estimate of how far the error of a fitted clock changes within its run.

    One part shows: how far the most punctual arrivals of each stretch stay above the clock. The other cannot show:
    frames that keep step with the radio wait the same time for it, however the device drifts meanwhile.
    """
    heard_s = listening_s(run.last_sample, run.arrival_s, clock.rate_hz)
    parts = np.split(run.arrival_s - clock.time_s(run.last_sample), _stretch_starts(heard_s))
    shown_s = float(np.ptp([0.0, *(excess_s.min() for excess_s in parts if len(excess_s))]))
    if len(clock.knot_s) > 1:  # a bent clock is known less well between the arrivals that it touches
        shown_s += 2 * FIT.tolerance_s
    hidden_s = 0.0
    last_sample, arrival_s = without_backlogs(run.last_sample, run.arrival_s, clock.rate_hz)
    if wireless and len(time_s := clock.time_s(last_sample)) > 1:
        step_s = _phase_step_s(time_s, arrival_s)
        hidden_s = max(0.0, step_s - min(map(_swept_s, np.array_split(arrival_s - time_s, 2))))
        if not reconnected:
            hidden_s = min(hidden_s, 2 * FIT.crystal_drift * float(np.ptp(time_s)) + 2 * step_s / len(time_s))
    return LEAST_UNCERTAINTY_S + shown_s + hidden_s


def _unwatched_s(run: Run, clock: Clock, heard_s: float) -> float:
    """The error that builds up where a run goes on beyond its punctual arrivals, at a rate learnt in `heard_s`."""
    last_sample, arrival_s = without_backlogs(run.last_sample, run.arrival_s, clock.rate_hz)
    if heard_s < FIT.shortest_s:
        return RATE_TOLERANCE * (run.stop - run.first) / clock.rate_hz
    jitter_s = float(np.quantile(arrival_s - clock.time_s(last_sample), 0.9))
    beyond_s = (run.stop - run.first - float(np.ptp(last_sample))) / clock.rate_hz
    return min(RATE_TOLERANCE, abs(jitter_s) / heard_s) * max(0.0, beyond_s)


def _stretch_starts(heard_s: np.ndarray) -> np.ndarray:
    count = min(_STRETCHES, int(heard_s[-1] / FIT.shortest_s), len(heard_s) // 8)
    return np.searchsorted(heard_s, heard_s[-1] * np.arange(1, count) / max(count, 1))


def _phase_step_s(time_s: np.ndarray, arrival_s: np.ndarray) -> float:
    """The widest part of the connection interval in which none of a few dozen successive frames was finished."""
    interval_s = _connection_interval_s(np.diff(arrival_s[: FIT.most_bins]))
    phases_s = np.sort(time_s[: FIT.blocks_per_bin] % interval_s)
    return float(np.diff(phases_s, append=phases_s[0] + interval_s).max())


def _connection_interval_s(steps_s: np.ndarray) -> float:
    """The longest interval of which the times between arrivals are multiples."""
    intervals_s = _CONNECTION_INTERVALS_S[:, None]
    off_s = abs((steps_s + intervals_s / 2) % intervals_s - intervals_s / 2)
    usual_off_s = np.median(off_s, axis=1)
    at, *shorter = np.flatnonzero(usual_off_s <= _AS_GOOD * usual_off_s.min() + _STAMP_NOISE_S)[::-1]
    # Frames that keep step show only their own period, but the few that were sent again show the interval.
    for other in shorter:
        strays = off_s[at] > _STRAY_S
        if strays.sum() >= _FEWEST_STRAYS and np.mean(off_s[other, strays] < _ON_BEAT_S) > _EXPLAINED_SHARE:
            at = other
    return float(_CONNECTION_INTERVALS_S[at])


def _swept_s(excess_s: np.ndarray) -> float:
    """How far the frames' phase moved against the radio, seen from the most punctual of every few dozen."""
    starts = np.arange(0, max(1, len(excess_s) - FIT.blocks_per_bin + 1), FIT.blocks_per_bin)
    return float(np.ptp(np.minimum.reduceat(excess_s, starts)))
