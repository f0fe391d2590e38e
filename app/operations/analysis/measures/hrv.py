"""Heart-rate variability."""

from app.operations.analysis.measures.model import Measure, Output, Source
from app.operations.analysis.result import Range
from app.processing import hrv
from app.text import mark


def _for_range(source: Source, within: Range, parameters: hrv.Parameters) -> dict[str, float | None]:
    figures = hrv.measure(source.found.beats_s, source.found.bad_s, *within, parameters, kinds=source.found.kinds)
    return {f"hrv.{name}": value for name, value in figures._asdict().items()}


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
    ),
    for_range=_for_range,
)
