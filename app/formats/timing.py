"""From a time stamp for each sample to a clock and gaps."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.samples import Computed, chunks
from app.session.channel import Clock
from app.text import tr

ROUNDING_S = 1.1e-6  # stamps are commonly written to the microsecond
LONG_STEP = 1.5  # times the usual step: samples may be missing
PAUSE_S = 2.0  # no link holds samples back for longer as a matter of course
FEW_STAMPS = 50  # too few to tell jitter from uneven sampling
PIECE_ROWS = 1 << 20
SMOOTHING_S = 10.0


class BadStamps(InputError):
    """The stamps do not describe one recording."""


@dataclass(frozen=True, eq=False)
class RowTiming:
    """Each run of rows without a gap begins at one of `rows`, and lies on the grid from the matching position."""

    clock: Clock
    rows: np.ndarray = field(default_factory=lambda: np.zeros(1, int))
    positions: np.ndarray = field(default_factory=lambda: np.zeros(1, int))
    notice: str = ""  # how uneven stamps were treated; empty for even ones

    def position(self, row: Any) -> np.ndarray:
        run = np.searchsorted(self.rows, row, side="right") - 1
        return self.positions[run] + (row - self.rows[run])

    def time_s(self, row: Any) -> np.ndarray:
        return self.clock.time_s(self.position(row))

    def spread(self, samples: Any) -> Any:
        """The samples on the grid, with NaN in the gaps."""
        if len(self.rows) == 1 or not len(samples):
            return samples
        stops = np.minimum(np.append(self.rows[1:], len(samples)), len(samples))

        def read(first: int, stop: int) -> np.ndarray:
            wanted = np.arange(first, stop)
            run = np.searchsorted(self.positions, wanted, side="right") - 1
            rows = self.rows[run] + wanted - self.positions[run]
            present = rows < stops[run]
            values, rows = np.full(stop - first, np.nan, samples.dtype), rows[present]
            if len(rows):
                values[present] = samples[int(rows[0]) : int(rows[-1]) + 1]
            return values

        return Computed(int(self.position(len(samples) - 1)) + 1, samples.dtype, read)


def from_segments(rate_hz: float, starts_s: np.ndarray, counts: np.ndarray, slack: float = 0.5) -> RowTiming:
    """Blocks of steady samples, each with its own start. A block within `slack` samples of the last one joins it."""
    rows = np.cumsum(counts) - counts
    jumps = np.diff(starts_s) * rate_hz - counts[:-1]
    if (jumps < -slack).any():
        raise BadStamps(tr("Its blocks of samples overlap in time. Split the file where the recording restarts."))
    jumps[jumps <= slack] = 0
    limits.check_gaps(int(counts.sum()), jumps.sum())
    opens = np.append(True, jumps > 0)
    positions = (rows + np.append(0, np.cumsum(np.rint(jumps)))).astype(int)[opens]
    rows, starts_s = rows[opens], starts_s[opens]
    clock = Clock.uniform(rate_hz, starts_s[0])
    if abs(clock.time_s(positions) - starts_s).max() > ROUNDING_S:
        # A block may resume between two points of the grid; the difference is taken up inside the gap.
        lengths = np.diff(rows, append=counts.sum()) - 1
        knots, kept = np.unique(np.concatenate([positions, positions + lengths]), return_index=True)
        clock = _through_knots(rate_hz, knots, np.concatenate([starts_s, starts_s + lengths / rate_hz])[kept])
    return RowTiming(clock, rows, positions)


def from_stamps(stamps_s: Any) -> RowTiming:
    """`stamps_s` has no NaN, and is read a piece at a time."""
    if len(stamps_s) < 2:
        raise BadStamps(tr("One time stamp gives no sample rate."))
    if clock := _plainly_even(stamps_s):
        return RowTiming(clock)
    # Neighbouring pieces share a row, so that no step escapes.
    edges = np.linspace(0, len(stamps_s) - 1, 2 + len(stamps_s) // PIECE_ROWS).astype(int).tolist()
    pieces = [_from_piece(np.asarray(stamps_s[a : b + 1], dtype=float), a) for a, b in pairwise(edges)]
    return pieces[0] if len(pieces) == 1 else _joined(pieces, edges)


def _joined(pieces: list[RowTiming], edges: list[int]) -> RowTiming:
    rows, positions, knots, knots_s, offset = [np.zeros(1, int)], [np.zeros(1, int)], [], [], 0
    for piece, (first, last) in zip(pieces, pairwise(edges), strict=True):
        end = int(piece.position(last - first))
        own = np.unique([*piece.clock.knot_sample, end])[bool(first) :]
        rows.append(piece.rows[1:] + first)
        positions.append(piece.positions[1:] + offset)
        knots.append(own + offset)
        knots_s.append(piece.clock.time_s(own))
        offset += end
    limits.check_gaps(edges[-1], offset - edges[-1])
    rate_hz = float(np.quantile([piece.clock.rate_hz for piece in pieces], 0.5, method="lower"))
    clock = _through_knots(rate_hz, np.concatenate(knots), np.concatenate(knots_s))
    if np.ptp(clock.knot_s - clock.knot_sample / rate_hz) < 0.05 / rate_hz:
        clock = Clock.uniform(rate_hz, clock.knot_s[0])
    notice = next((piece.notice for piece in pieces if piece.notice), "")
    return RowTiming(clock, np.concatenate(rows), np.concatenate(positions), notice)


def _from_piece(time_s: np.ndarray, first_row: int) -> RowTiming:
    steps_s = np.diff(time_s)
    _check_order(time_s, steps_s, first_row)
    lost = _lost_on_grid(steps_s)
    if lost is None:
        lost = _lost_among_jitter(time_s, steps_s)
    limits.check_gaps(len(time_s), lost.sum())
    positions = np.append(0, np.cumsum(lost + 1))
    rows = np.append(0, np.flatnonzero(lost) + 1)
    clock, notice = _fit(time_s, steps_s, positions, rows)
    return RowTiming(clock, rows, positions[rows].astype(int), notice)


def _tidy_rate(rate_hz: float, span_s: float, doubt_s: float) -> float:
    """The roundest rate that moves no sample by more than the stamps' own error."""
    for decimals in range(10):
        if abs(round(rate_hz, decimals) - rate_hz) * span_s <= doubt_s * rate_hz and round(rate_hz, decimals):
            return round(rate_hz, decimals)
    return rate_hz


def _plainly_even(stamps_s: Any) -> Clock | None:
    first_s, last_s = float(stamps_s[:1][0]), float(stamps_s[-1:][0])
    if last_s <= first_s:
        return None
    doubt_s = min(ROUNDING_S, 0.1 * (last_s - first_s) / len(stamps_s))
    rate_hz = _tidy_rate((len(stamps_s) - 1) / (last_s - first_s), last_s - first_s, doubt_s)
    for first, time_s in chunks(stamps_s):
        if abs(time_s - first_s - np.arange(first, first + len(time_s)) / rate_hz).max() > 2 * doubt_s:
            return None
    return Clock.uniform(rate_hz, first_s)


def _check_order(time_s: np.ndarray, steps_s: np.ndarray, first_row: int) -> None:
    limits.check_duration(float(np.ptp(time_s)))
    if not steps_s.any():
        raise BadStamps(tr("All its time stamps are the same, so they give no sample rate."))
    back = np.flatnonzero(steps_s < -max(4 * np.median(abs(steps_s)), 0.05))
    if len(back) or time_s[-1] <= time_s[0] or np.mean(steps_s < 0) > 0.4:
        row = int(back[0] if len(back) else np.argmax(steps_s < 0))
        raise BadStamps(
            tr(
                "Time runs backwards by {step:.6g} s at data row {row}. Sort the rows or split the file there.",
                step=-steps_s[row],
                row=first_row + row + 2,
            )
        )


def _rounding_s(steps_s: np.ndarray) -> float:
    """The tick of a timer that explains why the steps differ: they then take just two values. Else 0."""
    low_s, high_s = steps_s.min(), steps_s.max()
    return float(high_s - low_s) if (np.minimum(steps_s - low_s, high_s - steps_s) < 2 * ROUNDING_S).all() else 0.0


def _lost_on_grid(steps_s: np.ndarray) -> np.ndarray | None:
    """Samples missing after each row, if the stamps keep to a grid; else None."""
    usual_s = np.quantile(steps_s, 0.5, method="lower")
    if usual_s <= 0:
        return None
    ordinary_s = steps_s[abs(steps_s - usual_s) < 0.51 * usual_s]
    ordinary_s = np.clip(ordinary_s, *np.quantile(ordinary_s, [0.1, 0.9], method="lower"))
    counts = steps_s / ordinary_s.mean()
    whole = np.rint(counts)
    astray = abs(counts - whole) > max(0.2, 1.01 * _rounding_s(ordinary_s) / ordinary_s.mean())
    if counts.min() < 0.55 or astray.sum() > 0.05 * len(counts) + 1:
        return None
    brief = np.flatnonzero((whole > 1) & (steps_s < PAUSE_S))
    if len(brief) >= 5:
        # A coarse timer doubles steps as regularly as leap years, and packets leave idle time between them.
        regular = np.ptp(np.quantile(np.diff(brief), [0.1, 0.9])) <= 2
        leaps = regular and np.median(whole[brief]) == 2 and len(brief) > len(whole) / 50
        if leaps or (regular and astray[brief].mean() > 0.3) or whole[brief].sum() > 2 * len(whole):
            return None
    return np.rint(steps_s / steps_s[whole == 1].mean()) - 1  # a long gap needs the step more exactly


def _is_bunched(steps_s: np.ndarray) -> bool:
    return bool(np.mean(steps_s < 0.25 * np.minimum(steps_s, np.quantile(steps_s, 0.999)).mean()) > 0.3)


def _lost_among_jitter(time_s: np.ndarray, steps_s: np.ndarray) -> np.ndarray:
    """A late stamp is followed by early ones. Only a delay that is never made up is a gap."""
    lost = np.zeros(len(steps_s))
    rising_s = steps_s[steps_s > 0]
    typical_s = np.quantile(rising_s, 0.5, method="lower")
    if np.quantile(steps_s, 0.5) <= 0 or _is_bunched(np.minimum(steps_s, max(PAUSE_S, typical_s))):
        between_s = steps_s[steps_s > min(steps_s.mean(), max(0.02, typical_s / 2))]
        usual_s = np.quantile(between_s, 0.5, method="lower") if len(between_s) else typical_s
        step_s = np.where(steps_s > max(PAUSE_S, LONG_STEP * usual_s), usual_s, steps_s).mean()
    else:
        usual_s = np.quantile(steps_s, 0.95, method="higher")
        width = min(FEW_STAMPS, len(time_s) // 3 + 1)
        step_s = max(np.median(time_s[width:] - time_s[:-width]) / width, typical_s / 2)
    suspects = np.flatnonzero(steps_s > LONG_STEP * usual_s)
    for _ in range(2):  # the first round's gaps correct the step for the second
        lost[:] = 0
        since = 0
        reach = int(FEW_STAMPS / 2 + 4 * usual_s / step_s)
        for row in (suspects + 1).tolist():
            first, stop = (
                max(since, row - reach),
                row + reach + int(min(4 * steps_s[row - 1], 2 * steps_s[row - 1] + PAUSE_S) / step_s) + reach,
            )
            stop = min(stop, row + 100 * reach, len(time_s))
            delay_s = time_s[first:stop] - step_s * np.arange(stop - first)
            shift_s = delay_s[row - first :].min() - delay_s[: row - first].min()
            if shift_s > 0.6 * usual_s:
                lost[row - 1], since = round(shift_s / step_s), row
        step_s = np.where(lost > 0, usual_s, steps_s).mean()
    return lost


def _mean_step_s(time_s: np.ndarray, positions: np.ndarray, run: np.ndarray) -> tuple[float, float]:
    """One slope for all runs, as the length of a gap says nothing about the rate; and the scatter about it."""
    sizes = np.maximum(np.bincount(run), 1)
    x, y = (values - (np.bincount(run, values) / sizes)[run] for values in (positions, time_s - time_s[:1]))
    if x @ y <= 0:
        raise BadStamps(tr("Its time stamps are too few, or too coarse, to give a sample rate."))
    step_s = float(x @ y / (x @ x))
    return step_s, float(np.quantile(abs(y - step_s * x), 0.95)) + ROUNDING_S


def _fit(time_s: np.ndarray, steps_s: np.ndarray, positions: np.ndarray, rows: np.ndarray) -> tuple[Clock, str]:
    run = np.repeat(np.arange(len(rows)), np.diff(rows, append=len(time_s)))
    unbroken_s = np.delete(steps_s, rows[1:] - 1)
    bunched = _is_bunched(unbroken_s)
    # Only the last sample of a bunch is as late as its stamp; the saw-tooth of the others would tilt the line.
    timely = np.flatnonzero((steps_s > unbroken_s.mean()) & (np.diff(run) == 0)) if bunched else slice(None)
    step_s, residual_s = _mean_step_s(time_s[timely], positions[timely], run[timely])
    if len(rows) > 1:  # if the gaps are whole samples after all, one line through everything is more exact
        overall = _mean_step_s(time_s[timely], positions[timely], 0 * run[timely])
        step_s, residual_s = overall if overall[1] < 1.2 * residual_s else (step_s, residual_s)
    rounding_s = _rounding_s(unbroken_s)
    jitter_s = max(rounding_s, float(np.quantile(abs(unbroken_s - step_s), 0.95))) + ROUNDING_S
    even = 0 < rounding_s < 0.00101 or (jitter_s < 0.02 * step_s and np.ptp(unbroken_s) < 0.5 * step_s)
    doubt_s = max(residual_s, step_s / 2) if bunched else min(residual_s, jitter_s)
    rate_hz = _tidy_rate(1 / step_s, float(time_s[-1] - time_s[0]), doubt_s)
    offset_s = time_s - positions / rate_hz
    line = Clock.uniform(rate_hz, float(np.median(offset_s)))
    if even and np.ptp(offset_s) <= 2 * jitter_s:
        return line, ""

    knots, knot_offset_s = _smoothed(offset_s, positions, rows, max(FEW_STAMPS, int(SMOOTHING_S * rate_hz)))
    scatter_s = float(np.quantile(abs(offset_s - np.interp(positions, knots, knot_offset_s)), 0.95))
    wanders = scatter_s > 1.5 * jitter_s and scatter_s > 0.25 * step_s
    if unbroken_s.min() > 0 and not bunched and (wanders or (len(time_s) < FEW_STAMPS and not even)):
        return _exact(1 / step_s, time_s, positions), tr(
            "The time stamps are uneven (steps of {low:.4g} to {high:.4g} ms). Each sample keeps its own time; "
            "the mean rate is {rate:.6g} Hz.",
            low=1000 * unbroken_s.min(),
            high=1000 * unbroken_s.max(),
            rate=1 / step_s,
        )
    steady = np.ptp(knot_offset_s) <= max(0.5 * scatter_s, 2 * ROUNDING_S)
    clock = line if steady else _through_knots(rate_hz, knots, knots / rate_hz + knot_offset_s)
    if even:
        return clock, ""
    return clock, tr(
        "The time stamps are uneven: they scatter by {scatter:.3g} ms about a steady {rate:.6g} Hz. "
        "They were taken as arrival times, and the samples were spaced evenly.",
        scatter=1000 * abs(offset_s - np.interp(positions, knots, knot_offset_s)).max(),
        rate=rate_hz,
    )


def _smoothed(
    offset_s: np.ndarray, positions: np.ndarray, rows: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray]:
    """Medians of the offset over blocks of about `size` rows, and at both ends of each run."""
    knots: list[float] = []
    medians: list[float] = []
    for first, stop in zip(rows, [*rows[1:], len(offset_s)], strict=True):
        blocks = np.array_split(offset_s[first:stop], max(1, (stop - first) // size))
        lengths = np.array([len(block) for block in blocks])
        middle = [float(np.median(block)) for block in blocks]
        knots += [positions[first], *(positions[first] + np.cumsum(lengths) - (lengths + 1) / 2), positions[stop - 1]]
        medians += [middle[0], *middle, middle[-1]]
    unique, kept = np.unique(knots, return_index=True)
    return unique, np.array(medians)[kept]


def _exact(rate_hz: float, time_s: np.ndarray, positions: np.ndarray) -> Clock:
    """Through every stamp, leaving out those that their neighbours imply."""
    bends = abs(np.diff(np.diff(time_s) / np.diff(positions))) > 1e-9
    kept = np.concatenate([[True], bends, [True]])
    return Clock(rate_hz, positions[kept].astype(float), time_s[kept])


def _through_knots(rate_hz: float, knots: np.ndarray, knots_s: np.ndarray) -> Clock:
    rising = np.append(True, knots_s[1:] > np.maximum.accumulate(knots_s)[:-1])
    return Clock(rate_hz, knots[rising].astype(float), knots_s[rising])


def rescaled(clock: Clock, factor: float, shift_s: float = 0.0) -> Clock:
    """Every time moved by `shift_s`, then multiplied by `factor`."""
    return replace(clock, rate_hz=clock.rate_hz / factor, knot_s=(clock.knot_s + shift_s) * factor)
