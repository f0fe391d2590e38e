"""The figures of a selected range, quickly enough to follow a drag over hours."""

import math
from dataclasses import dataclass, replace

import numpy as np

from app.operations.analysis.result import Analysis, Range
from app.processing import heart_rate
from app.processing.results import UNKNOWN, Detection
from app.progress import Progress, part, silent
from app.session import spans
from app.session.annotations import Measurement, now_text
from app.session.channel import Channel, ChannelInfo
from app.session.labelling import value_spans
from app.session.model import Session
from app.text import tr

BLOCK_SAMPLES = 1 << 13
_BLOCKS_READ = 32  # at once
_COUNT, _SUM, _MINIMUM, _MAXIMUM = range(4)


def _usable(channel: Channel, first: int, stop: int, bad_s: np.ndarray) -> np.ndarray:
    """Upright samples, with NaN in bad time."""
    x = channel.upright(first, stop)
    x[np.isinf(x)] = np.nan
    edges = _positions(channel, bad_s).clip(first, stop) - first
    for a, b in edges[edges[:, 1] > edges[:, 0]].tolist():
        x[a:b] = np.nan
    return x


def _positions(channel: Channel, spans_s: np.ndarray) -> np.ndarray:
    return np.ceil(channel.sample(spans_s) - 1e-6).clip(0, len(channel.samples)).astype(int)


def _totals(rows: np.ndarray) -> np.ndarray:
    """For each row of samples: count, sum, minimum and maximum."""
    extremes = (extreme.reduce(rows, axis=1, initial=np.nan) for extreme in (np.fmin, np.fmax))
    return np.column_stack([np.isfinite(rows).sum(axis=1), np.nansum(rows, axis=1), *extremes])


@dataclass
class _Blocks:
    """The totals of a channel's whole blocks, each found when a selection first covers it."""

    info: ChannelInfo
    bad_s: np.ndarray
    totals: np.ndarray  # a NaN count marks a block not yet read

    def totals_of(self, channel: Channel, first: int, stop: int, bad_s: np.ndarray, progress: Progress) -> np.ndarray:
        if not np.array_equal(bad_s, self.bad_s):
            changed_s = spans.union(spans.subtract(bad_s, self.bad_s), spans.subtract(self.bad_s, bad_s))
            for a, b in (_positions(channel, changed_s) // BLOCK_SAMPLES).tolist():
                self.totals[a : b + 1] = np.nan
            self.bad_s = bad_s
        first_block, stop_block = -(-first // BLOCK_SAMPLES), stop // BLOCK_SAMPLES
        if first_block >= stop_block:
            return _totals(_usable(channel, first, stop, bad_s)[None])
        own, step = self.totals[first_block:stop_block], _BLOCKS_READ
        for run_first, run_stop in spans.runs(np.isnan(own[:, _COUNT])).tolist():
            for a in range(run_first, run_stop, step):
                progress(a / len(own))
                b = min(a + step, run_stop)
                x = _usable(channel, (first_block + a) * BLOCK_SAMPLES, (first_block + b) * BLOCK_SAMPLES, bad_s)
                own[a:b] = _totals(x.reshape(-1, BLOCK_SAMPLES))
        ends = ((first, first_block * BLOCK_SAMPLES), (stop_block * BLOCK_SAMPLES, stop))
        return np.concatenate([own, *(_totals(_usable(channel, a, b, bad_s)[None]) for a, b in ends)])


class SelectionMeter:
    """Measures one session's selections, from one thread at a time."""

    def __init__(self) -> None:
        self._blocks: dict[str, _Blocks] = {}

    def measure(
        self,
        session: Session,
        analysis: Analysis | None,
        names: list[str],
        within: Range,
        with_bad: bool = False,
        progress: Progress = silent,
    ) -> list[Measurement]:
        """A row for each of the channels and straps named. `analysis` has people's work in it.

        Beats and the rate never count bad time. The figures of the samples do so only `with_bad`.
        """
        series, now, rows = analysis.series if analysis else {}, now_text(), []
        for index, name in enumerate(names):
            found = series.get(name)
            bad_s = found.bad_s if found else value_spans(session.labels, name, "bad")
            row = Measurement(
                *within, name, note=_note(bad_s, within, with_bad and name in session.channels), made_utc=now
            )
            if channel := session.channels.get(name):
                stage = part(progress, index / len(names), (index + 1) / len(names))
                row = self._with_samples(row, channel, bad_s[: 0 if with_bad else None], stage)
            rows.append(_with_beats(row, found) if found else row)
        return rows

    def _with_samples(self, row: Measurement, channel: Channel, bad_s: np.ndarray, progress: Progress) -> Measurement:
        blocks = self._blocks.get(channel.name)
        if not blocks or blocks.info != channel.info:
            unread = np.full((len(channel.samples) // BLOCK_SAMPLES, 4), np.nan)
            blocks = self._blocks[channel.name] = _Blocks(channel.info, bad_s, unread)
        first, stop = channel.sample_range(row.start_s, row.end_s)
        totals = blocks.totals_of(channel, first, stop, bad_s, progress)
        if not (count := totals[:, _COUNT].sum()):
            return row
        before, after = (_usable(channel, at, at + 1, bad_s)[0] for at in (first, stop - 1))
        return replace(
            row,
            change=float(after - before),
            mean=float(totals[:, _SUM].sum() / count),
            minimum=float(np.nanmin(totals[:, _MINIMUM])),
            maximum=float(np.nanmax(totals[:, _MAXIMUM])),
        )


def _with_beats(row: Measurement, found: Detection) -> Measurement:
    within = Range(row.start_s, row.end_s)
    if not len(found.beats_s) or not len(spans.complement(found.bad_s, *within)):
        return row
    first, stop = found.beats_s.searchsorted(within).tolist()
    near = slice(max(first - heart_rate.NEIGHBOURS - 1, 0), stop + heart_rate.NEIGHBOURS)
    beats_s, kinds = found.beats_s[near], found.kinds[near]
    lengths_s = heart_rate.intervals_s(beats_s, found.bad_s, kinds)
    doubtful = heart_rate.hides_beat(lengths_s) & (kinds[1:] == UNKNOWN if len(kinds) else True)
    held = within.holds(beats_s)
    counted_s = lengths_s[np.isfinite(lengths_s) & ~doubtful & held[:-1] & held[1:]]
    beats = np.sum(held & ~spans.inside(beats_s, found.bad_s))
    return replace(row, beats=float(beats), mean_bpm=60 / float(counted_s.mean()) if len(counted_s) else math.nan)


def _note(bad_s: np.ndarray, within: Range, with_bad: bool) -> str:
    if not (bad := spans.length(bad_s.clip(*within))):
        return ""
    percent = max(100 * bad / (within.end_s - within.start_s), 0.1)
    if with_bad:
        return tr("{percent:.1f} % bad, counted in the amplitudes", percent=percent)
    return tr("{percent:.1f} % bad, left out", percent=percent)
