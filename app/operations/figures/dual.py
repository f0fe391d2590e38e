"""The Dual wavelength panel: waveforms and spectra before and after three methods, and their rates."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from app.operations.analysis import chunks
from app.operations.analysis.pipeline import dual_pair
from app.operations.analysis.result import DUAL
from app.operations.analysis.summary import Range
from app.operations.figures import comparison, parts
from app.operations.figures.model import Cell, Guide, Ink, Number, Plot, Series, Sheet, Stroke, Table, points
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose_beats, range_text
from app.processing import dual_adaptive, dual_ica, dual_paper, heart_rate
from app.processing.common import cancellation
from app.processing.common.cancellation import Cancellation
from app.processing.results import RateSeries
from app.session import spans
from app.session.channel import Channel
from app.session.labelling import value_spans
from app.session.model import Session
from app.text import tr

HIGHEST_HZ = 6.0
MARGIN_WINDOWS = 2
STRONG_SHARE = 0.1


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    if missing := ", ".join(role for role in ("ppg_blue", "ppg_ir") if not session.with_role(role)):
        raise Lacking(
            tr(
                "This panel needs a blue and an infrared pulse. The session has no channel with the role {roles}.",
                roles=missing,
            )
        )
    # The clip on the still hand shares the DAQ with blue; a finger sensor on another device may be moving.
    device = next((channel.info.device for channel in session.with_role("ppg_blue")), "")
    clips = [x.name for x in session.with_role("ppg_finger", "ppg") if device and x.info.device == device]
    names = [*clips, *comparison.names_of(session, "ppg_finger"), *comparison.references(session)]
    names += comparison.names_of(session, "ppg_ear", "ppg")
    reference = comparison.choose_source("reference", tr("Reference"), session, names, wished)
    return [reference, choose_beats(session, wished)]


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    own, reference = (comparison.parameters_of(session, method, name) for name in (DUAL, chosen["reference"]))
    return [*own, dual_ica.Parameters, dual_adaptive.Parameters, *reference, comparison.Parameters]


def _uncancelled(blue: np.ndarray, infrared: np.ndarray, rate_hz: float, window_s: float) -> Cancellation:
    """Blue in the pulse band, with its spectral peak as the rate."""
    return cancellation.cancel_between_gaps(
        blue, infrared, rate_hz, window_s, lambda x, _, hz: cancellation.with_peak_rate(x, hz, window_s)
    )


def _build(request: Request) -> list[Sheet]:
    pair, settings, shown = dual_pair(request.session), request.settings, request.first()
    own = settings.function("dual")
    assert pair is not None and own is not None
    (blue, infrared), window_s = pair, settings.of(dual_paper.Parameters).window_s
    plain = partial(_uncancelled, window_s=window_s)
    methods: dict[str, tuple[Channel, Channel, Callable[..., Cancellation]]] = {
        tr("Blue"): (blue, infrared, plain),
        tr("Infrared"): (infrared, blue, plain),
        request.method_text: (blue, infrared, own),
        tr("ICA"): (blue, infrared, partial(dual_ica.cancel, parameters=settings.of(dual_ica.Parameters))),
        tr("Adaptive filter"): (
            blue,
            infrared,
            partial(dual_adaptive.cancel, parameters=settings.of(dual_adaptive.Parameters)),
        ),
    }
    # The published method works window by window, so read from where one of its windows begins.
    start_s = blue.start_s + max(0, (shown.start_s - blue.start_s) // window_s - MARGIN_WINDOWS) * window_s
    pulses, own_rates = {}, {}
    for index, (name, (raw, reference, method)) in enumerate(methods.items()):
        request.progress(index / len(methods))
        pulses[name], own_rates[name], *_ = chunks.cancel_range(
            raw, [reference], method, start_s, shown.end_s + MARGIN_WINDOWS * window_s
        )
    window = _most_motion(pulses[tr("Infrared")], shown, window_s)
    rates = {request.method_text: comparison.rate_within(request, request.sensors, DUAL, shown)}
    t_s = rates[request.method_text].t_s
    labels = request.session.labels if request.sensors.corrected else {}
    left_out = spans.inside(t_s, spans.union(*(value_spans(labels, channel.name, "bad") for channel in pair)))
    for name in (tr("ICA"), tr("Adaptive filter"), tr("Blue")):
        rates[name] = RateSeries(t_s, np.where(left_out, np.nan, heart_rate.resampled(own_rates[name], t_s)))
    inputs = {name: pulses[name] for name in (tr("Blue"), tr("Infrared"))}
    return [_spectra_sheet(request, pulses, rates, window), _phase_sheet(inputs, window), _rate_sheet(request, rates)]


def _most_motion(infrared: Channel, within: Range, window_s: float) -> Range:
    """The window of a range in which infrared varies most."""
    starts_s = np.arange(within.start_s, within.end_s - window_s + 1e-6, window_s / 4).tolist()
    pieces = [infrared.upright(*infrared.sample_range(start_s, start_s + window_s)) for start_s in starts_s]
    sizes = np.nan_to_num([x.std() if len(x) else 0.0 for x in pieces])
    start_s = starts_s[int(np.argmax(sizes))] if starts_s else within.start_s
    return Range(start_s, min(start_s + window_s, within.end_s))


def _mean_bpm(rate: RateSeries, within: Range) -> float:
    known = rate.bpm[within.holds(rate.t_s) & np.isfinite(rate.bpm)]
    return float(known.mean()) if len(known) else np.nan


def _spectra_sheet(request: Request, pulses: dict[str, Channel], rates: dict[str, RateSeries], window: Range) -> Sheet:
    reference, guides, rows, peaks_bpm = request.chosen["reference"], [], [], {}
    if reference:
        reference_bpm = _mean_bpm(comparison.rate_within(request, request.corrected, reference, window), window)
        guides = [Guide(tr("{name} (reference)", name=reference), reference_bpm / 60, vertical=True)]
    for index, (name, pulse) in enumerate(pulses.items()):
        piece, unit = chunks.read(pulse, *window), parts.amplitude_label(pulse)
        ink, title = (
            (Ink.PLAIN, tr("Before: {name}", name=name)) if index < 2 else (Ink.FIRST, tr("After: {name}", name=name))
        )
        spectrum = cancellation.spectrum(piece.x, piece.rate_hz, HIGHEST_HZ)
        peaks_bpm[name] = cancellation.peak_bpm(*spectrum)
        wave = Plot(title, unit, [parts.waveform("", piece, piece.x, window, ink)], width=1.5)
        own = [guide._replace(label="") for guide in guides] if index else guides  # one legend is enough
        line = Series("", *spectrum, ink)
        title = tr("Spectrum: {name}", name=name)
        rows.append([wave, Plot(title, unit, [line], tr("Frequency (Hz)"), own, x_range=(0, HIGHEST_HZ))])
    peaks: list[list[Cell]] = [
        [name, Number(bpm, 1), Number(_mean_bpm(rates[name], window), 1) if name in rates else ""]
        for name, bpm in peaks_bpm.items()
    ]
    peaks += [[guide.label, "", Number(60 * guide.value, 1)] for guide in guides]
    note = tr(
        "Shown: {range}, the window of {whole} with the most motion in infrared. Select a stretch to see another.",
        range=range_text(window),
        whole=range_text(request.first()),
    )
    table = Table(tr("In this window"), ["", tr("Highest peak (bpm)"), tr("Mean rate (bpm)")], peaks)
    return Sheet(tr("Waveforms and spectra"), rows, [table], [note], window)


def _phase_sheet(inputs: dict[str, Channel], window: Range) -> Sheet:
    """Blue's and infrared's spectra as the published method takes them: with no taper and no padding."""
    blue, infrared = inputs.values()
    piece = chunks.read(blue, *window)
    both = np.array([piece.x, chunks.read_beside(infrared, piece)])
    first, stop = max(spans.runs(np.isfinite(both).all(axis=0)).tolist(), key=np.ptp, default=(0, 0))
    frequency_hz: np.ndarray = np.empty(0)
    spectra, tables = np.empty((2, 0), complex), []
    if stop - first > 2 * piece.rate_hz:
        frequency_hz = np.fft.rfftfreq(stop - first, 1 / piece.rate_hz)
        shown = (frequency_hz > 0) & (frequency_hz <= HIGHEST_HZ)
        frequency_hz, spectra = frequency_hz[shown], np.fft.rfft(both[:, first:stop])[:, shown] * 2 / (stop - first)
    guides, x_label = [], tr("Frequency (Hz)")
    if spectra.size and spectra[:, (at := abs(spectra[1]).argmax())].all():
        ratio, motion_hz = spectra[0, at] / spectra[1, at], float(frequency_hz[at])
        guides = [Guide(tr("infrared's peak"), motion_hz, vertical=True)]
        facts: list[list[Cell]] = [
            [x_label, Number(motion_hz, 2)],
            [tr("Amplitude, blue over infrared"), Number(abs(ratio), 2)],
            [tr("Phase, blue less infrared (°)"), Number(np.angle(ratio, deg=True), 1)],
            [tr("As a delay of infrared (ms)"), Number(1000 * np.angle(ratio) / (2 * np.pi * motion_hz), 1)],
        ]
        tables = [Table(tr("At infrared's peak"), [], facts)]
    rows = []
    for (name, channel), spectrum in zip(inputs.items(), spectra, strict=True):
        strong, degrees = abs(spectrum) >= STRONG_SHARE * abs(spectrum).max(initial=0), np.angle(spectrum, deg=True)
        phases = [
            Series("", frequency_hz, degrees, Ink.FAINT, Stroke.THIN),
            points(tr("strong"), frequency_hz[strong], degrees[strong]),
        ]
        amplitude = Plot(
            tr("Amplitude: {name}", name=name),
            parts.amplitude_label(channel),
            [Series("", frequency_hz, abs(spectrum))],
            x_label,
            guides,
            x_range=(0, HIGHEST_HZ),
        )
        phase = replace(amplitude, title=tr("Phase: {name}", name=name), y_label=tr("Phase (°)"), series=phases)
        rows.append([amplitude, replace(phase, y_range=(-200, 200))])
    note = tr(
        "Shown: {range}. Strong frequencies reach {share:g} % of the channel's peak; the phase of others means little.",
        range=range_text(window),
        share=100 * STRONG_SHARE,
    )
    return Sheet(tr("Amplitude and phase"), rows, tables, [note])


def _rate_sheet(request: Request, rates: dict[str, RateSeries]) -> Sheet:
    shown, reference = request.first(), request.chosen["reference"]
    plots = [[comparison.rate_plot(request, rates, reference, shown)]]
    notes = [
        tr("Blue is the spectral peak with nothing cancelled. Each method has its own length of window."),
        *request.correction_notes(),
    ]
    if reference:
        t_s, truth_bpm = comparison.rate_within(request, request.corrected, reference, shown)
        pairs = rates[request.method_text].bpm, truth_bpm, t_s
        scatter = parts.scatter_plot(*pairs, (request.method_text, reference), tr("bpm"))
        plots.append([scatter, parts.bland_altman_plot(*pairs, tr("bpm"))])
    else:
        notes.insert(0, tr("The session has no finger clip (role ppg_finger), ECG or strap to compare the rate with."))
    table = comparison.rate_table(request, rates, reference, shown)
    return Sheet(tr("Heart rate"), plots, [table], [*notes, *request.part_notes(shown)], shown)


PANEL = Panel(_choices, _parameters, _build)
