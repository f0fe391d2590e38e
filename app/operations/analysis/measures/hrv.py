"""Heart-rate variability."""

from app.operations.analysis.measures.model import Measure, Output, Source
from app.operations.analysis.result import Range
from app.processing import hrv
from app.text import mark, tr

NOTED_IRREGULAR_SHARE = 0.05  # even this little outweighs the rest in RMSSD


def _for_range(source: Source, within: Range, parameters: hrv.Parameters) -> dict[str, float | None]:
    figures = hrv.measure(source.found.beats_s, source.found.bad_s, *within, parameters, kinds=source.found.kinds)
    return {f"hrv.{name}": value for name, value in figures._asdict().items()}


def notes(figures: hrv.Hrv) -> list[str]:
    """What a reader must know beside the figures."""
    said = []
    if figures.ectopic_beats or figures.intervals_left_out:
        text = mark("Ectopic beats: {beats}. Intervals left out of HRV: {intervals}.")
        said.append(tr(text, beats=figures.ectopic_beats or 0, intervals=figures.intervals_left_out or 0))
    if (share := figures.irregular_share or 0) >= NOTED_IRREGULAR_SHARE:
        text = mark(
            "The rhythm is irregular for {percent:.0f} % of the usable time, as in fibrillation, so HRV does not mean "
            "what it usually does. This is no diagnosis."
        )
        said.append(tr(text, percent=100 * share))
    return said


MEASURE = Measure(
    "hrv",
    mark("HRV"),
    hrv.Parameters,
    figures=(
        Output("hrv.usable_share", mark("Usable for HRV (share)"), 2, "hrv_usable_share"),
        Output("hrv.intervals", mark("Intervals"), 0, "hrv_intervals"),
        Output("hrv.mean_bpm", mark("Rate of normal beats (bpm)"), 1, "hrv_mean_bpm"),
        Output("hrv.sdnn_ms", mark("SDNN (ms)")),
        Output("hrv.rmssd_ms", mark("RMSSD (ms)")),
        Output("hrv.pnn50_percent", mark("pNN50 (%)")),
        Output("hrv.sd1_ms", mark("SD1 (ms)")),
        Output("hrv.sd2_ms", mark("SD2 (ms)")),
        Output("hrv.lf_ms2", mark("LF (ms²)")),
        Output("hrv.hf_ms2", mark("HF (ms²)")),
        Output("hrv.lf_hf", mark("LF/HF"), 2),
        Output("hrv.ectopic_beats", mark("Ectopic beats"), 0),
        Output("hrv.intervals_left_out", mark("Intervals left out"), 0, "hrv_intervals_left_out"),
        Output("hrv.irregular_share", mark("Irregular rhythm (share)"), 2),
        Output("hrv.vlf_ms2", mark("VLF (ms²)")),
        Output("hrv.lf_nu", mark("LF (n.u.)")),
        Output("hrv.hf_nu", mark("HF (n.u.)")),
        Output("hrv.sample_entropy", mark("Sample entropy"), 3),
        Output("hrv.dfa_alpha1", mark("DFA α1"), 3),
        Output("hrv.dfa_alpha2", mark("DFA α2"), 3),
    ),
    for_range=_for_range,
    notes=lambda _source, values: notes(hrv.Hrv._make(values.get(f"hrv.{name}") for name in hrv.Hrv._fields)),
)
