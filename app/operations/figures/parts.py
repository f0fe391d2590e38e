"""Plots that several panels share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.operations.analysis import chunks
from app.operations.analysis.display import shaped
from app.operations.analysis.summary import Range
from app.operations.figures.model import Guide, Ink, Number, Plot, Series, Shade, Stroke, points
from app.processing import agreement
from app.processing.results import Detection
from app.session import spans
from app.session.channel import Channel, Clock
from app.text import tr

SHOWN_RATE_HZ = 250.0
SETTLING_S = 10.0


def opening(within: Range, length_s: float) -> Range:
    return Range(within.start_s, min(within.end_s, within.start_s + length_s))


def read_around(channel: Channel, within: Range) -> chunks.Piece:
    return chunks.read(channel, within.start_s - SETTLING_S, within.end_s + SETTLING_S)


def resampled(piece: chunks.Piece, y: np.ndarray, rate_hz: float) -> chunks.Piece:
    """`y`, which a method made of a piece at another rate."""
    clock = piece.clock
    return chunks.Piece(y, Clock(rate_hz, clock.knot_sample * rate_hz / clock.rate_hz, clock.knot_s))


def waveform(
    label: str, piece: chunks.Piece, y: np.ndarray, within: Range, ink: Ink = Ink.PLAIN, stroke: Stroke = Stroke.SOLID
) -> Series:
    """`y`, which has the piece's sample times, thinned to what the eye needs."""
    at = np.arange(0, len(y), max(1, int(piece.rate_hz / SHOWN_RATE_HZ)))
    t_s = piece.clock.time_s(at)
    kept = within.holds(t_s)
    return Series(label, t_s[kept], y[at[kept]], ink, stroke, waveform=True)


def amplitude_label(channel: Channel) -> str:
    return tr("Amplitude ({unit})", unit=channel.info.unit or tr("a.u."))


def marks(label: str, wave: Series, beats_s: np.ndarray, ink: Ink) -> Series:
    """Beats as points on a waveform."""
    if not len(wave.x):
        return points(label, wave.x, wave.y, ink)
    shown_s = beats_s[(beats_s >= wave.x[0]) & (beats_s <= wave.x[-1])]
    return points(label, shown_s, np.interp(shown_s, wave.x, wave.y), ink)


def unusable(bad_s: np.ndarray, within: Range) -> Shade:
    return Shade(tr("unusable"), spans.intersect(bad_s, [within]), Ink.SECOND, hatched=True)


def filtered(channel: Channel, within: Range) -> Series:
    piece = read_around(channel, within)
    return waveform("", piece, shaped(piece.x, piece.rate_hz, channel.role, "filtered"), within)


def beat_plot(channel: Channel, found: Detection, within: Range, beat_label: str, ink: Ink = Ink.FIRST) -> Plot:
    """A filtered channel with its beats and its unusable spans."""
    wave = filtered(channel, within)
    return Plot(
        tr("{name}, filtered", name=channel.name),
        amplitude_label(channel),
        [wave, marks(beat_label, wave, found.beats_s, ink)],
        shades=[unusable(found.bad_s, within)],
    )


def on_one_scale(plots: Sequence[Plot]) -> list[Plot]:
    """With one range of y, so that they can be compared by eye."""
    levels = [guide.value for plot in plots for guide in plot.guides]
    values = np.concatenate([levels, *(series.y for plot in plots for series in plot.series)])
    values = values[np.isfinite(values)]
    if not len(values) or not (margin := 0.08 * float(np.ptp(values))):
        return list(plots)
    return [replace(plot, y_range=(values.min() - margin, values.max() + margin)) for plot in plots]


def identity(label: str, values: np.ndarray) -> Series:
    ends = np.array([values.min(), values.max()])
    return Series(label, ends, ends, Ink.FAINT, Stroke.DASHED)


def scatter_plot(measured: np.ndarray, reference: np.ndarray, t_s: np.ndarray, names: Sequence[str], unit: str) -> Plot:
    """`names` are the sensor's and the reference's."""
    fit, known = agreement.compare(measured, reference), np.isfinite(measured + reference)
    series = [points("", reference[known], measured[known], t_s=t_s[known])]
    if known.any():
        series.append(identity(tr("identity"), reference[known]))
        ends = series[-1].x
        if np.isfinite(fit.slope):
            equation = f"y = {Number(fit.slope, 3)} x {'−' if fit.intercept < 0 else '+'} {abs(fit.intercept):.2f}"
            series.append(Series(equation, ends, fit.slope * ends + fit.intercept, Ink.SECOND))
    y_label, x_label = (f"{name} ({unit})" for name in names)
    return Plot(tr("Regression"), y_label, series, x_label, same_scales=True)


def bland_altman_plot(measured: np.ndarray, reference: np.ndarray, t_s: np.ndarray, unit: str) -> Plot:
    fit, known = agreement.compare(measured, reference), np.isfinite(measured + reference)
    limits = tr("bias ± 1.96 SD")
    return Plot(
        tr("Bland–Altman"),
        tr("Difference ({unit})", unit=unit),
        [points("", (measured + reference)[known] / 2, (measured - reference)[known], t_s=t_s[known])],
        tr("Mean of both ({unit})", unit=unit),
        [
            Guide(tr("bias"), fit.bias, Stroke.SOLID, Ink.SECOND),
            Guide(limits, fit.lower_limit),
            Guide(limits, fit.upper_limit),
        ],
    )
