"""An analysis as rows of a table: one for each channel, strap, and the fused and dual-wavelength results."""

from typing import NamedTuple

import numpy as np

from app.operations.analysis.pipeline import rate_of, settings_of
from app.operations.analysis.result import DUAL, Analysis, rounded
from app.processing import agreement, hrv
from app.processing.results import Detection
from app.session import spans
from app.session.model import Session

_HRV_COLUMNS = hrv.Hrv._fields[3:]
COLUMNS = (
    *("channel", "role", "start_s", "end_s", "usable_share", "beats", "mean_bpm", "hrv_usable_share", *_HRV_COLUMNS),
    *("reference", "reference_bpm", "bias_bpm", "error_bpm", "sensitivity_percent", "precision_percent"),
    *("accuracy_percent", "interval_error_ms", "lag_s"),
)
Row = dict[str, str | float | None]
LEAST_REFERENCE_BEATS = 10


class Range(NamedTuple):
    start_s: float
    end_s: float

    def holds(self, t_s: np.ndarray) -> np.ndarray:
        return (t_s >= self.start_s) & (t_s < self.end_s)


def reference_of(session: Session, analysis: Analysis) -> str | None:
    """The first ECG with beats, or else a strap, or else the finger clip beside a dual-wavelength sensor."""
    names = [channel.name for channel in session.with_role("ecg") if len(analysis.channels[channel.name].beats_s)]
    names += [name for name in analysis.straps if name not in analysis.channels]
    names += [channel.name for channel in session.with_role("ppg_finger") if analysis.dual]
    return next(iter(names), None)


def summarise(session: Session, analysis: Analysis, ranges: list[Range]) -> list[list[Row]]:
    """For each range, the rows of `COLUMNS`. A figure that is not known is None or missing."""
    series, reference = analysis.series, reference_of(session, analysis)
    sources = [*series, *([DUAL] if analysis.dual and DUAL not in series else [])]
    rates = {name: rate_of(session, analysis, name) for name in sources}
    parameters = settings_of(analysis).of(hrv.Parameters)

    def row(name: str, within: Range) -> Row:
        role = (
            session.channels[name].role if name in analysis.channels else "strap" if name in analysis.straps else name
        )
        chosen = within.holds(rates[name].t_s)
        bpm = rates[name].bpm[chosen]
        figures: dict[str, float | None] = {**within._asdict(), "mean_bpm": _mean(bpm)}
        if name in series and (role != "strap" or len(series[name].beats_s)):
            figures |= _own_figures(series[name], analysis, within, parameters)
        else:
            figures["usable_share"] = _mean(np.isfinite(bpm))
        compared = reference if reference != name else None
        if compared:
            reference_bpm = rates[compared].bpm[chosen]
            pairs = agreement.compare(bpm, reference_bpm)
            figures |= {"bias_bpm": pairs.bias, "error_bpm": pairs.mean_absolute_error}
            figures["reference_bpm"] = _mean(reference_bpm[np.isfinite(bpm)])
            if name in series and "beats" in figures:
                figures |= _beat_figures(series[name], series[compared], role, compared in analysis.straps, within)
        return {"channel": name, "role": role, "reference": compared, **{k: rounded(x) for k, x in figures.items()}}

    return [[row(name, within) for name in sources] for within in ranges]


def _mean(values: np.ndarray) -> float | None:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else None


def _own_figures(
    found: Detection, analysis: Analysis, within: Range, parameters: hrv.Parameters
) -> dict[str, float | None]:
    variability = hrv.measure(found.beats_s, found.bad_s, *within, parameters)
    return {
        "usable_share": analysis.usable_share(found.bad_s, *within),
        "beats": int(within.holds(found.beats_s).sum()),
        "hrv_usable_share": variability.usable_share,
        **{column: getattr(variability, column) for column in _HRV_COLUMNS},
    }


def _beat_figures(
    found: Detection, reference: Detection, role: str, by_strap: bool, within: Range
) -> dict[str, float | None]:
    ignore_s = spans.union(reference.bad_s, spans.complement([within], -np.inf, np.inf))
    reference_s = reference.beats_s[within.holds(reference.beats_s)]
    if (~spans.inside(reference_s, ignore_s)).sum() < LEAST_REFERENCE_BEATS:
        return {}
    # A strap's intervals are exact, but its beats are placed only as well as its reports arrive.
    by_strap |= role == "strap"
    tolerance_s = agreement.BCG_TOLERANCE_S if role == "bcg" and not by_strap else agreement.PULSE_TOLERANCE_S
    match = agreement.match_beats(reference_s, found.beats_s, tolerance_s, 1.0 + by_strap, ignore_s, found.bad_s)
    return {
        "sensitivity_percent": match.scores.sensitivity_percent,
        "precision_percent": match.scores.precision_percent,
        "accuracy_percent": match.scores.accuracy_percent,
        "interval_error_ms": match.interval_error_ms,
        "lag_s": match.lag_s if match.scores.true_positives else None,
    }
