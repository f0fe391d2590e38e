"""The Fusion panel: the pulse sites, the one chosen at each moment, and the scores of each."""

from dataclasses import replace

import numpy as np

from app.operations.analysis.pipeline import pulse_sites
from app.operations.analysis.result import FUSED, FusedBeats
from app.operations.figures import comparison, parts
from app.operations.figures.model import INKS, Cell, Ink, Plot, Series, Shade, Sheet, points
from app.operations.figures.request import DETECTED, Choice, Chosen, Lacking, Panel, Request, choose, choose_beats
from app.processing import agreement, heart_rate, ppg_paper
from app.processing.results import Detection
from app.session import spans
from app.session.model import Session
from app.text import tr


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    sites = pulse_sites(session)
    if len(sites) < 2:
        missing = ", ".join(role for role in ("ppg_ear", "ppg_finger") if not session.with_role(role))
        raise Lacking(
            tr("Fusion needs two pulse sites. The session has no channel with the role {roles}.", roles=missing)
        )
    edited = {edit.channel for edit in session.beat_edits.values()}
    options = [(name, name) for name in comparison.references(session)]
    options += [(tr("{name}, edited beats", name=name), name) for name in sites if name in edited]
    reference, beats = choose("reference", tr("Reference"), options, wished), choose_beats(session, wished)
    if reference.value in sites:  # or the site would be scored against itself
        beats = beats._replace(options=[x for x in beats.options if x[1] == DETECTED], value=DETECTED)
    return [reference, beats]


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    methods = comparison.parameters_of(session, method, FUSED, chosen["reference"])
    return [*methods, ppg_paper.Parameters, comparison.Parameters, heart_rate.Parameters]


def _build(request: Request) -> list[Sheet]:
    analysis, within, reference = request.sensors, request.within, request.chosen["reference"]
    fused, shown = analysis.fused, request.first()
    assert fused is not None
    series = {**{name: analysis.channels[name] for name in fused.sites}, FUSED: fused}
    matches = {name: comparison.matched(request, x, name, reference, within) for name, x in series.items() if reference}
    mistakes_s = {
        name: comparison.mistakes_s(request, series[name], x, reference, within) for name, x in matches.items()
    }
    columns = {name: _cells(request, series[name], matches.get(name)) for name in fused.sites}
    columns[tr("Fused")] = _cells(request, fused, matches.get(FUSED))
    chosen_sites = fused.site[within.holds(fused.beats_s)]
    for name, cells in columns.items():
        given = (chosen_sites == name).sum() if name in fused.sites else len(chosen_sites)
        cells[tr("Share of fused beats (%)")] = comparison.percent(given, len(chosen_sites))
    if reference:
        title = tr("Beats against {name}", name=reference)
        notes = [comparison.matching_note(request, FUSED, reference), comparison.score_note()]
        if reference in fused.sites:
            notes.append(tr("{name} shares its unedited beats with the reference, so check them all.", name=reference))
    else:
        title = tr("Sites")
        notes = [tr("Se, SP and Acc need a reference: the session has no ECG channel, strap or edited beats.")]
    signals = []
    for index, name in enumerate(fused.sites):
        false_s, _ = mistakes_s.get(name, ([], []))
        right = Detection(np.setdiff1d(series[name].beats_s, false_s), bad=series[name].bad)
        plot = parts.beat_plot(request.session.channels[name], right, shown, tr("beat"), _ink(index))
        wrong = [parts.marks(label, plot.series[0], t_s, ink) for label, t_s, ink in _named(mistakes_s.get(name))]
        signals.append([replace(plot, series=[*plot.series, *wrong])])
    rates = {name: comparison.rate_within(request, analysis, name, within) for name in fused.sites}
    rates[tr("Fused")] = comparison.rate_within(request, replace(analysis, channels={}), FUSED, within)
    lanes = [_site_plot(request, fused, mistakes_s.get(FUSED))]
    return [
        Sheet(
            tr("Sites"),
            [*signals, lanes],
            [comparison.by_columns(title, columns)],
            [*notes, *request.correction_notes(), *request.waveform_notes()],
            within,
            parts.opening(shown, 40),
        ),
        Sheet(
            tr("Raw and filtered"),
            [_raw_and_filtered(request, name) for name in fused.sites],
            [],
            [
                tr("Filtered as in the fusion paper, and scaled to a standard deviation of 1."),
                *request.part_notes(shown),
            ],
            shown,
            parts.opening(shown, 10),
        ),
        Sheet(
            tr("Heart rate"),
            [[comparison.rate_plot(request, rates, reference, within)], lanes],
            [comparison.rate_table(request, rates, reference, within)],
            request.correction_notes(),
            within,
        ),
    ]


def _ink(site: int) -> Ink:
    return INKS[site % len(INKS)]


def _named(mistakes_s: tuple[np.ndarray, np.ndarray] | None) -> list[tuple[str, np.ndarray, Ink]]:
    return list(zip((tr("false"), tr("missed")), mistakes_s or (), (Ink.SECOND, Ink.FOURTH), strict=False))


def _raw_and_filtered(request: Request, name: str) -> list[Plot]:
    channel, shown = request.session.channels[name], request.first()
    piece, filtered = parts.read_around(channel, shown), list[Series]()
    if piece.rate_hz >= ppg_paper.LOWEST_RATE_HZ:
        y = ppg_paper.preprocess(piece.x, piece.rate_hz, request.settings.of(ppg_paper.Parameters))
        if np.nan_to_num(y).any():
            fine = parts.resampled(piece, y / np.nanstd(y), ppg_paper.RATE_HZ)
            filtered = [parts.waveform("", fine, fine.x, shown, Ink.FIRST)]
    return [
        Plot(tr("{name}, raw", name=name), parts.amplitude_label(channel), [parts.waveform("", piece, piece.x, shown)]),
        Plot(tr("{name}, filtered", name=name), tr("Amplitude (SD)"), filtered),
    ]


def _cells(request: Request, found: Detection, match: agreement.Match | None) -> dict[str, Cell]:
    usable = comparison.percent(request.sensors.usable_share(found.bad_s, *request.within), 1)
    return (comparison.score_cells(match) if match else {}) | {tr("Usable (%)"): usable}


def _site_plot(request: Request, fused: FusedBeats, mistakes_s: tuple[np.ndarray, np.ndarray] | None) -> Plot:
    """Each beat's site holds the time from halfway to the beat before until halfway to the next."""
    half_s = np.minimum(np.diff(fused.beats_s, prepend=-np.inf, append=np.inf), heart_rate.LONGEST_INTERVAL_S) / 2
    held_s = np.column_stack([fused.beats_s - half_s[:-1], fused.beats_s + half_s[1:]])
    outside_s = spans.union(fused.bad_s, spans.complement([request.within], -np.inf, np.inf))
    shades = [
        Shade("", spans.subtract(spans.union(held_s[fused.site == name], join=1e-6), outside_s), _ink(lane), lane)
        for lane, name in enumerate(fused.sites)
    ]
    nowhere = parts.unusable(fused.bad_s, request.within)._replace(label=tr("no site usable"))
    wrong = [points(label, t_s, np.full(len(t_s), len(shades) + 0.5), ink) for label, t_s, ink in _named(mistakes_s)]
    lanes = [*fused.sites, *[tr("fused errors")] * bool(wrong)]
    return Plot(tr("Site chosen"), "", wrong, shades=[*shades, nowhere], lanes=lanes)


PANEL = Panel(_choices, _parameters, _build)
